//! What small signals about a bias give.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::analyses::ramp::result::RestsOn;
use crate::description::Reading;
use crate::stats::Stats;
use crate::warning::Warning;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = SmallSignalResponse)]
pub struct Response {
    /// The bias.
    pub voltage: f64,
    pub rests_on: RestsOn,
    /// One for each frequency, in the request's order.
    pub points: Vec<ResponsePoint>,
    /// Of the lowest mode that the voltage drives, without any damping or gas: with the voltage held, and with the
    /// charge held.
    pub resonance_hertz: f64,
    pub antiresonance_hertz: f64,
    /// k² = 1 - (resonance / antiresonance)².
    pub coupling_factor: f64,
    /// An estimate, for both frequencies.
    pub relative_error: f64,
    /// That which the drive would see if the plate could not move.
    pub clamped_capacitance_farads: f64,
    pub warnings: Vec<Warning>,
    pub stats: Stats,
}

/// Each amplitude has its phase, in degrees ahead of what drives it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ResponsePoint {
    pub hertz: f64,
    /// The admittance Y that the question's voltage sees: Re Y, and Im Y / ω.
    pub conductance_siemens: f64,
    pub capacitance_farads: f64,
    /// The greatest, in `length_unit`. Its phase is that of the motion towards the substrate.
    pub deflection_per_volt: f64,
    pub deflection_per_volt_phase_degrees: f64,
    /// Of all electrodes' capacitance together.
    #[serde(flatten)]
    #[schema(inline)]
    pub sensitivity: Sensitivity,
    /// With `electrodes`, each one's by its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub electrodes: Option<BTreeMap<String, Sensitivity>>,
    /// An estimate, for the admittance and the amplitudes.
    pub relative_error: f64,
}

/// To a pressure, and to an acceleration, towards the substrate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Sensitivity {
    pub farads_per_pascal: f64,
    pub farads_per_pascal_phase_degrees: f64,
    pub farads_per_g: f64,
    pub farads_per_g_phase_degrees: f64,
}

impl Response {
    pub fn resonance(&self) -> Reading {
        Reading::with_relative_error(self.resonance_hertz, self.relative_error)
    }

    pub fn antiresonance(&self) -> Reading {
        Reading::with_relative_error(self.antiresonance_hertz, self.relative_error)
    }

    /// It follows the compliance, which is off by twice as much as a frequency.
    pub fn coupling(&self) -> Reading {
        Reading::with_relative_error(self.coupling_factor, 2.0 * self.relative_error)
    }
}

impl ResponsePoint {
    /// Its real and imaginary part, in siemens.
    pub fn admittance(&self) -> [f64; 2] {
        [self.conductance_siemens, std::f64::consts::TAU * self.hertz * self.capacitance_farads]
    }
}
