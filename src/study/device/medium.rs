//! The fluid over the plate, and what its model leaves out.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::Device;
use super::dimensions::{DENSITY, SPEED};
use super::quantity::Quantity;
use crate::refusal::rounded;
use crate::warning::Warning;
use crate::{Refusal, json};
use numerics::geometry::Support;
use numerics::model::Model;

/// At room temperature.
const WATER: Medium = Medium { density: 1000.0, sound_speed: 1480.0 };
const AIR: Medium = Medium { density: 1.204, sound_speed: 343.0 };
/// Of the other losses. A smaller share is within what they leave uncertain anyway.
const NOTABLE_LOSS: f64 = 0.05;
/// In radians, across a panel. The error in what sound adds is about a tenth of its square.
const LARGEST_PHASE: f64 = 0.5;

/// In SI units.
#[derive(Debug, Clone, Copy)]
pub struct Medium {
    pub density: f64,
    pub sound_speed: f64,
}

/// A half-space of fluid over the plate, which lies in a rigid baffle. It adds mass, and radiates.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(transparent)]
#[schema(as = Medium, value_type = MediumForm)]
pub struct MediumRequest(Value);

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum MediumForm {
    Named(MediumName),
    Described(MediumProperties),
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum MediumName {
    Water,
    Air,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct MediumProperties {
    density: Quantity,
    sound_speed: Quantity,
}

impl MediumRequest {
    pub fn check(&self) -> Result<Medium, Refusal> {
        let form = match self.0.is_string() {
            true => MediumForm::Named(json::read_value(&self.0)?),
            false => MediumForm::Described(json::read_value(&self.0)?),
        };
        Ok(match form {
            MediumForm::Named(MediumName::Water) => WATER,
            MediumForm::Named(MediumName::Air) => AIR,
            MediumForm::Described(given) => Medium {
                density: given.density.read_positive("density", &DENSITY)?,
                sound_speed: given.sound_speed.read_positive("sound_speed", &SPEED)?,
            },
        })
    }
}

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
