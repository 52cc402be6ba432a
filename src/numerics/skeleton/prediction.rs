//! The dichotomy. With T the touchdown time and Tₛ the time at which the firefront first meets the skeleton:
//! if T < Tₛ the plate touches down on the firefront, and otherwise on the skeleton.

use super::expansion::Layer;
use super::profile::Profiles;
use super::{Skeleton, firefront, troughs};
use crate::geometry::{Plate, Support};

/// The flat middle of the plate, u = -1 + (1 - 3t)^⅓, touches down at this time.
const FLAT_TOUCHDOWN: f64 = 1.0 / 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Regime {
    Skeleton,
    Firefront,
    NotApplicable,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    pub point: [f64; 2],
    /// u there by the composite expansion. It ranks troughs, but does not follow their final plunge.
    pub depth: f64,
}

/// Lengths are in the user's units.
#[derive(Debug, Clone, PartialEq)]
pub struct Prediction {
    pub regime: Regime,
    /// Why the theory does not apply, or why it is stretched.
    pub reason: Option<String>,
    /// The candidates that tie for the deepest.
    pub points: Vec<[f64; 2]>,
    /// Deepest first.
    pub candidates: Vec<Candidate>,
    /// z₀ φ(T; ε).
    pub firefront_distance: Option<f64>,
    /// Tₛ; `None` if the firefront would not reach the skeleton by t = 1/3.
    pub arrival_time: Option<f64>,
    /// ω(T) as closed curves, each ending on its first point.
    pub firefront: Vec<Vec<[f64; 2]>>,
}

impl Skeleton {
    /// `time` is when `plate` touches down: `None` if it comes to rest. An `objection` says what else than its shape
    /// puts it outside the theory.
    pub fn predict(&self, plate: &Plate, epsilon: f64, time: Option<f64>, objection: Option<&str>) -> Prediction {
        let (profiles, epsilon) = (self.profiles, self.frame.normalise_epsilon(epsilon));
        if let Some(reason) = reason_not_to_apply(plate).or(objection) {
            return Prediction::not_applicable(reason, None);
        }
        let narrowest = self.axis.nodes().map(|node| self.axis.disk(node).radius).fold(f64::INFINITY, f64::min);
        let arrival_time = Layer::time_at(profiles, epsilon, narrowest);
        let layer = match layer_at_touchdown(profiles, epsilon, time) {
            Ok(layer) => layer,
            Err(reason) => return Prediction::not_applicable(reason, arrival_time),
        };
        let distance = layer.trough_distance(0.0);
        let troughs = troughs::ranked(self, plate, &layer);
        let tied = troughs.iter().take_while(|trough| trough.depth <= troughs[0].depth + troughs::TIE);
        let curves = firefront::trace(&self.edge, &self.partition, distance);
        let candidate =
            |trough: &troughs::Trough| Candidate { point: self.frame.restore(trough.point), depth: trough.depth };
        Prediction {
            regime: if distance < narrowest { Regime::Firefront } else { Regime::Skeleton },
            reason: (distance >= self.axis.disk(self.axis.widest).radius).then(|| {
                "the load is too light for the theory: the firefront has swept the whole plate before touchdown, so the \
                 points are only the deepest places of the skeleton"
                    .to_owned()
            }),
            points: tied.map(|trough| self.frame.restore(trough.point)).collect(),
            candidates: troughs.iter().map(candidate).collect(),
            firefront_distance: Some(distance * self.frame.scale),
            arrival_time,
            firefront: curves
                .iter()
                .map(|curve| curve.iter().map(|&point| self.frame.restore(point)).collect())
                .collect(),
        }
    }
}

/// What puts a plate outside the theory, whenever it touches down.
fn reason_not_to_apply(plate: &Plate) -> Option<&'static str> {
    let reasons = [
        (plate.has(Support::Free), "the theory does not apply to free edges, which send no trough inward"),
        (plate.only_support().is_none(), "the theory needs one kind of edge all round"),
        (!plate.is_connected(), "the theory needs a plate in one piece, and the anchors part this one"),
    ];
    reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
}

fn layer_at_touchdown(profiles: &'static Profiles, epsilon: f64, time: Option<f64>) -> Result<Layer, &'static str> {
    match time {
        None => Err("the load is too light for the theory: the plate comes to rest without touching down"),
        Some(time) if time >= FLAT_TOUCHDOWN => Err(
            "the load is too light for the theory: the edges hold the plate up beyond t = 1/3, so it has no flat middle",
        ),
        Some(time) => Some(Layer::new(profiles, epsilon, time))
            .filter(|layer| layer.width.is_normal())
            .ok_or("the theory needs a positive ε and a positive touchdown time"),
    }
}

impl Prediction {
    fn not_applicable(reason: &str, arrival_time: Option<f64>) -> Self {
        Self {
            regime: Regime::NotApplicable,
            reason: Some(reason.to_owned()),
            points: Vec::new(),
            candidates: Vec::new(),
            firefront_distance: None,
            arrival_time,
            firefront: Vec::new(),
        }
    }
}
