//! How to solve.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::refusal::require_within;
use crate::{Refusal, limits};
use numerics::run::{self, Settings};

/// The paper's coarser mesh of the rectangle.
const DEFAULT_TRIANGLES: usize = 6240;
const DEFAULT_TOLERANCE: f64 = 1e-5;
const DEFAULT_TIE_WINDOW: f64 = 2e-5;
/// Runs with mass or a gas are a hundred times less exact.
const DYNAMIC_TIE_WINDOW: f64 = 2e-3;

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Solver {
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<Method>,
    /// About how many triangles the `paper` method uses.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(default = 6240, minimum = 50)]
    triangles: Option<usize>,
    /// The target for the estimated error of a scaled time, relative where that is above 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(default = 1e-5, minimum = 0.0000001, maximum = 0.001)]
    tolerance: Option<f64>,
    /// Troughs whose lag is within this time touch down together. With mass or a gas it is a share of the time, and
    /// 2e-3 by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(default = 2e-5, minimum = 0, maximum = 0.01)]
    tie_window: Option<f64>,
}

/// `adaptive`, the default, refines curved elements of high degree to meet the tolerance.
/// `paper` is linear elements on a moving mesh, as published.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    #[default]
    Adaptive,
    Paper,
}

impl Solver {
    pub fn with_defaults(self) -> (Method, usize, f64, Option<f64>) {
        (
            self.method.unwrap_or_default(),
            self.triangles.unwrap_or(DEFAULT_TRIANGLES),
            self.tolerance.unwrap_or(DEFAULT_TOLERANCE),
            self.tie_window,
        )
    }

    pub fn settings(self, is_dynamic: bool, max_triangles: usize) -> Result<Settings, Refusal> {
        let (method, triangles, tolerance, tie_window) = self.with_defaults();
        let tie_window = tie_window.unwrap_or(if is_dynamic { DYNAMIC_TIE_WINDOW } else { DEFAULT_TIE_WINDOW });
        let (method, max_triangles) = match method {
            Method::Adaptive if self.triangles.is_some() => {
                let message = "The adaptive method chooses its own mesh. Remove `triangles` and set `tolerance`, \
                               or add \"method\": \"paper\".";
                return Err(Refusal::new(message).within("triangles"));
            }
            Method::Adaptive => (run::Method::Adaptive, max_triangles),
            Method::Paper => {
                let most = max_triangles.saturating_mul(limits::PAPER_TRIANGLE_FACTOR);
                require_within("triangles", triangles, limits::FEWEST_PAPER_TRIANGLES..=most)?;
                // A mesher overshoots the count that it aims at.
                (run::Method::Paper { triangles }, most.saturating_mul(2))
            }
        };
        Ok(Settings {
            method,
            tolerance: require_within("tolerance", tolerance, limits::TOLERANCE)?,
            tie_window: require_within("tie_window", tie_window, limits::TIE_WINDOW)?,
            snapshot_times: Vec::new(),
            duration: None,
            max_triangles,
        })
    }
}
