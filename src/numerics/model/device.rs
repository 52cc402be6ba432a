//! A plate with its material, loads and obstacles. All is on the normalised plate, with a bending stiffness of 1.
//!
//! u is in units of the gap that the field sees: the air, and any dielectric's thickness over its permittivity. So
//! the load keeps its law, and a dielectric only raises the floor.

use std::sync::Arc;

use super::{Elasticity, FringePoint, Motion, Stop};
use crate::geometry::{Curve, Plate, Region};
use crate::run::STOP_GAP;

/// Of T ε, the tension's weight against bending over one layer width.
const NEGLIGIBLE_TENSION: f64 = 0.1;

#[derive(Debug, Clone)]
pub struct Model {
    pub plate: Arc<Plate>,
    pub elasticity: Elasticity,
    /// T, of the residual stress, which adds -T Δu to Δ²u where every edge is held.
    pub tension: f64,
    /// What stands in for stretching in the stiffness K that is factorised, and in the mesh's design. It is no part
    /// of the equation.
    pub borrowed_tension: f64,
    /// The stiffness in the plane, 12 (gap / thickness)² for one layer. Zero leaves stretching out.
    pub stretching: f64,
    /// Steady, and positive towards the substrate.
    pub pressure: f64,
    /// Of the residual stress. A positive one curls the plate away from the substrate.
    pub moment: f64,
    /// `None` if the load acts everywhere.
    pub electrode: Option<Arc<Region>>,
    pub fringe: Arc<[FringePoint]>,
    /// The gap 1 + u at contact.
    pub floor: f64,
    pub stops: Arc<[Stop]>,
    pub motion: Motion,
}

impl From<Plate> for Model {
    /// The paper's model: bending and the load alone.
    fn from(plate: Plate) -> Self {
        Self {
            plate: Arc::new(plate),
            elasticity: Elasticity::isotropic(0.0),
            tension: 0.0,
            borrowed_tension: 0.0,
            stretching: 0.0,
            pressure: 0.0,
            moment: 0.0,
            electrode: None,
            fringe: Arc::default(),
            floor: 0.0,
            stops: Arc::default(),
            motion: Motion::default(),
        }
    }
}

impl Model {
    /// The same material and loads within other edges.
    pub fn on(&self, plate: Plate) -> Self {
        Self { plate: Arc::new(plate), ..self.clone() }
    }

    pub fn with_poisson_ratio(self, poisson_ratio: f64) -> Self {
        Self { elasticity: Elasticity::isotropic(poisson_ratio), ..self }
    }

    /// The chains are in the user's coordinates, with the load on their left.
    pub fn with_electrode(self, chains: &[Vec<Curve>]) -> Self {
        Self { electrode: Some(Arc::new(Region::new(&self.plate.frame().normalise_chains(chains)))), ..self }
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
        self.pressure != 0.0 || self.moment != 0.0
    }

    /// By a compression that K does not hold.
    pub fn may_buckle(&self) -> bool {
        let may_wrinkle = self.working_tension() == 0.0 && self.tension > 0.0;
        self.stretching > 0.0 && (self.tension < 0.0 || may_wrinkle)
    }

    /// Before any voltage.
    pub fn may_rest_bent(&self) -> bool {
        self.has_steady_load() || self.may_buckle()
    }

    /// The gap at which a run stops.
    pub fn stop_gap(&self) -> f64 {
        self.floor + STOP_GAP * (1.0 - self.floor)
    }

    /// What puts its physics outside the skeleton theory, at an ε in the user's units.
    pub fn beyond_the_theory(&self, epsilon: f64) -> Option<&'static str> {
        let has_extras = self.floor > 0.0 || self.stretching > 0.0 || !self.fringe.is_empty() || self.has_steady_load();
        let is_stressed = (self.tension * self.plate.frame().normalise_epsilon(epsilon)).abs() > NEGLIGIBLE_TENSION;
        let Elasticity { shear, support, .. } = self.elasticity;
        let has_real_section = shear.is_some() || support.is_some() || !self.elasticity.is_isotropic();
        let reasons = [
            (has_real_section, "the theory is for a thin, isotropic plate on rigid supports"),
            (self.electrode.is_some(), "the theory needs a load on the whole plate"),
            (self.motion.is_dynamic(), "the theory is for a plate with no mass and no squeeze film"),
            (!self.stops.is_empty(), "the theory leaves out stops"),
            (has_extras, "the theory leaves out stretching, fringing, dielectrics and steady loads"),
            (is_stressed, "the theory leaves out residual stress, which here rivals bending"),
        ];
        reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
    }
}
