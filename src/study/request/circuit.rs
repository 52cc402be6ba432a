//! Which circuit model to make.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::loads::{allowed_epsilons, check_voltage, for_contact};
use crate::device::Device;
use crate::{Limits, Refusal};
use numerics::geometry::Plate;

/// A model for SPICE and Verilog-A. It needs a `device` with a `density`.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = CircuitWanted)]
pub struct CircuitRequest {
    /// The highest voltage at which it must hold.
    pub up_to: f64,
}

impl CircuitRequest {
    pub fn check(&self, device: Option<&Device>, plate: &Plate, limits: &Limits) -> Result<(), Refusal> {
        let device = for_contact(device, plate)?;
        if !device.has_mass() {
            return Err(Refusal::new(
                "A circuit model needs a `density`, such as \"2330 kg/m^3\". Add one to the `device`.",
            ));
        }
        check_voltage(self.up_to, &allowed_epsilons(plate, limits), device).map_err(|refusal| refusal.within("up_to"))
    }
}
