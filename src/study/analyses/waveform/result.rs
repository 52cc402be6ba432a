//! What a waveform gives.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::analyses::ramp::result::{EventKind, RampPoint, RampState, RestsOn};
use crate::analyses::stress::PeakStress;
use crate::description::Reading;
use crate::device::Driven;
use crate::stats::Stats;
use crate::warning::Warning;

/// The plate in time, through landing, bounce and release.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Waveform {
    /// The load that moves, unless it is the voltage. The times below are then counted from that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub of: Option<Driven>,
    /// One for each of `at`, but for those after a short circuit.
    pub states: Vec<WaveformState>,
    /// In order. A lift of under 0.2% of the gap is no release.
    pub events: Vec<WaveformEvent>,
    /// For plotting, in order.
    pub curve: Vec<WaveformPoint>,
    /// From when the voltage first changes: to the first touch, and to the last landing of its bounces. Null if the
    /// plate does not land.
    pub closing: Option<Duration>,
    pub settling: Option<Duration>,
    /// Likewise, until the capacitance has 90% of the most that it reaches after that touch.
    pub closing_to_90_percent: Option<Duration>,
    /// From the start of the voltage's last change before it, to the last release. Null if the plate ends in contact.
    pub opening: Option<Duration>,
    /// How often it lands again after its first touch, before the voltage has fallen to half.
    pub bounces: Option<usize>,
    /// The greatest at any time, as a state has it, and when that is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_stress_pascals: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_stress: Option<PeakStress>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_stress_time_seconds: Option<f64>,
    pub warnings: Vec<Warning>,
    pub stats: Stats,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Duration {
    pub seconds: f64,
    /// An estimate. Null if the coarser solve has no such event.
    pub error_seconds: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct WaveformState {
    pub time_seconds: f64,
    #[serde(flatten)]
    #[schema(inline)]
    pub state: RampState,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct WaveformPoint {
    pub time_seconds: f64,
    #[serde(flatten)]
    #[schema(inline)]
    pub on_curve: RampPoint,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct WaveformEvent {
    pub kind: EventKind,
    pub time_seconds: f64,
    /// An estimate. Null if the coarser solve has no such event.
    pub time_error_seconds: Option<f64>,
    pub voltage: f64,
    /// Of the acceleration or the pressure that moves, in m/s² or Pa.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// Where the plate lands, or last touched.
    pub point: [f64; 2],
    /// Just after.
    pub rests_on: RestsOn,
    /// Of a landing, in m/s.
    pub impact_speed: Option<f64>,
}

impl WaveformEvent {
    /// The one that moves.
    pub fn load(&self) -> f64 {
        self.value.unwrap_or(self.voltage)
    }
}

impl Waveform {
    pub fn first_impact_speed(&self) -> Option<Reading> {
        self.events.iter().find_map(|event| event.impact_speed).map(Reading::without_error)
    }
}

impl From<Duration> for Reading {
    fn from(Duration { seconds, error_seconds }: Duration) -> Self {
        Self { value: seconds, error: error_seconds }
    }
}
