//! The single numbers that a design is judged by.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Refusal;
use crate::description::Heading;
use crate::json::name_of;

/// Times are those of the first run, and modes those at the first bias. More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Metric {
    PullInVoltage,
    ReleaseVoltage,
    CapacitanceUpFarads,
    CapacitanceDownFarads,
    FirstModeHertz,
    QualityFactor,
    TimeSeconds,
    PullInEpsilon,
    Time,
    ClosingTimeSeconds,
    #[serde(rename = "time_to_90_percent_seconds")]
    TimeTo90PercentSeconds,
    OpeningTimeSeconds,
    Bounces,
    ImpactSpeed,
    ResonanceHertz,
    AntiresonanceHertz,
    CouplingFactor,
    StictionMargin,
    CapacitanceRatio,
}

impl From<Metric> for Heading {
    fn from(metric: Metric) -> Self {
        [&metric.name(), metric.label(), metric.unit()].into()
    }
}

impl Metric {
    pub const ALL: [Self; 19] = [
        Self::PullInVoltage,
        Self::ReleaseVoltage,
        Self::CapacitanceUpFarads,
        Self::CapacitanceDownFarads,
        Self::FirstModeHertz,
        Self::QualityFactor,
        Self::TimeSeconds,
        Self::PullInEpsilon,
        Self::Time,
        Self::ClosingTimeSeconds,
        Self::TimeTo90PercentSeconds,
        Self::OpeningTimeSeconds,
        Self::Bounces,
        Self::ImpactSpeed,
        Self::ResonanceHertz,
        Self::AntiresonanceHertz,
        Self::CouplingFactor,
        Self::StictionMargin,
        Self::CapacitanceRatio,
    ];

    /// Its name in JSON.
    pub fn name(self) -> String {
        name_of(self).unwrap_or_default()
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::PullInVoltage => "Pull-in voltage",
            Self::ReleaseVoltage => "Release voltage",
            Self::CapacitanceUpFarads => "Capacitance up",
            Self::CapacitanceDownFarads => "Capacitance down",
            Self::FirstModeHertz => "First mode",
            Self::QualityFactor => "Quality factor",
            Self::TimeSeconds => "Time to first touch",
            Self::PullInEpsilon => "Pull-in ε",
            Self::Time => "Scaled time",
            Self::ClosingTimeSeconds => "Closing time, to first touch",
            Self::TimeTo90PercentSeconds => "Closing time, to 90% of the capacitance",
            Self::OpeningTimeSeconds => "Opening time",
            Self::Bounces => "Bounces",
            Self::ImpactSpeed => "Impact speed",
            Self::ResonanceHertz => "Resonance",
            Self::AntiresonanceHertz => "Antiresonance",
            Self::CouplingFactor => "Coupling factor k²",
            Self::StictionMargin => "Margin against sticking",
            Self::CapacitanceRatio => "Capacitance ratio",
        }
    }

    /// Empty for a pure number.
    pub fn unit(self) -> &'static str {
        match self {
            Self::PullInVoltage | Self::ReleaseVoltage => "V",
            Self::CapacitanceUpFarads | Self::CapacitanceDownFarads => "F",
            Self::FirstModeHertz | Self::ResonanceHertz | Self::AntiresonanceHertz => "Hz",
            Self::TimeSeconds | Self::ClosingTimeSeconds | Self::TimeTo90PercentSeconds | Self::OpeningTimeSeconds => {
                "s"
            }
            Self::ImpactSpeed => "m/s",
            Self::Bounces | Self::CouplingFactor | Self::StictionMargin | Self::CapacitanceRatio => "",
            Self::QualityFactor | Self::PullInEpsilon | Self::Time => "",
        }
    }

    pub fn not_asked(self) -> Refusal {
        let needs = match self {
            Self::PullInVoltage | Self::CapacitanceUpFarads => "a `device` and `\"pull_in\": true`",
            Self::ReleaseVoltage | Self::CapacitanceDownFarads | Self::CapacitanceRatio => {
                "a `ramp` of the voltage, such as [0, 40, 0]"
            }
            Self::FirstModeHertz => "`modes`",
            Self::QualityFactor => "`modes`, and a `gas` or a `damping`",
            Self::TimeSeconds => "a `voltage`, and a `density`, a `gas` or a `damping`",
            Self::PullInEpsilon => "`\"pull_in\": true` and no `device`",
            Self::Time => "an `epsilon`, and no `density`, `gas` or `damping`",
            Self::ClosingTimeSeconds
            | Self::TimeTo90PercentSeconds
            | Self::OpeningTimeSeconds
            | Self::Bounces
            | Self::ImpactSpeed => "a `waveform`",
            Self::ResonanceHertz | Self::AntiresonanceHertz | Self::CouplingFactor => "a `response`",
            Self::StictionMargin => "a `ramp`, and an `adhesion`",
        };
        Refusal::new(format!("The job does not give `{}`, which needs {needs}.", self.name()))
    }
}
