//! What a varied design gives.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::changes::Changes;
use crate::description::Reading;
use crate::device::Amount;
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
    /// Estimates of their numerical errors.
    pub errors: BTreeMap<Metric, f64>,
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

    pub fn metric(&self, metric: Metric) -> Option<f64> {
        *self.metrics.get(&metric)?
    }

    pub fn reading(&self, metric: Metric) -> Option<Reading> {
        Some(Reading { value: self.metric(metric)?, error: self.errors.get(&metric).copied() })
    }

    /// `None` for a copy from the store.
    pub fn set_cost(&mut self, cpu_seconds: Option<f64>) {
        (self.cpu_seconds, self.cached) = (cpu_seconds.unwrap_or(0.0), cpu_seconds.is_none());
    }
}

/// Of one metric, over the samples that have it. Each error is one standard deviation of the sampling.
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
    /// If `vary.limits` names this metric.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within_limits: Option<Share>,
}

/// Of all samples. One that failed, or lacks the metric, counts as outside.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Share {
    pub share: f64,
    /// One standard deviation of the sampling.
    pub error: f64,
}
