//! What the search for vibration modes gives.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::analyses::ramp::result::RestsOn;
use crate::description::Reading;
use crate::stats::Stats;
use crate::warning::Warning;

/// The modes at one bias.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Modes {
    pub voltage: f64,
    /// Whether the plate has pulled in by this voltage, and so has no modes.
    pub pulled_in: bool,
    /// With `from`, if the plate lies landed. What touches is taken to stay where it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rests_on: Option<RestsOn>,
    /// Out of the plane, undamped, in rising order.
    pub hertz: Vec<f64>,
    /// With a `gas`, a `medium`, a `damping` or a `quality_factor`: |s| / (-2 Re s) for each mode, or null if it is overdamped.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quality_factors: Option<Vec<Option<f64>>>,
    /// An estimate, for the worst of these.
    pub relative_error: f64,
    /// The lowest mode in the plane, of the flat plate with its residual stress; and an estimate of its error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_plane_hertz: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_plane_error_hertz: Option<f64>,
    pub warnings: Vec<Warning>,
    /// Of all biases together.
    pub stats: Stats,
}

impl Modes {
    /// With its place among them.
    pub fn lowest_stable(biases: &[Self]) -> Option<(usize, &Self)> {
        let stable = biases.iter().enumerate().filter(|(_, bias)| !bias.pulled_in);
        stable.min_by(|a, b| a.1.voltage.abs().total_cmp(&b.1.voltage.abs()))
    }

    pub fn frequency(&self, mode: usize) -> Option<Reading> {
        Some(Reading::with_relative_error(*self.hertz.get(mode)?, self.relative_error))
    }

    pub fn quality_factor(&self, mode: usize) -> Option<Reading> {
        Some(Reading::with_relative_error((*self.quality_factors.as_ref()?.get(mode)?)?, self.relative_error))
    }
}
