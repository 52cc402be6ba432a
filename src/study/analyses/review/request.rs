//! What limiters to place.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::study::Refusal;
use crate::study::refusal::{require_positive, require_within};

/// Troughs this close behind are deeper than about -0.87.
const DEFAULT_LAG: f64 = 1e-3;

#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Limiters {
    /// How far from its site a limiter protects the plate.
    pub radius: f64,
    /// Troughs that lag by at most this are covered too.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(default = 1e-3, minimum = 0, maximum = 1)]
    lag: Option<f64>,
}

impl Limiters {
    pub fn lag(&self) -> f64 {
        self.lag.unwrap_or(DEFAULT_LAG)
    }

    pub fn check(&self) -> Result<(), Refusal> {
        require_positive("radius", self.radius)?;
        require_within("lag", self.lag(), 0.0..=1.0).map(|_| ())
    }
}
