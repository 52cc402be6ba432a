//! A device as users write it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Device;
use super::gas::GasRequest;
use super::material::{Crystal, Material};
use super::quantity::{
    ACCELERATION, DAMPING, DENSITY, LENGTH, PRESSURE, Quantity, STRESS_GRADIENT, optional_positive, or_zero,
};
use super::section::{Layer, Section};
use crate::refusal::{require_positive, require_within};
use crate::{Refusal, limits};

/// In farads a metre (CODATA 2022).
pub const VACUUM_PERMITTIVITY: f64 = 8.854_187_818_8e-12;
const MOST_LAYERS: usize = 100;

/// The plate's material and its place over the substrate. It has one material, or `layers`.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Device)]
pub struct DeviceRequest {
    /// The unit of every length in the plane, such as "um".
    length_unit: Quantity,
    #[serde(skip_serializing_if = "Option::is_none")]
    youngs_modulus: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -0.99, maximum = 0.5)]
    poisson_ratio: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crystal: Option<Crystal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    thickness: Option<Quantity>,
    /// The air between the plate and the substrate, or the dielectric on it.
    gap: Quantity,
    /// The biaxial residual stress before release, positive in tension.
    #[serde(skip_serializing_if = "Option::is_none")]
    stress: Option<Quantity>,
    /// Of what fills the whole gap; 1 by default. A film on the electrode is a `dielectric`.
    #[serde(skip_serializing_if = "Option::is_none")]
    relative_permittivity: Option<f64>,
    /// The pressure that resists each unit of speed, such as "2e4 Pa s/m". With it, runs give seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    damping: Option<Quantity>,
    /// Whether the plate stiffens as it is stretched between its supports.
    #[serde(skip_serializing_if = "Option::is_none")]
    stretching: Option<bool>,
    /// Whether the plate shears through its thickness, has rotary inertia, and its narrow beams twist as solids do.
    #[serde(skip_serializing_if = "Option::is_none")]
    shear: Option<bool>,
    /// Whether the load is that of the true field, which reaches round free edges and into holes.
    #[serde(skip_serializing_if = "Option::is_none")]
    fringing: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dielectric: Option<Dielectric>,
    /// Steady, and positive towards the substrate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pressure: Option<Quantity>,
    /// Steady, such as "500 g". A positive one presses the plate towards the substrate. It needs a `density`.
    #[serde(skip_serializing_if = "Option::is_none")]
    acceleration: Option<Quantity>,
    /// Such as "10 MPa/um". A positive one curls a cantilever away from the substrate.
    #[serde(skip_serializing_if = "Option::is_none")]
    stress_gradient: Option<Quantity>,
    /// A laminate, lowest layer first.
    #[serde(skip_serializing_if = "Option::is_none")]
    layers: Option<Vec<LayerRequest>>,
    /// Such as "2330 kg/m^3". With it, runs have inertia.
    #[serde(skip_serializing_if = "Option::is_none")]
    density: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gas: Option<GasRequest>,
    /// Whether the gas also loses pressure where it turns into and out of holes, and round free edges.
    #[serde(skip_serializing_if = "Option::is_none")]
    gas_losses: Option<bool>,
}

/// A film on the electrode.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Dielectric {
    thickness: Quantity,
    relative_permittivity: f64,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Layer)]
struct LayerRequest {
    thickness: Quantity,
    /// It needs this and `poisson_ratio`, or a `crystal`.
    #[serde(skip_serializing_if = "Option::is_none")]
    youngs_modulus: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -0.99, maximum = 0.5)]
    poisson_ratio: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    crystal: Option<Crystal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stress: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    density: Option<Quantity>,
    /// Makes it an insulator. Only layers below all conductors may have one.
    #[serde(skip_serializing_if = "Option::is_none")]
    relative_permittivity: Option<f64>,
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

    fn check(&self) -> Result<Layer, Refusal> {
        Ok(Layer {
            material: self.material()?,
            poisson_ratio: self.poisson_ratio,
            thickness: self.thickness.read_positive("thickness", &LENGTH)?,
            stress: or_zero(self.stress.as_ref(), "stress", &PRESSURE)?,
            density: optional_positive(self.density.as_ref(), "density", &DENSITY)?,
            permittivity: self
                .relative_permittivity
                .map(|given| require_positive("relative_permittivity", given))
                .transpose()?,
        })
    }
}

impl Dielectric {
    /// Its thickness, and its relative permittivity.
    fn check(&self) -> Result<[f64; 2], Refusal> {
        Ok([
            self.thickness.read_positive("thickness", &LENGTH)?,
            require_positive("relative_permittivity", self.relative_permittivity)?,
        ])
    }
}

impl DeviceRequest {
    pub fn check(&self) -> Result<Device, Refusal> {
        let (length_unit, layers) = (self.length_unit.read_unit("length_unit")?, self.layers()?);
        let section =
            Section::of(&layers, or_zero(self.stress_gradient.as_ref(), "stress_gradient", &STRESS_GRADIENT)?);
        let relative = require_positive("relative_permittivity", self.relative_permittivity.unwrap_or(1.0))?;
        let film = self
            .dielectric
            .as_ref()
            .map(Dielectric::check)
            .transpose()
            .map_err(|refusal| refusal.within("dielectric"))?;
        let insulators = layers.iter().filter_map(|layer| Some([layer.thickness, layer.permittivity?])).chain(film);
        let air_gap = self.gap.read_positive("gap", &LENGTH)?;
        let gap = air_gap + insulators.clone().map(|[thickness, own]| thickness * relative / own).sum::<f64>();
        let weight = match (or_zero(self.acceleration.as_ref(), "acceleration", &ACCELERATION)?, section.mass) {
            (0.0, _) => 0.0,
            (acceleration, Some(mass)) => acceleration * mass,
            (_, None) => {
                let message = "An acceleration acts on mass. Add a `density`, such as \"2330 kg/m^3\".";
                return Err(Refusal::new(message).within("acceleration"));
            }
        };
        let device = Device {
            length_unit,
            section,
            air_gap,
            gap,
            hidden_thickness: (air_gap + insulators.map(|[thickness, _]| thickness).sum::<f64>() - gap).abs(),
            permittivity: relative * VACUUM_PERMITTIVITY,
            damping: optional_positive(self.damping.as_ref(), "damping", &DAMPING)?,
            pressure: or_zero(self.pressure.as_ref(), "pressure", &PRESSURE)? + weight,
            gas: self.gas.as_ref().map(GasRequest::check).transpose().map_err(|refusal| refusal.within("gas"))?,
            stretches: self.stretching == Some(true),
            shears: self.shear == Some(true),
            has_gas_losses: self.gas_losses == Some(true),
            has_fringe: self.fringing == Some(true),
            is_laminate: self.layers.is_some(),
        };
        let scales = [
            device.epsilon_volts(),
            device.tension_per_force(),
            device.damping.unwrap_or(1.0),
            section.mass.unwrap_or(1.0),
            if device.shears { section.shear.determinant() } else { 1.0 },
            device.gas.map_or(1.0, |gas| gas.pressure / gas.viscosity),
        ];
        match scales.iter().all(|scale| (1e-100..1e100).contains(scale)) && section.moment.is_finite() {
            true => Ok(device),
            false => Err(Refusal::new("These quantities are far outside any real device. Check their units.")),
        }
    }

    fn layers(&self) -> Result<Vec<Layer>, Refusal> {
        let Some(layers) = &self.layers else { return Ok(vec![self.only_layer()?.check()?]) };
        let own = [
            ("thickness", self.thickness.is_some()),
            ("youngs_modulus", self.youngs_modulus.is_some()),
            ("poisson_ratio", self.poisson_ratio.is_some()),
            ("crystal", self.crystal.is_some()),
            ("stress", self.stress.is_some()),
            ("density", self.density.is_some()),
        ];
        if let Some((field, _)) = own.into_iter().find(|(_, is_given)| *is_given) {
            return Err(Refusal::new(format!("Each of `layers` has its own `{field}`. Remove this one.")).within(field));
        }
        check_stack(layers).map_err(|refusal| refusal.within("layers"))
    }

    fn only_layer(&self) -> Result<LayerRequest, Refusal> {
        let missing = || Refusal::new("`thickness` is missing. Add it, or give `layers`.").within("thickness");
        Ok(LayerRequest {
            youngs_modulus: self.youngs_modulus.clone(),
            poisson_ratio: self.poisson_ratio,
            crystal: self.crystal.clone(),
            thickness: self.thickness.clone().ok_or_else(missing)?,
            stress: self.stress.clone(),
            density: self.density.clone(),
            relative_permittivity: None,
        })
    }

    pub fn is_damped(&self) -> bool {
        self.damping.is_some() || self.gas.is_some()
    }

    pub fn has_seconds(&self) -> bool {
        self.is_damped() || self.density.is_some() || self.layers.iter().flatten().any(|layer| layer.density.is_some())
    }

    /// The field that makes a run need real edges.
    pub fn dynamic_field(&self, device: &Device) -> Option<&'static str> {
        let of_mass = if self.layers.is_some() { "layers" } else { "density" };
        device.gas.map(|_| "gas").or(device.section.mass.map(|_| of_mass))
    }

    /// The first field that is set, of those that need real edges; or with `is_paper`, that the paper's method lacks.
    pub fn field_beyond_navier(&self, device: &Device, is_paper: bool) -> Option<&'static str> {
        let fields = [
            ("stretching", device.stretches),
            ("shear", device.shears),
            ("crystal", self.crystal.is_some()),
            ("layers", self.layers.iter().flatten().any(|layer| layer.crystal.is_some())),
            ("fringing", device.has_fringe),
            ("stress_gradient", self.stress_gradient.is_some() && device.section.moment != 0.0),
            ("layers", device.section.moment != 0.0),
            ("dielectric", is_paper && self.dielectric.is_some()),
            ("layers", is_paper && device.gap > device.air_gap),
            ("pressure", is_paper && self.pressure.is_some() && device.pressure != 0.0),
            ("acceleration", is_paper && device.pressure != 0.0),
        ];
        fields.into_iter().find_map(|(field, is_set)| is_set.then_some(field))
    }
}

fn check_stack(layers: &[LayerRequest]) -> Result<Vec<Layer>, Refusal> {
    if !(1..=MOST_LAYERS).contains(&layers.len()) {
        return Err(Refusal::new(format!("There are {} layers. Give 1 to {MOST_LAYERS}.", layers.len())));
    }
    let checked =
        layers.iter().enumerate().map(|(index, layer)| layer.check().map_err(|refusal| refusal.within(index)));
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
