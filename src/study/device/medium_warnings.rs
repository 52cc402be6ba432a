//! What the model of the fluid over the plate leaves out.

use std::f64::consts::TAU;

use super::Device;
use super::medium::AIR;
use crate::refusal::rounded;
use crate::warning::Warning;
use numerics::geometry::Support;
use numerics::model::Model;

/// Of the other losses. A smaller share is within what they leave uncertain anyway.
const NOTABLE_LOSS: f64 = 0.05;
/// In radians, across a panel. The error in what sound adds is about a tenth of its square.
const LARGEST_PHASE: f64 = 0.5;

impl Device {
    /// For a question whose frequencies reach `hertz`.
    pub fn medium_warnings(&self, model: &Model, hertz: f64) -> impl Iterator<Item = Warning> {
        let message = "the medium is taken to lie over a rigid baffle that fills the plate's holes and meets its free edges. \
                       Real fluid flows round those, and adds less mass; fluid in the gap adds far more, and damps";
        let is_open = model.motion.medium.is_some() && model.plate.has(Support::Free);
        let phase =
            model.motion.medium.map_or(0.0, |medium| medium.phase_across_panel(model.plate.area(), TAU * hertz));
        let too_short =
            format!("at {hertz:.2e} Hz the medium's waves are too short for their mass and loss to be resolved");
        let open = is_open.then(|| Warning::new("medium_baffled", message.into()));
        open.into_iter().chain((phase > LARGEST_PHASE).then(|| Warning::new("short_waves", too_short).of_size(phase)))
    }

    /// For a question that is marched in time.
    pub fn medium_lumped(&self, model: &Model) -> impl Iterator<Item = Warning> {
        let message = "in time, the medium is the mass and the damping that it gives the free plate's first mode. Faster \
                       motions, and those of a landed plate, feel less mass than that";
        self.medium
            .map(|_| Warning::new("medium_lumped", message.into()))
            .into_iter()
            .chain(self.medium_warnings(model, 0.0))
    }

    /// For a mode with this quality `factor`, which moves as a piston of `area` in the user's units.
    pub fn radiation_left_out(&self, hertz: f64, factor: f64, area: f64) -> Option<Warning> {
        let density = AIR.density * self.gas.filter(|_| self.medium.is_none())?.pressure / super::gas::AIR.pressure;
        // A small source radiates ρ ω² S² / (2π c), and a large one at most ρ c S.
        let resistance = (TAU * hertz * hertz * area * self.length_unit.powi(2) / AIR.sound_speed).min(AIR.sound_speed);
        let of_sound = TAU * hertz * self.section.mass? / (density * resistance);
        let message = format!(
            "sound that the first mode radiates into the air above is left out. It would lower the quality factor from {} \
             to about {}: set `device.medium` to \"air\"",
            rounded(factor, 3),
            rounded((factor.recip() + of_sound.recip()).recip(), 2)
        );
        (factor / of_sound > NOTABLE_LOSS)
            .then(|| Warning::new("radiation_left_out", message).of_size(factor / of_sound))
    }
}
