//! A plate with its material, loads and obstacles. All is on the normalised plate, with a bending stiffness of 1.
//!
//! u is in units of the gap that the field sees: the air, and any dielectric's thickness over its permittivity. So
//! the load keeps its law, and a dielectric only raises the floor.

use std::sync::Arc;

use super::{Elasticity, Electrode, Motion, Section, Stop};
use crate::geometry::{Curve, Plate, Point, Region, Support};
use crate::run::STOP_GAP;

/// Of T ε, the tension's weight against bending over one layer width.
const NEGLIGIBLE_TENSION: f64 = 0.1;

#[derive(Debug, Clone)]
pub struct Model {
    pub plate: Arc<Plate>,
    /// One for each region of the plate.
    pub sections: Arc<[Section]>,
    /// T, of the residual stress, which adds -T Δu to Δ²u where every edge is held.
    pub tension: f64,
    /// What stands in for stretching in the stiffness K that is factorised, and in the mesh's design. It is no part
    /// of the equation.
    pub borrowed_tension: f64,
    /// β, the stiffness in the plane: 12 (gap / thickness)² for one layer.
    pub membrane_stiffness: f64,
    pub stretches: bool,
    pub electrodes: Arc<[Electrode]>,
    /// The sign of the drive, which λ does not have. Only a bias or a driven load makes it matter.
    pub polarity: f64,
    /// The gap 1 + u at contact.
    pub floor: f64,
    /// The part of that which is air, between the peaks of a rough dielectric.
    pub roughness: f64,
    /// The work of parting a unit area from the substrate.
    pub adhesion: f64,
    pub stops: Arc<[Stop]>,
    pub motion: Motion,
    /// Of the plate's own section, on the normalised plate. Zero without a material.
    pub thickness: f64,
    /// If there is one, λ is that load, and each electrode is at its bias.
    pub driven_load: Option<DrivenLoad>,
}

/// A load that is λ on the plate's own section, and acts towards the substrate if its polarity is positive.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DrivenLoad {
    Pressure,
    Weight,
}

impl From<Plate> for Model {
    /// The paper's model: bending and the load alone.
    fn from(plate: Plate) -> Self {
        Self {
            plate: Arc::new(plate),
            sections: [Elasticity::isotropic(0.0).into()].into(),
            tension: 0.0,
            borrowed_tension: 0.0,
            membrane_stiffness: 0.0,
            stretches: false,
            electrodes: [Electrode::default()].into(),
            polarity: 1.0,
            adhesion: 0.0,
            floor: 0.0,
            roughness: 0.0,
            stops: Arc::default(),
            motion: Motion::default(),
            thickness: 0.0,
            driven_load: None,
        }
    }
}

impl Model {
    /// The same material and loads within other edges.
    pub fn on(&self, plate: Plate) -> Self {
        Self { plate: Arc::new(plate), ..self.clone() }
    }

    pub fn with_poisson_ratio(self, poisson_ratio: f64) -> Self {
        self.with_sections(|_, section| section.elasticity = Elasticity::isotropic(poisson_ratio))
    }

    /// `change` is given each region and its section.
    pub fn with_sections(&self, change: impl Fn(usize, &mut Section)) -> Self {
        let mut sections = self.sections.to_vec();
        sections.iter_mut().enumerate().for_each(|(region, section)| change(region, section));
        Self { sections: sections.into(), ..self.clone() }
    }

    /// That of the plate's own section.
    pub fn elasticity(&self) -> &Elasticity {
        &self.sections[0].elasticity
    }

    pub fn section_at(&self, point: Point) -> &Section {
        &self.sections[self.plate.division.region_at(point)]
    }

    pub fn has_regions(&self) -> bool {
        self.sections.len() > 1
    }

    /// Whether its neutral plane has steps, which couple bending and stretching.
    pub fn has_offsets(&self) -> bool {
        self.sections.iter().any(|section| section.offset != 0.0)
    }

    /// Whether its residual stress moves the plate in the plane.
    pub fn relaxes(&self) -> bool {
        // The free edges of a Navier plate are mirrors, across which the stress goes on.
        !self.plate.has(Support::Navier) && (self.plate.has(Support::Free) || self.has_regions())
    }

    /// The chains are in the user's coordinates, with the load on their left.
    pub fn with_electrode(self, chains: &[Vec<Curve>]) -> Self {
        let region = Some(Arc::new(Region::new(&self.plate.frame().normalise_chains(chains))));
        Self { electrodes: [Electrode { region, ..Electrode::default() }].into(), ..self }
    }

    /// None if the load acts everywhere.
    pub fn electrode_regions(&self) -> impl Iterator<Item = &Region> {
        self.electrodes.iter().filter_map(|electrode| electrode.region.as_deref())
    }

    pub fn is_loaded_everywhere(&self) -> bool {
        self.electrode_regions().next().is_none()
    }

    /// Whether each electrode lies below, and is at the question's own voltage.
    pub fn has_plain_drive(&self) -> bool {
        self.electrodes.iter().all(|electrode| electrode.acts_as(&Electrode::default()))
    }

    pub fn is_biased(&self) -> bool {
        self.electrodes.iter().any(|electrode| electrode.bias != 0.0)
    }

    pub fn has_electrode_above(&self) -> bool {
        self.electrodes.iter().any(|electrode| electrode.above.is_some())
    }

    pub fn has_fringe(&self) -> bool {
        self.electrodes.iter().any(|electrode| !electrode.fringe.is_empty())
    }

    /// The square of each electrode's voltage.
    pub fn loads(&self, lambda: f64) -> Vec<f64> {
        let drive = self.polarity * lambda.max(0.0).sqrt();
        self.electrodes.iter().map(|electrode| electrode.voltage(drive).powi(2)).collect()
    }

    pub fn greatest_load(&self, lambda: f64) -> f64 {
        self.loads(lambda).into_iter().fold(self.driven_pressure(lambda).abs(), f64::max)
    }

    /// That of any driven load, on the plate's own section.
    pub fn driven_pressure(&self, lambda: f64) -> f64 {
        self.driven_load.map_or(0.0, |_| self.polarity * lambda)
    }

    /// With the electrodes held where this `drive` puts them, on the normalised plate.
    pub fn driving(&self, load: DrivenLoad, drive: f64) -> Self {
        let held = |own: &Electrode| Electrode { bias: own.voltage(drive), drive: 0.0, ..own.clone() };
        Self { electrodes: self.electrodes.iter().map(held).collect(), driven_load: Some(load), ..self.clone() }
    }

    pub fn has_adhesion(&self) -> bool {
        self.adhesion > 0.0 || self.stops.iter().any(|stop| stop.adhesion > 0.0)
    }

    /// For T in the user's units.
    pub fn with_tension(self, tension: f64) -> Self {
        Self { tension: tension * self.plate.frame().scale.powi(2), ..self }
    }

    /// That which K holds.
    pub fn working_tension(&self) -> f64 {
        self.tension + self.borrowed_tension
    }

    pub fn with_working_tension(&self, tension: f64) -> Self {
        Self { borrowed_tension: tension - self.tension, ..self.clone() }
    }

    pub fn has_steady_load(&self) -> bool {
        let is_loaded = |section: &Section| section.pressure != 0.0 || section.moment != 0.0;
        self.sections.iter().any(is_loaded) || (self.tension != 0.0 && self.has_offsets())
    }

    /// By a compression that K does not hold.
    pub fn may_buckle(&self) -> bool {
        let may_wrinkle = self.working_tension() == 0.0 && self.tension > 0.0;
        self.stretches && (self.tension < 0.0 || may_wrinkle)
    }

    /// Before any voltage.
    pub fn may_rest_bent(&self) -> bool {
        self.has_steady_load() || self.may_buckle() || self.is_biased()
    }

    /// Under the flat plate.
    pub fn air_gap(&self) -> f64 {
        1.0 - self.floor + self.roughness
    }

    /// The gap at which a run stops.
    pub fn stop_gap(&self) -> f64 {
        self.floor + STOP_GAP * (1.0 - self.floor)
    }

    /// What puts its physics outside the skeleton theory, at an ε in the user's units.
    pub fn beyond_the_theory(&self, epsilon: f64) -> Option<&'static str> {
        let has_extras = self.floor > 0.0 || self.stretches || self.has_fringe() || self.has_steady_load();
        let is_stressed = (self.tension * self.plate.frame().normalise_epsilon(epsilon)).abs() > NEGLIGIBLE_TENSION;
        let Elasticity { shear, support, .. } = self.elasticity();
        let has_real_section = shear.is_some() || support.is_some() || !self.elasticity().is_isotropic();
        let reasons = [
            (has_real_section, "the theory is for a thin, isotropic plate on rigid supports"),
            (self.has_regions(), "the theory is for a plate of one thickness"),
            (!self.is_loaded_everywhere(), "the theory needs a load on the whole plate"),
            (self.motion.is_dynamic(), "the theory is for a plate with no mass and no squeeze film"),
            (!self.stops.is_empty(), "the theory leaves out stops"),
            (has_extras, "the theory leaves out stretching, fringing, dielectrics and steady loads"),
            (is_stressed, "the theory leaves out residual stress, which here rivals bending"),
        ];
        reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
    }
}
