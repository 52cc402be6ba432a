//! The stress that a film gains as it expands more, or less, than its substrate.

use super::dimensions::EXPANSION;
use super::material::Material;
use super::quantity::Quantity;
use crate::Refusal;
use crate::refusal::rounded;

/// In kelvin.
const ROOM_TEMPERATURE: f64 = 293.15;
/// For each kelvin. Polymers have a third of this.
const LARGEST_EXPANSION: f64 = 1e-3;

#[derive(Debug, Clone, Copy)]
pub struct Warming {
    kelvin: f64,
    substrate_expansion: f64,
}

impl Warming {
    /// From a device's three fields, which are checked even if there is no `temperature`.
    pub fn of([temperature, reference, substrate]: [Option<&Quantity>; 3]) -> Result<Option<Self>, Refusal> {
        let reference = reference.map_or(Ok(ROOM_TEMPERATURE), |given| given.read_kelvin("reference_temperature"))?;
        let substrate = substrate.map(|given| read_expansion(given, "substrate_expansion")).transpose()?;
        let Some(temperature) = temperature else { return Ok(None) };
        Ok(Some(Self {
            kelvin: temperature.read_kelvin("temperature")? - reference,
            substrate_expansion: substrate.ok_or_else(|| missing("substrate_expansion"))?,
        }))
    }

    /// Biaxial, in a film that is still bound to the substrate.
    pub fn stress(warming: Option<Self>, material: &Material, expansion: Option<&Quantity>) -> Result<f64, Refusal> {
        let expansion = expansion.map(|given| read_expansion(given, "thermal_expansion")).transpose()?;
        let Some(Self { kelvin, substrate_expansion }) = warming else { return Ok(0.0) };
        let mismatch = expansion.ok_or_else(|| missing("thermal_expansion"))? - substrate_expansion;
        Ok(-material.in_plane.fixed_view::<2, 2>(0, 0).sum() / 2.0 * mismatch * kelvin)
    }
}

fn missing(field: &str) -> Refusal {
    Refusal::new(format!("A `temperature` needs `{field}`. Add it, such as \"2.6 ppm/K\" for silicon.")).within(field)
}

fn read_expansion(given: &Quantity, field: &str) -> Result<f64, Refusal> {
    let expansion = given.read(field, &EXPANSION)?;
    let message = format!("`{field}` is {} ppm/K, which no solid has. Check its unit.", rounded(1e6 * expansion, 3));
    if expansion.abs() <= LARGEST_EXPANSION { Ok(expansion) } else { Err(Refusal::new(message).within(field)) }
}
