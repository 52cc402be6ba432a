//! The fluid over the plate.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::dimensions::{DENSITY, SPEED};
use super::quantity::Quantity;
use crate::{Refusal, json};

/// At room temperature.
const WATER: Medium = Medium { density: 1000.0, sound_speed: 1480.0 };
pub const AIR: Medium = Medium { density: 1.204, sound_speed: 343.0 };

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
