//! The field in the dielectric under a landed plate, for the questions that report no field of their own.

use super::ramp::result::RestsOn;
use crate::design::Design;
use crate::warning::Warning;
use numerics::model::Electrode;

impl Design {
    /// For a plate that `rests_on` something, and has had this `voltage`.
    pub(super) fn breakdown_if_landed(&self, rests_on: RestsOn, voltage: f64) -> Option<Warning> {
        let (device, area) = (self.device()?, self.model.plate.frame().scale.powi(2));
        let drive_per_gap = |electrode: &Electrode| {
            let gap = match (rests_on, electrode.above) {
                (RestsOn::Substrate, None) => self.model.floor,
                (RestsOn::ElectrodeAbove, Some(ceiling)) => ceiling.at_contact,
                _ => 0.0,
            };
            (gap > 0.0).then(|| electrode.voltage(device.drive_at(voltage) * area).abs() / (gap * area))
        };
        device.breakdown_warning(self.model.electrodes.iter().filter_map(drive_per_gap).reduce(f64::max)?)
    }

    /// The same at a `bias` that may be reached `from` another voltage.
    pub(super) fn breakdown_at_bias(&self, rests_on: RestsOn, bias: f64, from: Option<f64>) -> Option<Warning> {
        let voltages = from.filter(|from| from.abs() > bias.abs()).into_iter().chain([bias]);
        voltages.filter_map(|voltage| self.breakdown_if_landed(rests_on, voltage)).next()
    }
}
