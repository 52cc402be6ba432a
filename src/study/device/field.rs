//! The electric field in the gap and in what insulates it.

use super::Device;
use crate::refusal::rounded;
use crate::warning::Warning;

/// In volts a metre. Thermal oxide and good nitride break down at about this, and deposited films sooner.
const USUAL_BREAKDOWN: f64 = 1e9;
const VOLTS_PER_METRE_IN_MV_PER_CM: f64 = 1e8;

impl Device {
    /// In volts a metre, from the solver's drive for each gap.
    pub fn field_in_air(&self, drive_per_gap: f64) -> f64 {
        self.epsilon_volts() * drive_per_gap / self.gap
    }

    /// The same in the insulator that has the most.
    pub fn field_in_dielectric(&self, drive_per_gap: f64) -> Option<f64> {
        Some(self.field_in_air(drive_per_gap) * self.insulated_share?)
    }

    pub fn breakdown_warning(&self, drive_per_gap: f64) -> Option<Warning> {
        let (field, limit) = (self.field_in_dielectric(drive_per_gap)?, self.breakdown.unwrap_or(USUAL_BREAKDOWN));
        let [shown, most] = [field, limit].map(|field| rounded(field / VOLTS_PER_METRE_IN_MV_PER_CM, 3));
        let which = match self.breakdown {
            Some(_) => format!("its `breakdown` of {most} MV/cm"),
            None => format!("the {most} MV/cm that good oxide bears (set `dielectric.breakdown` for another film)"),
        };
        let message = format!(
            "the field in the dielectric reaches {shown} MV/cm, past {which}: thicken it, or lower the voltage"
        );
        (field > limit).then(|| Warning::new("breakdown", message).of_size(field / limit - 1.0))
    }
}
