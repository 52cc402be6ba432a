//! What the making of a circuit model gives.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::stats::Stats;
use crate::warning::Warning;

/// The model itself is at `model.cir` and `model.va`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Circuit {
    /// It holds for voltages up to this, of either sign.
    pub up_to: f64,
    /// The greatest voltage that each electrode then has, with its `bias` and `drive`.
    pub up_to_on_pins: Vec<f64>,
    /// Against solves of the full model that it was not made from.
    pub checks: Vec<CircuitCheck>,
    /// What the files are written from. Its form may change.
    #[schema(value_type = Object)]
    pub model: CircuitModel,
    pub warnings: Vec<Warning>,
    pub stats: Stats,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct CircuitCheck {
    pub figure: crate::request::metric::Metric,
    /// The bias or the step at which it is taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub voltage: Option<f64>,
    /// If this one alone has the voltage, and the others none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub electrode: Option<String>,
    /// Either is null if it has no such figure, as when it does not land.
    pub full: Option<f64>,
    pub model: Option<f64>,
    /// Relative. It is 1 if only one has the figure.
    pub error: f64,
    /// The error that passes.
    pub limit: f64,
}

/// One coordinate along a path of the plate's own states. It is 0 at rest, and about 1 at the first touch.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CircuitModel {
    /// In rising order.
    pub states: Vec<CircuitState>,
    /// The square of each electrode's voltage, for a load of 1 and of -1.
    pub volts_squared: [Vec<f64>; 2],
    /// Twice the kinetic energy at a unit speed, in J s².
    pub inertia: f64,
    /// Of all but the gas, in 1/s.
    pub damping: f64,
    /// One over the angular frequency at rest.
    pub time_unit_seconds: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CircuitState {
    pub position: f64,
    /// That which holds the plate here.
    pub load: f64,
    pub capacitances_farads: Vec<f64>,
    pub deflection: f64,
    /// In joules: of a pascal, and of one g.
    pub works: [f64; 2],
    /// The gas as a spring that leaks: its stiffness in 1/s², and its rate in 1/s.
    pub film: Option<[f64; 2]>,
    pub touches: bool,
}

impl CircuitCheck {
    pub fn passes(&self) -> bool {
        self.error.abs() <= self.limit
    }
}
