//! What the search for vibration modes gives.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::stats::Stats;
use crate::warning::Warning;

/// The modes at one bias.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Modes {
    pub voltage: f64,
    /// Whether the plate has pulled in by this voltage, and so has no modes.
    pub pulled_in: bool,
    /// Undamped, in rising order.
    pub hertz: Vec<f64>,
    /// With a `gas` or a `damping`: |s| / (-2 Re s) for each mode, or null if it is overdamped.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quality_factors: Option<Vec<Option<f64>>>,
    /// An estimate, for the worst of these.
    pub relative_error: f64,
    pub warnings: Vec<Warning>,
    /// Of all biases together.
    pub stats: Stats,
}
