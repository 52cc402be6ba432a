//! Which modes to find.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::device::Device;
use crate::refusal::require_within;
use crate::request::loads::{check_any_voltage, for_contact};
use crate::request::sweep::Sweep;
use crate::{Limits, Refusal, limits};
use numerics::model::Model;

/// Small vibrations about the steady state. They need a `device` with a `density`.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = ModesWanted)]
pub struct ModesRequest {
    /// How many of the lowest.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(default = 1, minimum = 1, maximum = 30)]
    count: Option<usize>,
    /// The biases; 0 V by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    voltage: Option<Sweep>,
    /// Each is reached slowly from this voltage, so the plate may lie landed there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<f64>,
}

impl ModesRequest {
    pub fn count(&self) -> usize {
        self.count.unwrap_or(1)
    }

    /// Once it has been checked.
    pub fn biases(&self) -> Vec<f64> {
        self.checked_biases(|_| Ok(())).unwrap_or_default()
    }

    fn checked_biases(&self, check: impl Fn(f64) -> Result<(), Refusal>) -> Result<Vec<f64>, Refusal> {
        let most = limits::MODE_SHAPES / self.count();
        self.voltage
            .as_ref()
            .map_or(Ok(vec![0.0]), |sweep| sweep.values(most, check))
            .map_err(|refusal| refusal.within("voltage"))
    }

    pub fn check(&self, device: Option<&Device>, model: &Model, limits: &Limits) -> Result<(), Refusal> {
        require_within("count", self.count(), 1..=limits::MODES)?;
        let Some(device) = device.filter(|_| model.motion.mass > 0.0) else {
            return Err(Refusal::new("Modes need a `device` with a `density`, such as \"2330 kg/m^3\". Add one."));
        };
        if let Some(from) = self.from {
            for_contact(Some(device), &model.plate)
                .and_then(|device| check_any_voltage(from, &model.plate, device, limits))
                .map_err(|refusal| refusal.within("from"))?;
        }
        self.checked_biases(|voltage| check_any_voltage(voltage, &model.plate, device, limits)).map(|_| ())
    }
}
