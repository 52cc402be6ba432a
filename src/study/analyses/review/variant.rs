//! What a varied design gives.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::changes::Changes;
use crate::description::Reading;
use crate::device::Amount;
use crate::request::figure::FigureName;
use crate::request::metric::Metric;
use crate::warning::Warning;

/// One design. It also has each `Metric` that its request asks for, which is null if there is none.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Variant {
    /// From 0.
    pub index: usize,
    /// What it changes in the request, by pointer.
    #[schema(value_type = Object)]
    pub values: Changes,
    #[serde(flatten)]
    #[schema(value_type = BTreeMap<String, Option<f64>>)]
    pub metrics: BTreeMap<Metric, Option<f64>>,
    /// The numbers that `vary` names by pointers into the result. One is null if the result has none there.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub figures: BTreeMap<String, Option<f64>>,
    /// Estimates of the numerical errors of both.
    pub errors: BTreeMap<FigureName, f64>,
    /// One for each code in its whole result.
    pub warnings: Vec<Warning>,
    /// Why it makes no plate, or a solve of it failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    pub cpu_seconds: f64,
    /// Whether this is a copy of an identical variant in the store.
    pub cached: bool,
}

impl Variant {
    pub fn failed(index: usize, error: String) -> Self {
        Self { index, error: Some(error), ..Self::default() }
    }

    /// What it sets this field to, if that is a number, with or without a unit.
    pub fn amount(&self, pointer: &str) -> Option<Amount> {
        Amount::of(&self.values.get(pointer)?.short()?)
    }

    /// All that it was asked for, whether or not it has them.
    pub fn figure_names(&self) -> impl Iterator<Item = FigureName> {
        let metrics = self.metrics.keys().copied().map(FigureName::Metric);
        metrics.chain(self.figures.keys().cloned().map(FigureName::Pointer))
    }

    pub fn figure(&self, name: &FigureName) -> Option<f64> {
        match name {
            FigureName::Metric(metric) => *self.metrics.get(metric)?,
            FigureName::Pointer(pointer) => *self.figures.get(pointer)?,
        }
    }

    pub fn reading(&self, name: &FigureName) -> Option<Reading> {
        Some(Reading { value: self.figure(name)?, error: self.errors.get(name).copied() })
    }

    /// `None` for a copy from the store.
    pub fn set_cost(&mut self, cpu_seconds: Option<f64>) {
        (self.cpu_seconds, self.cached) = (cpu_seconds.unwrap_or(0.0), cpu_seconds.is_none());
    }
}

/// Of one figure, over the samples that have it. Each error is one standard deviation of the sampling.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Statistics {
    pub count: usize,
    pub mean: f64,
    pub mean_error: f64,
    /// The standard deviation.
    pub sigma: f64,
    pub sigma_error: f64,
    /// By percent: "1", "5", "50", "95" and "99".
    pub percentiles: BTreeMap<String, f64>,
    pub percentile_errors: BTreeMap<String, f64>,
    /// By pointer, the share of the variance that each input causes alone. Empty if the samples are too few to tell.
    pub contributions: BTreeMap<String, f64>,
    /// With `vary.limits` on this figure, if it spreads: from the mean to the nearer limit, over three deviations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cpk: Option<f64>,
    /// If `vary.limits` names this figure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within_limits: Option<Share>,
}

/// Of all samples. One that failed, or lacks the figure, counts as outside.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Share {
    pub share: f64,
    /// One standard deviation of the sampling.
    pub error: f64,
}
