//! The answers that a sweep is run for.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::variant::{Share, Statistics, Variant};
use crate::analyses::steer::result::Steering;
use crate::request::figure::FigureName;
use crate::request::stops::Stop;
use crate::warning::Warning;

/// What is drawn from all of a job's runs or variants together.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Findings {
    /// In rising ε. Null unless asked for, and until the job has found them all.
    pub transitions: Option<Vec<Transition>>,
    /// Null unless asked for, and until all runs have finished.
    pub limiters: Option<Vec<Limiter>>,
    /// With `limiters.hold_to`: the request's own stops and those that were placed, in the request's form.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stops: Option<Vec<Stop>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hold: Option<Hold>,
    /// With `steer`, as soon as any layout has been tried.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steer: Option<Steering>,
    /// With `vary.random`, once all samples have finished.
    pub statistics: Option<BTreeMap<FigureName, Statistics>>,
    /// With `vary.limits`: the samples that are inside all of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within_limits: Option<Share>,
    /// With `vary.find`: the variant that meets the target. If none does, it stays null and a warning says why.
    pub found: Option<Variant>,
    /// Reasons to doubt any of these.
    pub warnings: Vec<Warning>,
}

/// How the plate fares on `stops`, by a ramp at the job's tolerance.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Hold {
    /// Of the stops that were placed, which come last in `stops`.
    pub centers: Vec<[f64; 2]>,
    /// Whether it stays off the substrate up to `limiters.hold_to`.
    pub holds: bool,
    /// Where it reaches the substrate after all. Null if that is beyond four times `hold_to`.
    pub collapse_voltage: Option<f64>,
    /// Where it leaves the stops, on the way down from `hold_to`. Null if it does not hold, or does not rest on them.
    pub release_voltage: Option<f64>,
    /// At `hold_to`. Empty if it does not hold.
    pub stop_forces_newtons: Vec<f64>,
    /// An estimate, for all of these.
    pub relative_error: f64,
}

/// A value of ε at which the touchdown set changes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Transition {
    pub epsilon: f64,
    /// An estimate of the error in `epsilon`.
    pub epsilon_error: f64,
    /// Null without a `device`.
    pub voltage: Option<f64>,
    pub kind: TransitionKind,
    /// The touchdown set just below `epsilon`.
    pub before: Vec<[f64; 2]>,
    /// The set just above.
    pub after: Vec<[f64; 2]>,
}

/// As ε rises, other troughs take the lead (`jump`), several become one (`merge`), or one becomes several
/// (`split`). More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TransitionKind {
    Jump,
    Merge,
    Split,
}

/// A site for one limiter of the radius asked for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Limiter {
    pub point: [f64; 2],
    /// The least and greatest ε at which it covers a trough.
    pub epsilon_range: [f64; 2],
    /// The same in rising volts; null without a `device`.
    pub voltage_range: Option<[f64; 2]>,
    /// Whether it covers a touchdown point, and not only troughs that run close.
    pub covers_touchdown: bool,
}
