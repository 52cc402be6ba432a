//! What limiters to place.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::device::{Device, Quantity};
use crate::refusal::{require_positive, require_within};
use crate::request::loads::{allowed_epsilons, check_voltage, for_contact};
use crate::{Limits, Refusal};
use numerics::geometry::Plate;

/// Troughs this close behind are deeper than about -0.87.
const DEFAULT_LAG: f64 = 1e-3;
/// Of the plate's half-width. A smaller stop is lost in the rounding of outlines.
const SMALLEST_STOP: f64 = 1e-4;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Limiters {
    /// How far from its site a limiter protects the plate.
    pub radius: f64,
    /// Troughs that lag by at most this are covered too.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(default = 1e-3, minimum = 0, maximum = 1)]
    lag: Option<f64>,
    /// Of the stops to place, such as "1 um".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<Quantity>,
    /// In volts. With it, stops are placed that keep the plate off the substrate up to there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold_to: Option<f64>,
}

impl Limiters {
    pub fn lag(&self) -> f64 {
        self.lag.unwrap_or(DEFAULT_LAG)
    }

    pub fn check(&self, runs: usize) -> Result<(), Refusal> {
        if runs == 0 && self.hold_to.is_none() {
            return Err(Refusal::new(
                "Limiters go where the runs touch down. Add `epsilon` or `voltage`, or `hold_to`.",
            ));
        }
        require_positive("radius", self.radius)?;
        require_within("lag", self.lag(), 0.0..=1.0).map(|_| ())
    }

    pub fn check_hold(&self, device: Option<&Device>, plate: &Plate, limits: &Limits) -> Result<(), Refusal> {
        let (height, voltage) = match (&self.height, self.hold_to) {
            (None, None) => return Ok(()),
            (Some(height), Some(voltage)) => (height, voltage),
            (None, _) => return Err(Refusal::new("Stops need a `height`, such as \"1 um\". Add it.").within("height")),
            (_, None) => return Err(Refusal::new("Stops are placed for a voltage. Add `hold_to`.").within("hold_to")),
        };
        let device = for_contact(device, plate).map_err(|refusal| refusal.within("hold_to"))?;
        require_within("radius", self.radius, SMALLEST_STOP * plate.frame().scale..=plate.frame().scale)?;
        device.level_of(height)?;
        check_voltage(voltage, &allowed_epsilons(plate, limits), device).map_err(|refusal| refusal.within("hold_to"))
    }
}
