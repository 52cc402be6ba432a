//! What the search for pull-in gives.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::analyses::stress::PeakStress;
use crate::description::Reading;
use crate::stats::Stats;
use crate::warning::Warning;

/// The first loss of stability: at a smaller ε, or a higher voltage, the plate cannot come to rest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PullIn {
    pub epsilon: f64,
    /// An estimate of the error in `epsilon`.
    pub epsilon_error: f64,
    /// 1 / ε².
    pub lambda: f64,
    /// Null without a `device`.
    pub voltage: Option<f64>,
    /// With a `density`: the step whose work reaches the energy barrier. Without damping, one just above it lands.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dynamic_voltage: Option<f64>,
    /// An estimate of its numerical error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dynamic_voltage_error: Option<f64>,
    /// With `fringing`, the relative uncertainty that its model leaves in the voltage, apart from `epsilon_error`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fringing_error: Option<f64>,
    /// Where the plate is then deepest.
    pub point: [f64; 2],
    /// Only if it goes to an electrode above. `point` is then where it is highest.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub rises: bool,
    /// The deflection there, as a fraction of the air gap.
    pub u: f64,
    /// The same in `length_unit`, positive towards the substrate. Only with a `device`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deflection: Option<f64>,
    /// The greatest deflection away from the substrate then.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rise: Option<f64>,
    /// Only with a `device`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_stress: Option<PeakStress>,
    /// Whether the shape can be fetched. Results from before it was kept have none.
    #[serde(default)]
    pub has_field: bool,
    /// How the plate gives way. Null in results from before this was reported.
    pub instability: Option<Instability>,
    /// The stable states, from the plate at rest to pull-in.
    pub curve: Vec<SteadyState>,
    pub warnings: Vec<Warning>,
    pub cpu_seconds: f64,
    /// Null in results from before this was reported.
    pub stats: Option<Stats>,
}

/// In a `sag` the whole plate sinks. In a `tip` one side sinks while another rises; a symmetric plate may then go
/// either way, and `point` is only where it was deepest before. In a `contact` it reaches a dielectric or a stop while it is still
/// stable. More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Instability {
    Sag,
    Tip,
    Contact,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SteadyState {
    /// The load, 1 / ε².
    pub lambda: f64,
    /// Null without a `device`.
    pub voltage: Option<f64>,
    /// The deepest deflection.
    pub u: f64,
    /// Relative to that of the flat plate.
    pub capacitance: f64,
    /// The same in farads; null without a `device`.
    pub capacitance_farads: Option<f64>,
}

impl PullIn {
    /// Whether it goes down, but is still all above the flat. Its deepest point is then one that is held.
    pub fn is_bowed_up(&self) -> bool {
        /// Of the rise. A plate that bows up dips a little beside its anchors.
        const NEGLIGIBLE: f64 = 0.01;
        !self.rises && self.deflection.zip(self.rise).is_some_and(|(deflection, rise)| deflection < NEGLIGIBLE * rise)
    }

    pub fn epsilon_reading(&self) -> Reading {
        Reading::new(self.epsilon, self.epsilon_error)
    }

    /// Volts go as 1/ε, so both have the same relative error.
    pub fn voltage_reading(&self) -> Option<Reading> {
        Some(Reading::with_relative_error(self.voltage?, self.epsilon_error / self.epsilon))
    }

    pub fn capacitance_up(&self) -> Option<Reading> {
        self.curve.first()?.capacitance_farads.map(Reading::without_error)
    }
}
