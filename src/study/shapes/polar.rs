//! A shape given by the Fourier series of its radius.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::refusal::{quoted, require_positive, rounded};
use crate::{Refusal, limits};
use numerics::geometry::{Curve, Harmonic, outline};

/// Samples in each period of the highest harmonic, in the search for the least radius.
const SAMPLES_PER_PERIOD: u32 = 256;

/// r(θ) = mean + Σ sin[k] sin kθ + Σ cos[k] cos kθ, which must stay above 0.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Polar {
    /// `[x, y]`; the origin by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(min_items = 2, max_items = 2)]
    center: Option<[f64; 2]>,
    mean: f64,
    /// Amplitudes by order, such as `{"2": 0.15}`. Orders run from 1 to 100.
    #[serde(skip_serializing_if = "Option::is_none")]
    sin: Option<BTreeMap<String, f64>>,
    /// As for `sin`.
    #[serde(skip_serializing_if = "Option::is_none")]
    cos: Option<BTreeMap<String, f64>>,
}

impl Polar {
    /// Each term is evaluated in each period of the highest.
    pub fn curve_count(&self) -> usize {
        let orders = || self.sin.iter().chain(&self.cos).flat_map(BTreeMap::keys).filter_map(|key| order(key).ok());
        (4 + orders().count()) * orders().fold(1, u32::max) as usize
    }

    pub fn curves(&self) -> Result<Vec<Curve>, Refusal> {
        let mut terms = vec![Harmonic { order: 0, cos: require_positive("mean", self.mean)?, sin: 0.0 }];
        for (key, &sin) in self.sin.iter().flatten() {
            terms.push(Harmonic { order: order(key).map_err(|refusal| refusal.within("sin"))?, cos: 0.0, sin });
        }
        for (key, &cos) in self.cos.iter().flatten() {
            terms.push(Harmonic { order: order(key).map_err(|refusal| refusal.within("cos"))?, cos, sin: 0.0 });
        }
        check_radius(&terms)?;
        Ok(outline::polar(self.center.unwrap_or_default().into(), terms))
    }
}

fn order(key: &str) -> Result<u32, Refusal> {
    let allowed = limits::HARMONIC_ORDERS;
    // "02" beside "2" would be the same key twice.
    key.parse().ok().filter(|order: &u32| allowed.contains(order) && order.to_string() == key).ok_or_else(|| {
        let (least, most) = allowed.into_inner();
        let message =
            format!("{} is no order. Give a whole number from {least} to {most}, such as \"2\".", quoted(key));
        Refusal::new(message).within(key)
    })
}

fn check_radius(terms: &[Harmonic]) -> Result<(), Refusal> {
    let count = SAMPLES_PER_PERIOD * terms.iter().map(|term| term.order).fold(1, u32::max);
    let step = TAU / f64::from(count);
    let radius_at = |angle: f64| {
        let value = |term: &Harmonic| {
            let (sin, cos) = (f64::from(term.order) * angle).sin_cos();
            term.cos * cos + term.sin * sin
        };
        terms.iter().map(value).sum::<f64>()
    };
    let samples = (0..count).map(|i| f64::from(i) * step).map(|angle| (radius_at(angle), angle));
    let (least, angle) = samples.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are samples");
    // Between samples the radius dips by at most max |r″| step² / 8.
    let bend: f64 = terms.iter().map(|term| f64::from(term.order).powi(2) * term.cos.hypot(term.sin)).sum();
    if least > bend * step * step / 8.0 {
        return Ok(());
    }
    Err(Refusal::new(format!(
        "The radius falls to {:?} at θ = {:.1}°, but must stay clear of 0. Raise `mean` or lower the amplitudes.",
        rounded(least, 4),
        angle.to_degrees()
    )))
}
