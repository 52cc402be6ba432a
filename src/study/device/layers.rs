//! The films of a plate, as users write them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::dimensions::{DENSITY, LENGTH, PRESSURE};
use super::material::{Crystal, Material};
use super::quantity::{Quantity, optional_positive, or_zero};
use super::section::Layer;
use super::temperature::Warming;
use crate::refusal::{require_positive, require_within};
use crate::{Refusal, limits};

const MOST_LAYERS: usize = 100;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Layer)]
pub struct LayerRequest {
    pub thickness: Quantity,
    /// It needs this and `poisson_ratio`, or a `crystal`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub youngs_modulus: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -0.99, maximum = 0.5)]
    pub poisson_ratio: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crystal: Option<Crystal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stress: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<Quantity>,
    /// Makes it an insulator. Only layers below all conductors may have one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative_permittivity: Option<f64>,
    /// Such as "14.2 ppm/K". A `temperature` needs it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub thermal_expansion: Option<Quantity>,
}

impl LayerRequest {
    fn material(&self) -> Result<Material, Refusal> {
        let missing =
            |field: &str| Refusal::new(format!("`{field}` is missing. Add it, or give a `crystal`.")).within(field);
        let doubled =
            |field: &str| Refusal::new(format!("The `crystal` has its own `{field}`. Remove this one.")).within(field);
        match (&self.crystal, &self.youngs_modulus, self.poisson_ratio) {
            (Some(crystal), None, None) => crystal.check().map_err(|refusal| refusal.within("crystal")),
            (Some(_), Some(_), _) => Err(doubled("youngs_modulus")),
            (Some(_), None, Some(_)) => Err(doubled("poisson_ratio")),
            (None, None, _) => Err(missing("youngs_modulus")),
            (None, Some(_), None) => Err(missing("poisson_ratio")),
            (None, Some(modulus), Some(ratio)) => Ok(Material::isotropic(
                modulus.read_positive("youngs_modulus", &PRESSURE)?,
                require_within("poisson_ratio", ratio, limits::POISSON_RATIO)?,
            )),
        }
    }

    pub fn check(&self, warming: Option<Warming>) -> Result<Layer, Refusal> {
        let material = self.material()?;
        let of_warming = Warming::stress(warming, &material, self.thermal_expansion.as_ref())?;
        Ok(Layer {
            material,
            poisson_ratio: self.poisson_ratio,
            thickness: self.thickness.read_positive("thickness", &LENGTH)?,
            stress: or_zero(self.stress.as_ref(), "stress", &PRESSURE)? + of_warming,
            density: optional_positive(self.density.as_ref(), "density", &DENSITY)?,
            permittivity: self
                .relative_permittivity
                .map(|given| require_positive("relative_permittivity", given))
                .transpose()?,
        })
    }
}

pub fn check_stack(layers: &[LayerRequest], warming: Option<Warming>) -> Result<Vec<Layer>, Refusal> {
    if !(1..=MOST_LAYERS).contains(&layers.len()) {
        return Err(Refusal::new(format!("There are {} layers. Give 1 to {MOST_LAYERS}.", layers.len())));
    }
    let checked =
        layers.iter().enumerate().map(|(index, layer)| layer.check(warming).map_err(|refusal| refusal.within(index)));
    let layers = checked.collect::<Result<Vec<Layer>, _>>()?;
    let refuse = |index: usize, field: &str, message: &str| Err(Refusal::new(message).within(field).within(index));
    let Some(conductor) = layers.iter().position(|layer| layer.permittivity.is_none()) else {
        return refuse(
            layers.len() - 1,
            "relative_permittivity",
            "Every layer insulates, so none can take the voltage. Remove this.",
        );
    };
    if let Some(index) = (conductor..layers.len()).find(|&index| layers[index].permittivity.is_some()) {
        return refuse(
            index,
            "relative_permittivity",
            "Only layers below the lowest conductor lie in the field. Remove this.",
        );
    }
    match layers.iter().position(|layer| layer.density.is_none()) {
        Some(index) if layers.iter().any(|layer| layer.density.is_some()) => {
            refuse(index, "density", "Other layers have a `density`, and this has none. Give it to all or to none.")
        }
        _ => Ok(layers),
    }
}
