//! The section of each region as the solver takes it, on a plate whose unit of length is `scale` metres.

use super::dimensions::LENGTH;
use super::quantity::Quantity;
use super::scaling::{Device, StepSize};
use super::section::Section;
use crate::Refusal;
use crate::refusal::rounded;
use numerics::analyses::step_support;
use numerics::model::{self, DrivenLoad, Elasticity, Model};

/// In thicknesses. A wafer under the thinnest film is within this.
const SUPPORT_SIZES: std::ops::RangeInclusive<f64> = 1e-2..=1e5;
/// Of the thickness. A lower step gives less than a thousandth of a thickness of plate does.
const LEAST_STEP: f64 = 1.02;

impl Device {
    /// The plate's own comes first.
    pub(super) fn sections(&self) -> impl Iterator<Item = &Section> {
        [&self.section].into_iter().chain(&self.regions)
    }

    pub(super) fn section_of(&self, region: usize) -> &Section {
        region.checked_sub(1).map_or(&self.section, |index| &self.regions[index])
    }

    /// That whose residual force the others' are shares of. Any in compression comes first, since that may buckle.
    pub(super) fn most_stressed(&self) -> &Section {
        let rank = |section: &Section| if section.force < 0.0 { (1, -section.force) } else { (0, section.force) };
        self.sections()
            .reduce(|most, other| if rank(other) > rank(most) { other } else { most })
            .expect("it has its own")
    }

    pub(super) fn scaled_sections(&self, scale: f64, support: Option<StepSize>) -> Vec<model::Section> {
        let (own, force) = (&self.section, self.most_stressed().force);
        let scaled = |section: &Section| model::Section {
            elasticity: Elasticity {
                support: support.map(|size| self.support_stiffness(section, size, scale)),
                ..self.elasticity(section, scale, self.shears)
            },
            thickness: section.thickness / own.thickness,
            mass: section.mass.zip(own.mass).map_or(1.0, |(mass, own)| mass / own),
            tension: if force == 0.0 { 1.0 } else { section.force / force },
            offset: (section.neutral_height - own.neutral_height) / self.gap,
            pressure: self.steady_pressure(section, None, scale),
            moment: section.moment * scale.powi(2) / (own.rigidity * self.gap),
            faces: section.faces(own.rigidity / (own.membrane_stiffness * scale * scale), self.gap / (scale * scale)),
            steps: self.sections().map(|other| self.step_stiffness(section, other, scale)).collect(),
        };
        self.sections().map(scaled).collect()
    }

    /// With its electrodes held at `voltage`, and λ as this `load`, in place of the device's own.
    pub fn driving(&self, model: &Model, load: DrivenLoad, voltage: f64) -> Model {
        let (scale, area) = (self.scale(&model.plate), model.plate.frame().scale.powi(2));
        model.driving(load, self.drive_at(voltage) * area).with_sections(|region, section| {
            section.pressure = self.steady_pressure(self.section_of(region), Some(load), scale);
        })
    }

    /// Without the load that a question drives in its place.
    fn steady_pressure(&self, section: &Section, driven: Option<DrivenLoad>, scale: f64) -> f64 {
        let loads = [
            (DrivenLoad::Pressure, self.pressure),
            (DrivenLoad::Weight, self.acceleration * section.mass.unwrap_or(0.0)),
        ];
        let pascals: f64 =
            loads.into_iter().filter(|(load, _)| Some(*load) != driven).map(|(_, pascals)| pascals).sum();
        pascals * scale.powi(4) / (self.section.rigidity * self.gap)
    }

    /// On rigid supports.
    pub(super) fn elasticity(&self, section: &Section, scale: f64, shears: bool) -> Elasticity {
        let gyration = section.mass.filter(|_| shears).map_or(0.0, |mass| section.rotary_inertia / mass);
        Elasticity {
            bending: section.bending / self.section.rigidity,
            membrane: section.membrane / self.section.membrane_stiffness,
            shear: shears.then(|| section.shear * scale.powi(2) / self.section.rigidity),
            rotary_inertia: gyration / scale.powi(2),
            support: None,
        }
    }

    /// In metres.
    pub fn size_of_support(&self, size: &Quantity, field: &str) -> Result<f64, Refusal> {
        let metres = size.read_positive(field, &LENGTH)?;
        let ratio = metres / self.section.thickness;
        let message =
            format!("The support's {field} is {} times the plate's thickness. Check its unit.", rounded(ratio, 2));
        if SUPPORT_SIZES.contains(&ratio) { Ok(metres) } else { Err(Refusal::new(message).within(field)) }
    }

    pub(super) fn support_stiffness(&self, section: &Section, size: StepSize, scale: f64) -> f64 {
        let [height, length] = size.map(|metres| metres / section.thickness);
        self.stiffness_of(section, step_support::equivalent_length(height, length, section.poisson_ratio), scale)
    }

    /// A step gives over about a thickness, as shear does, so a thin plate's model leaves both out.
    fn step_stiffness(&self, section: &Section, beyond: &Section, scale: f64) -> Option<f64> {
        let ratio = beyond.thickness / section.thickness;
        (self.shears && ratio > LEAST_STEP)
            .then(|| self.stiffness_of(section, step_support::length_of_step(ratio, section.poisson_ratio), scale))
    }

    /// Of a strip of this `section` that is so many `thicknesses` long.
    fn stiffness_of(&self, section: &Section, thicknesses: f64, scale: f64) -> f64 {
        section.rigidity / self.section.rigidity * scale / (thicknesses * section.thickness)
    }
}
