//! What a run gives.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Task;
use crate::analyses::ramp::result::RestsOn;
use crate::description::{Reading, notation};
use crate::stats::Stats;
use crate::warning::Warning;

/// The answer at one value of ε. Points are `[x, y]`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Run {
    /// Its place among the values asked for, from 0.
    pub index: usize,
    pub epsilon: f64,
    /// Only with a `device`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub voltage: Option<f64>,
    pub outcome: Outcome,
    /// When min u reaches -0.99, or a stop is met; null without a touchdown.
    pub time: Option<f64>,
    /// An estimate of the error in `time`.
    pub time_error: Option<f64>,
    /// `time` in seconds; only with a `device` that has a `density`, a `gas` or a `damping`, as are the next four.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_seconds: Option<f64>,
    /// What a `time` of 1 is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit_seconds: Option<f64>,
    /// In m/s, of the point that lands, at `time`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impact_speed: Option<f64>,
    /// An estimate of its error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impact_speed_error: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub history: Vec<Moment>,
    /// With `fringing`: its model may act as a voltage that is off by this share.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fringing_error: Option<f64>,
    /// What the plate met first. Only with `stops`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub met: Option<RestsOn>,
    /// The stop under each point of the touchdown set, if it met stops.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stops_met: Vec<usize>,
    pub touchdown_set: Option<TouchdownSet>,
    /// The local minima of u at the stop, deepest first.
    pub troughs: Vec<Trough>,
    /// Null if the run failed.
    pub prediction: Option<Prediction>,
    /// The times of the snapshots that were kept, in rising order.
    pub snapshots: Vec<f64>,
    /// The same in seconds, if the time has a unit.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub snapshots_seconds: Vec<f64>,
    pub warnings: Vec<Warning>,
    /// Why the run failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    pub stats: Stats,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Moment {
    pub time_seconds: f64,
    /// The least air under the plate, in `length_unit`.
    pub gap: f64,
    pub capacitance_farads: f64,
}

/// `equilibrium` means that the plate comes to rest. One that is `ringing` has swung back and goes on swinging, and one
/// that is `moving` was still on its way at the `duration`; both have the field of their deepest moment. More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Touchdown,
    Equilibrium,
    Ringing,
    Moving,
    Failed,
}

/// Every trough whose lag is within the tie window.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct TouchdownSet {
    pub kind: SetKind,
    pub points: Vec<[f64; 2]>,
}

/// The `points` of a `curve` sample it in order. More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum SetKind {
    Points,
    Curve,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Trough {
    pub point: [f64; 2],
    pub u: f64,
    /// The further time that it needs to reach the stop depth; null on a plate at rest.
    pub lag: Option<f64>,
}

/// What the skeleton theory expects at the simulated touchdown time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Prediction {
    pub regime: Regime,
    /// Why the theory does not apply.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The predicted touchdown set.
    pub points: Vec<[f64; 2]>,
    /// The furthest that a point of either set, predicted or simulated, lies from the other set.
    /// For a simulated curve, the furthest that a predicted point lies from it.
    pub distance: Option<f64>,
    /// Every predicted trough, deepest first.
    pub candidates: Vec<Candidate>,
    /// How far the firefront has come from the edge.
    pub firefront_distance: Option<f64>,
    /// When the firefront first reaches the skeleton.
    pub arrival_time: Option<f64>,
}

/// Whether touchdown comes on the `skeleton`, or on the `firefront` before that gets there.
/// More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Regime {
    Skeleton,
    Firefront,
    NotApplicable,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Candidate {
    pub point: [f64; 2],
    /// The value of the composite expansion there, by which candidates are ranked.
    pub depth: f64,
    /// How far it lies from the simulated touchdown set.
    pub distance: Option<f64>,
}

impl Run {
    pub fn load(&self) -> String {
        notation::load(self.epsilon, self.voltage)
    }

    pub fn scaled_time(&self) -> Option<Reading> {
        Some(Reading { value: self.time?, error: self.time_error })
    }

    pub fn seconds(&self) -> Option<Reading> {
        let error = self.time_error.zip(self.time_unit_seconds).map(|(error, unit)| error * unit);
        Some(Reading { value: self.time_seconds?, error })
    }

    /// In seconds if it has them.
    pub fn time_reading(&self) -> Option<Reading> {
        self.seconds().or(self.scaled_time())
    }

    pub fn impact_reading(&self) -> Option<Reading> {
        Some(Reading { value: self.impact_speed?, error: self.impact_speed_error })
    }

    /// `None` if the task is no run.
    pub fn failure_of(task: Task, error: String) -> Option<Self> {
        let voltage = if let Task::Run { voltage, .. } = task { voltage } else { None };
        Some(Self { voltage, ..Self::failed(task.run_index().unwrap_or(0), task.epsilon()?, error) })
    }

    pub fn failed(index: usize, epsilon: f64, error: String) -> Self {
        Self {
            index,
            epsilon,
            voltage: None,
            time_seconds: None,
            time_unit_seconds: None,
            impact_speed: None,
            impact_speed_error: None,
            history: Vec::new(),
            fringing_error: None,
            outcome: Outcome::Failed,
            time: None,
            time_error: None,
            met: None,
            stops_met: Vec::new(),
            touchdown_set: None,
            troughs: Vec::new(),
            prediction: None,
            snapshots: Vec::new(),
            snapshots_seconds: Vec::new(),
            warnings: Vec::new(),
            error: Some(error),
            stats: Stats::default(),
        }
    }
}
