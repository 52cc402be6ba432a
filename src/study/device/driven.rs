//! The loads that a ramp or a waveform can move.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::dimensions::{ACCELERATION, GRAVITY, PRESSURE, VOLTAGE};
use super::quantity::Quantity;
use crate::{Refusal, json};

/// `voltage` by default. The others take the place of the `device`'s own, and are positive towards the substrate.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Driven {
    #[default]
    Voltage,
    Acceleration,
    Pressure,
}

impl Driven {
    /// That of a request's `ramp` or `waveform`.
    pub fn of(question: &Value) -> Self {
        json::read_value(&question["of"]).unwrap_or_default()
    }

    /// As a result has it.
    pub fn unless_voltage(self) -> Option<Self> {
        (self != Self::Voltage).then_some(self)
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Voltage => "V",
            Self::Acceleration => "m/s^2",
            Self::Pressure => "Pa",
        }
    }

    /// Its label, the unit in which a reader sees it, and the size of that.
    pub fn shown(self) -> (&'static str, &'static str, f64) {
        match self {
            Self::Voltage => ("Voltage", "V", 1.0),
            Self::Acceleration => ("Acceleration", "g", GRAVITY),
            Self::Pressure => ("Pressure", "Pa", 1.0),
        }
    }

    /// In SI units.
    pub fn read(self, value: &Quantity) -> Result<f64, Refusal> {
        match self {
            Self::Voltage => value.read_entry("voltage", &VOLTAGE),
            Self::Acceleration => value.read_entry("acceleration", &ACCELERATION),
            Self::Pressure => value.read_entry("pressure", &PRESSURE),
        }
    }
}
