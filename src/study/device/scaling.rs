//! The scaling between a device's volts and seconds and the model's ε and time.
//!
//! With the rigidity D, the gap g as the field sees it, and the length unit L: ε² = 2 D g³ / (ε₀ ε_r V² L⁴). A residual
//! force N gives the tension N L² / D, and a damping coefficient c the unit of time 2 c g³ / (ε₀ ε_r V²).

use std::sync::Arc;

/// The height and the length of a support, in metres.
pub type StepSize = [f64; 2];

use super::driven::Driven;
use super::quantity::Quantity;
use super::section::{Layer, Section};
use super::{dimensions, gas, medium, quantity};
use crate::Refusal;
use crate::refusal::rounded;
use crate::warning::Warning;
use numerics::analyses::{Buckling, buckling};
use numerics::geometry::Plate;
use numerics::model::fringing::{self, Conductor};
use numerics::model::{Ceiling, Electrode, Gas, Medium, Model, Motion};

/// Enough to keep a voltage as it was written, through ε and back.
const DIGITS: usize = 12;
/// Of the tension on the normalised plate. Beyond it the layer at the edge is too thin to mesh.
const LARGEST_TENSION: f64 = 1e7;
/// Of the gap above the plate to that below.
const GAP_RATIOS: std::ops::RangeInclusive<f64> = 0.05..=100.0;

/// In SI units.
#[derive(Debug, Clone)]
pub struct Device {
    pub(super) length_unit: f64,
    pub(super) section: Section,
    /// Those of its regions.
    pub(super) regions: Vec<Section>,
    /// The layers of each section, the plate's own first.
    pub(super) films: Vec<Vec<Layer>>,
    /// The thickness of the dielectric on each electrode, and that which the field sees.
    pub(super) coating: Option<[f64; 2]>,
    /// Of the field in the air: that in the insulator which has the most.
    pub(super) insulated_share: Option<f64>,
    pub(super) breakdown: Option<f64>,
    pub(super) adhesion: f64,
    pub(super) air_gap: f64,
    /// The part of that which is left at contact.
    pub(super) roughness: f64,
    /// As the field sees it: the air, and each dielectric's thickness over its permittivity.
    pub(super) gap: f64,
    /// What that leaves out of the distance between the conductors.
    pub(super) hidden_thickness: f64,
    pub(super) permittivity: f64,
    pub(super) damping: Option<f64>,
    pub(super) gas: Option<gas::Gas>,
    pub(super) medium: Option<medium::Medium>,
    pub quality_factor: Option<f64>,
    pub(super) pressure: f64,
    pub(super) acceleration: f64,
    pub(super) stretches: bool,
    pub(super) shears: bool,
    pub(super) has_gas_losses: bool,
    pub has_fringe: bool,
    pub(super) is_laminate: bool,
}

impl Device {
    /// ε times the voltage.
    pub(super) fn epsilon_volts(&self) -> f64 {
        (2.0 * self.section.rigidity * self.gap.powi(3) / self.permittivity).sqrt() / self.length_unit.powi(2)
    }

    pub(super) fn tension_per_force(&self) -> f64 {
        self.length_unit.powi(2) / self.section.rigidity
    }

    /// In metres, the unit of length on the normalised plate.
    pub(super) fn scale(&self, plate: &Plate) -> f64 {
        plate.frame().scale * self.length_unit
    }

    pub(super) fn stretching_modulus(&self) -> f64 {
        self.section.membrane_stiffness * self.gap.powi(2) / self.section.rigidity
    }

    pub fn metres_per_length_unit(&self) -> f64 {
        self.length_unit
    }

    /// Of the plate's own section, in the user's unit of length.
    pub fn thickness(&self) -> f64 {
        self.section.thickness / self.length_unit
    }

    pub fn has_mass(&self) -> bool {
        self.section.mass.is_some()
    }

    pub fn poisson_ratio(&self) -> f64 {
        self.section.poisson_ratio
    }

    pub fn epsilon(&self, voltage: f64) -> f64 {
        self.epsilon_volts() / voltage
    }

    pub fn voltage(&self, epsilon: f64) -> f64 {
        rounded(self.epsilon_volts() / epsilon, DIGITS)
    }

    /// The parallel-plate capacitance of an area in the user's units, in farads.
    pub fn capacitance(&self, area: f64) -> f64 {
        self.permittivity * area * self.length_unit.powi(2) / self.gap
    }

    /// From the root of λ, with the voltage's sign.
    pub fn volts_at(&self, drive: f64) -> f64 {
        rounded(self.epsilon_volts() * drive, DIGITS)
    }

    /// A force of the solver's, in newtons.
    pub fn newtons(&self, force: f64) -> f64 {
        force * self.section.rigidity * self.gap / self.length_unit.powi(2)
    }

    /// The same the other way, for the normalised `plate`.
    pub fn pull_of(&self, adhesion: Option<&Quantity>, plate: &Plate) -> Result<f64, Refusal> {
        Ok(quantity::zero_or_more(adhesion, "adhesion", &dimensions::FORCE)? * plate.frame().scale.powi(2)
            / self.newtons(1.0))
    }

    /// The root of λ, with the voltage's sign.
    pub fn drive_at(&self, voltage: f64) -> f64 {
        voltage / self.epsilon_volts()
    }

    /// In the user's units of length: λ for a volt squared, a pascal, or a metre a second squared on the plate's own section.
    pub fn lambda_per_unit(&self, load: Driven) -> f64 {
        let per_pascal = self.length_unit.powi(4) / (self.section.rigidity * self.gap);
        match load {
            Driven::Voltage => self.epsilon_volts().powi(-2),
            Driven::Pressure => per_pascal,
            Driven::Acceleration => per_pascal * self.section.mass.unwrap_or(0.0),
        }
    }

    /// Of an electrode over the plate, beyond this `air`, or as much as there is below.
    pub fn ceiling(&self, air: Option<&Quantity>) -> Result<Ceiling, Refusal> {
        /// A plate between two equal pulls would have no way to go. This lets it lean to the substrate, and moves its
        /// pull-in by the power ⅔ of itself.
        const LEAN: f64 = 1e-7;
        let air = quantity::optional_positive(air, "gap", &dimensions::LENGTH)?.unwrap_or(self.air_gap);
        if !GAP_RATIOS.contains(&(air / self.air_gap)) || air < 2.0 * self.roughness {
            let message =
                format!("This gap is {} times the one below. Check its unit.", rounded(air / self.air_gap, 2));
            return Err(Refusal::new(message).within("gap"));
        }
        let coating = self.coating.map_or(0.0, |[_, seen]| seen);
        Ok(Ceiling {
            flat: (1.0 + LEAN) * (air + coating) / self.gap,
            at_contact: (coating + self.roughness) / self.gap,
        })
    }

    /// The solver's u on a stop of this `height`.
    pub fn level_of(&self, height: &Quantity) -> Result<f64, Refusal> {
        let metres = height.read_positive("height", &dimensions::LENGTH)?;
        if metres >= self.air_gap * (1.0 - 1e-9) {
            let [height, gap] = [metres, self.air_gap].map(|size| rounded(size * 1e6, 4));
            let message = format!("A stop of {height} µm fills the gap of {gap} µm, and would be an anchor. Lower it.");
            return Err(Refusal::new(message).within("height"));
        }
        Ok((metres - self.air_gap) / self.gap)
    }

    /// The least -u under a stop that lies this `height` above the plate.
    pub fn level_above(&self, height: &Quantity) -> Result<f64, Refusal> {
        Ok(-height.read_positive("height", &dimensions::LENGTH)? / self.gap)
    }

    /// What turns the solver's u into the one that is -1 at contact.
    pub fn air_gaps_per_gap(&self) -> f64 {
        self.gap / (self.air_gap - self.roughness)
    }

    /// As far as the plate can close it, in the user's unit of length.
    pub fn air_gap(&self) -> f64 {
        (self.air_gap - self.roughness) / self.length_unit
    }

    /// The plate with this device's stresses and loads, but not yet its fringe; and a warning if it buckles.
    pub fn model(
        &self,
        model: Model,
        support: Option<StepSize>,
        max_triangles: usize,
    ) -> Result<(Model, Option<Warning>), Refusal> {
        let scale = self.scale(&model.plate);
        let model = Model {
            sections: self.scaled_sections(scale, support).into(),
            membrane_stiffness: self.stretching_modulus(),
            ..model.with_tension(self.most_stressed().force * self.tension_per_force())
        };
        let buckled = self.check_stress(&model, max_triangles);
        let buckled = buckled
            .map_err(|message| Refusal::new(message).within(if self.is_laminate { "layers" } else { "stress" }))?;
        let model = Model {
            floor: 1.0 - (self.air_gap - self.roughness) / self.gap,
            roughness: self.roughness / self.gap,
            adhesion: self.adhesion * scale.powi(4) / (self.section.rigidity * self.gap.powi(2)),
            stretches: self.stretches,
            motion: self.motion(scale),
            thickness: self.section.thickness / scale,
            ..model
        };
        Ok((model, buckled))
    }

    /// For a plate whose unit of length is `scale` metres.
    pub(super) fn motion(&self, scale: f64) -> Motion {
        let per_pressure = scale.powi(4) / self.section.rigidity;
        let gas = self.gas.map(|gas| Gas {
            pressure: gas.pressure * per_pressure / self.gap,
            diffusivity: gas.pressure * (self.gap / scale).powi(2) / (12.0 * gas.viscosity),
            mean_free_path: gas.mean_free_path / self.gap,
            gap: self.gap / scale,
            thickness: self.section.thickness / scale,
            has_losses: self.has_gas_losses,
        });
        let [mass, damping] = [self.section.mass, self.damping].map(|given| given.unwrap_or(0.0) * per_pressure);
        let medium = self.medium.zip(self.section.mass).map(|(medium, mass)| Medium {
            density: medium.density * scale / mass,
            sound_speed: medium.sound_speed / scale,
        });
        Motion { mass, damping, gas, medium }
    }

    /// A deflection of the solver's.
    pub fn metres(&self, u: f64) -> f64 {
        u * self.gap
    }

    fn check_stress(&self, model: &Model, max_triangles: usize) -> Result<Option<Warning>, String> {
        let Section { force, thickness, .. } = *self.most_stressed();
        let tension = force * self.tension_per_force();
        let megapascals = |tension: f64, digits| rounded(tension / self.tension_per_force() / thickness / 1e6, digits);
        if model.tension > LARGEST_TENSION {
            let most = megapascals(tension * LARGEST_TENSION / model.tension, 3);
            return Err(format!(
                "This stress makes the plate a membrane, which is not modelled. Give at most {most} MPa."
            ));
        }
        let found = if tension < 0.0 { buckling(model, tension, max_triangles) } else { Ok(None) };
        let found = found.map_err(|error| format!("The plate cannot be checked for buckling: {error}."))?;
        let Some(Buckling { tension: limit, error }) =
            found.filter(|found| tension <= found.tension * (1.0 - found.error))
        else {
            return Ok(None);
        };
        let finding = format!(
            "stress of {} MPa {} this plate, whose buckling stress is {} MPa, give or take {}%",
            megapascals(tension, 4),
            if tension <= limit { "buckles" } else { "may buckle" },
            megapascals(limit, 4),
            rounded(100.0 * error, 1)
        );
        match self.stretches {
            false => Err(format!(
                "A {finding}. Lower the compression, make the plate thicker or smaller, or set `stretching`."
            )),
            true => Ok(Some(Warning::new(
                "buckled",
                format!(
                    "a {finding}. It was taken to buckle the way that its pressure or curl leans, and otherwise towards \
                     the substrate; a real one may go the other way"
                ),
            ))),
        }
    }

    /// The `model`'s electrodes, each with its fringe.
    pub fn fringe(&self, model: &Model, drawn: &Plate, rays: usize) -> Arc<[Electrode]> {
        let [gap, thickness, hidden_thickness] = [self.gap, self.section.conductor_thickness, self.hidden_thickness]
            .map(|size| size / self.scale(&model.plate));
        let fringed = |electrode: &Electrode| {
            let conductor = Conductor { gap, thickness, hidden_thickness };
            let fringe = fringing::points(model, electrode.region.as_deref(), drawn, conductor, rays).into();
            Electrode { fringe, ..electrode.clone() }
        };
        model.electrodes.iter().map(fringed).collect()
    }
}
