//! A device as users write it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Device;
use super::dimensions::{ACCELERATION, DAMPING, ELECTRIC_FIELD, LENGTH, PRESSURE, STRESS_GRADIENT, WORK_PER_AREA};
use super::gas::GasRequest;
use super::layers::{LayerRequest, check_stack};
use super::material::Crystal;
use super::medium::MediumRequest;
use super::quantity::{Quantity, optional_positive, or_zero, zero_or_more};
use super::regions::RegionRequest;
use super::section::{Layer, Section};
use super::temperature::Warming;
use crate::refusal::{require_positive, require_within};
use crate::shapes::Regions;
use crate::{Refusal, limits};

/// In farads a metre (CODATA 2022).
pub const VACUUM_PERMITTIVITY: f64 = 8.854_187_818_8e-12;
/// Of a region to the plate. A whole wafer on a thin film is within these, and beyond them rounding would show.
const RIGIDITY_RATIOS: std::ops::RangeInclusive<f64> = 1e-9..=1e9;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    medium: Option<MediumRequest>,
    /// Of all losses but the gas's and `damping`, such as those in the anchors and the material. It needs a `density`.
    #[serde(skip_serializing_if = "Option::is_none")]
    quality_factor: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    regions: Option<Vec<RegionRequest>>,
    /// Such as "85 degC". It needs `thermal_expansion` and `substrate_expansion`.
    #[serde(skip_serializing_if = "Option::is_none")]
    temperature: Option<Quantity>,
    /// At which the stresses that are given hold; "20 degC" by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    reference_temperature: Option<Quantity>,
    /// Such as "14.2 ppm/K".
    #[serde(skip_serializing_if = "Option::is_none")]
    thermal_expansion: Option<Quantity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    substrate_expansion: Option<Quantity>,
    /// The work of parting the plate from the substrate, such as "1 mJ/m^2".
    #[serde(skip_serializing_if = "Option::is_none")]
    adhesion: Option<Quantity>,
}

/// A film on the electrode.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Dielectric {
    thickness: Quantity,
    relative_permittivity: f64,
    /// The air that is left under a landed plate, such as "20 nm". It is a part of the `gap`.
    #[serde(skip_serializing_if = "Option::is_none")]
    roughness: Option<Quantity>,
    /// A field past this is warned of; "10 MV/cm" by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    breakdown: Option<Quantity>,
}

impl Dielectric {
    /// Its thickness, and its relative permittivity.
    fn check(&self) -> Result<[f64; 2], Refusal> {
        Ok([
            self.thickness.read_positive("thickness", &LENGTH)?,
            require_positive("relative_permittivity", self.relative_permittivity)?,
        ])
    }

    fn roughness(&self, air_gap: f64) -> Result<f64, Refusal> {
        match or_zero(self.roughness.as_ref(), "roughness", &LENGTH)? {
            roughness if (0.0..air_gap / 2.0).contains(&roughness) => Ok(roughness),
            _ => Err(Refusal::new("Give a `roughness` from 0 up to half the gap.").within("roughness")),
        }
    }
}

impl DeviceRequest {
    pub fn check(&self) -> Result<Device, Refusal> {
        let length_unit = self.length_unit.read_unit("length_unit")?;
        let warming = Warming::of(
            [&self.temperature, &self.reference_temperature, &self.substrate_expansion].map(Option::as_ref),
        )?;
        let layers = self.layers(warming)?;
        let gradient = or_zero(self.stress_gradient.as_ref(), "stress_gradient", &STRESS_GRADIENT)?;
        let of_regions = self.layers_of_regions(&layers, warming).map_err(|refusal| refusal.within("regions"))?;
        let section = Section::of(&layers, gradient);
        let relative = require_positive("relative_permittivity", self.relative_permittivity.unwrap_or(1.0))?;
        let film = self
            .dielectric
            .as_ref()
            .map(Dielectric::check)
            .transpose()
            .map_err(|refusal| refusal.within("dielectric"))?;
        let insulators = layers.iter().filter_map(Layer::as_insulator).chain(film);
        let air_gap = self.gap.read_positive("gap", &LENGTH)?;
        let gap = air_gap + insulators.clone().map(|[thickness, own]| thickness * relative / own).sum::<f64>();
        let roughness = self.dielectric.as_ref().map_or(Ok(0.0), |film| film.roughness(air_gap));
        let acceleration = or_zero(self.acceleration.as_ref(), "acceleration", &ACCELERATION)?;
        let needs_mass = [
            ("acceleration", "An acceleration", acceleration != 0.0),
            ("quality_factor", "A quality factor", self.quality_factor.is_some()),
            ("medium", "A medium", self.medium.is_some()),
        ];
        if let Some((field, noun, _)) = needs_mass.iter().find(|(.., is_given)| *is_given && section.mass.is_none()) {
            return Err(
                Refusal::new(format!("{noun} acts on mass. Add a `density`, such as \"2330 kg/m^3\".")).within(field)
            );
        }
        let breakdown = self.dielectric.as_ref().and_then(|film| film.breakdown.as_ref());
        let device = Device {
            length_unit,
            section,
            regions: of_regions.iter().map(|layers| Section::of(layers, gradient)).collect(),
            films: [layers.clone()].into_iter().chain(of_regions).collect(),
            coating: film.map(|[thickness, own]| [thickness, thickness * relative / own]),
            adhesion: zero_or_more(self.adhesion.as_ref(), "adhesion", &WORK_PER_AREA)?,
            air_gap,
            roughness: roughness.map_err(|refusal| refusal.within("dielectric"))?,
            gap,
            insulated_share: insulators.clone().map(|[_, own]| relative / own).reduce(f64::max),
            breakdown: optional_positive(breakdown, "breakdown", &ELECTRIC_FIELD)
                .map_err(|refusal| refusal.within("dielectric"))?,
            medium: self
                .medium
                .as_ref()
                .map(MediumRequest::check)
                .transpose()
                .map_err(|refusal| refusal.within("medium"))?,
            hidden_thickness: (air_gap + insulators.map(|[thickness, _]| thickness).sum::<f64>() - gap).abs(),
            permittivity: relative * VACUUM_PERMITTIVITY,
            damping: optional_positive(self.damping.as_ref(), "damping", &DAMPING)?,
            pressure: or_zero(self.pressure.as_ref(), "pressure", &PRESSURE)?,
            acceleration,
            quality_factor: self
                .quality_factor
                .map(|given| require_within("quality_factor", given, limits::QUALITY_FACTOR))
                .transpose()?,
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
        let is_alike = |other: &Section| {
            RIGIDITY_RATIOS.contains(&(other.rigidity / section.rigidity)) && other.moment.is_finite()
        };
        if let Some(index) = device.regions.iter().position(|other| !is_alike(other)) {
            let message = "This region is over a billion times stiffer or softer than the plate. Check its units.";
            return Err(Refusal::new(message).within(index).within("regions"));
        }
        match scales.iter().all(|scale| (1e-100..1e100).contains(scale)) && section.moment.is_finite() {
            true => Ok(device),
            false => Err(Refusal::new("These quantities are far outside any real device. Check their units.")),
        }
    }

    pub fn length_unit(&self) -> &str {
        self.length_unit.text().trim()
    }

    pub fn regions(&self) -> &[RegionRequest] {
        self.regions.as_deref().unwrap_or_default()
    }

    pub fn shapes_mut(&mut self) -> impl Iterator<Item = &mut Regions> {
        self.regions.iter_mut().flatten().map(|given| &mut given.region)
    }

    fn layers_of_regions(&self, own: &[Layer], warming: Option<Warming>) -> Result<Vec<Vec<Layer>>, Refusal> {
        if self.regions().len() > limits::REGIONS {
            let (count, most) = (self.regions().len(), limits::REGIONS);
            return Err(Refusal::new(format!(
                "There are {count} regions. Keep at most {most}, or give one several shapes."
            )));
        }
        let only = self.layers.is_none().then(|| self.only_layer()).transpose()?;
        let check = |(index, region): (usize, &RegionRequest)| {
            region.check(own, only.as_ref(), warming).map_err(|refusal| refusal.within(index))
        };
        self.regions().iter().enumerate().map(check).collect()
    }

    fn layers(&self, warming: Option<Warming>) -> Result<Vec<Layer>, Refusal> {
        let Some(layers) = &self.layers else { return Ok(vec![self.only_layer()?.check(warming)?]) };
        let own = [
            ("thickness", self.thickness.is_some()),
            ("youngs_modulus", self.youngs_modulus.is_some()),
            ("poisson_ratio", self.poisson_ratio.is_some()),
            ("crystal", self.crystal.is_some()),
            ("stress", self.stress.is_some()),
            ("density", self.density.is_some()),
            ("thermal_expansion", self.thermal_expansion.is_some()),
        ];
        if let Some((field, _)) = own.into_iter().find(|(_, is_given)| *is_given) {
            return Err(Refusal::new(format!("Each of `layers` has its own `{field}`. Remove this one.")).within(field));
        }
        check_stack(layers, warming).map_err(|refusal| refusal.within("layers"))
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
            thermal_expansion: self.thermal_expansion.clone(),
        })
    }

    pub fn is_damped(&self) -> bool {
        self.damping.is_some() || self.gas.is_some() || self.medium.is_some() || self.quality_factor.is_some()
    }

    pub fn has_adhesion(&self) -> bool {
        self.adhesion.is_some()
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
            ("regions", !device.regions.is_empty()),
            ("crystal", self.crystal.is_some()),
            ("layers", self.layers.iter().flatten().any(|layer| layer.crystal.is_some())),
            ("fringing", device.has_fringe),
            ("stress_gradient", self.stress_gradient.is_some() && device.section.moment != 0.0),
            ("layers", device.section.moment != 0.0),
            ("dielectric", is_paper && self.dielectric.is_some()),
            ("layers", is_paper && device.gap > device.air_gap),
            ("pressure", is_paper && device.pressure != 0.0),
            ("acceleration", is_paper && device.acceleration != 0.0),
        ];
        fields.into_iter().find_map(|(field, is_set)| is_set.then_some(field))
    }
}
