//! The gas under the plate.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::dimensions::{LENGTH, PRESSURE, VISCOSITY};
use super::quantity::{Quantity, optional_positive};
use crate::{Refusal, json};

/// At room temperature.
pub const AIR: Gas = Gas { pressure: 101_325.0, viscosity: 1.83e-5, mean_free_path: 65e-9 };

/// In SI units.
#[derive(Debug, Clone, Copy)]
pub struct Gas {
    pub pressure: f64,
    pub viscosity: f64,
    pub mean_free_path: f64,
}

/// It makes a squeeze film.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(transparent)]
#[schema(as = Gas, value_type = GasForm)]
pub struct GasRequest(Value);

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum GasForm {
    Named(GasName),
    Described(Box<GasProperties>),
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum GasName {
    Air,
}

/// What is left out is that of air, at this pressure.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct GasProperties {
    /// Ambient, and absolute.
    pressure: Option<Quantity>,
    viscosity: Option<Quantity>,
    /// At that pressure. "0 nm" leaves rarefaction out.
    mean_free_path: Option<Quantity>,
}

impl GasRequest {
    pub fn check(&self) -> Result<Gas, Refusal> {
        let form = match self.0.is_string() {
            true => GasForm::Named(json::read_value(&self.0)?),
            false => GasForm::Described(json::read_value(&self.0)?),
        };
        let GasForm::Described(given) = form else { return Ok(AIR) };
        let pressure = optional_positive(given.pressure.as_ref(), "pressure", &PRESSURE)?.unwrap_or(AIR.pressure);
        let viscosity = optional_positive(given.viscosity.as_ref(), "viscosity", &VISCOSITY)?.unwrap_or(AIR.viscosity);
        let path = given.mean_free_path.map(|path| path.read("mean_free_path", &LENGTH)).transpose()?;
        match path.unwrap_or(AIR.mean_free_path * AIR.pressure / pressure) {
            ..0.0 => Err(Refusal::new("`mean_free_path` is negative. Give 0 or more.").within("mean_free_path")),
            mean_free_path => Ok(Gas { pressure, viscosity, mean_free_path }),
        }
    }
}
