//! Rough figures from a plate's first mesh at degree two, for a small share of a solve's cost.

use std::ops::ControlFlow;

use super::steady::{Equilibrium, Symmetry};
use crate::adapt::{Simplified, first_mesh};
use crate::fem::lanes::flat;
use crate::fem::{Space, fluxes};
use crate::linear::dense::{dot, max_norm};
use crate::model::{Elasticity, Model, Motion, widest_layer};
use crate::run::SolveError;
use crate::system::{STATIC_SHIFT, System};
use crate::terms::{Prestress, ROUNDS_FOR_SOUND};

/// Teeth may go that move the voltage by this much, and the subspace keeps this residual.
const SMOOTHING: f64 = 0.02;
const RESIDUAL: f64 = 0.08;
/// Below this stiffness in the plane, stretching never rivals bending before contact.
const LEAST_STRETCHING: f64 = 5.0;
/// Of a plate that stretches, at pull-in.
const DEPTH: f64 = 0.6;
/// A shape's stiffness grows with three times the tension that it makes, and other shapes' with once that.
const TANGENT_SHARE: f64 = 1.5;

pub struct RoughPlate {
    model: Model,
    /// Of that model, or of the last change to it.
    system: System,
    /// The response to the flat plate's load, as a whole vector.
    response: Vec<f64>,
    /// The greatest deflection of the linear plate at λ = 1.
    pub compliance: f64,
}

/// Solves with about the tension that stretching will make, or if that wrinkles the plate, with none.
pub fn with_working_tension<T>(
    model: &Model,
    max_triangles: usize,
    mut solve: impl FnMut(&Model) -> Result<T, SolveError>,
) -> Result<T, SolveError> {
    if !model.stretches {
        return solve(model);
    }
    let added = match model.membrane_stiffness > LEAST_STRETCHING {
        true => RoughPlate::new(model, max_triangles)?.stretching_tension(),
        false => 0.0,
    };
    match solve(&model.with_working_tension((model.tension + added).max(0.0))) {
        Err(SolveError::Wrinkled) => solve(&model.with_working_tension(0.0)),
        outcome => outcome,
    }
}

impl RoughPlate {
    pub fn new(model: &Model, max_triangles: usize) -> Result<Self, SolveError> {
        let mut model = Simplified::of(model, SMOOTHING, max_triangles).model;
        if model.stretches {
            model = model.with_working_tension(model.tension.max(0.0));
        }
        let space = Space::new(&model.plate, first_mesh(&model, widest_layer(&model.plate), max_triangles, 1)?, 2);
        let mut system = System::new(&model, space);
        let (mut response, depth) = response_of(&mut system);
        response.iter_mut().for_each(|u| *u *= DEPTH / depth);
        Ok(Self { model, system, response, compliance: STATIC_SHIFT * depth })
    }

    /// Of the flat plate's first mode, by Rayleigh's quotient.
    pub fn angular_frequency(&self) -> f64 {
        let inertia = dot(&self.system.resistance(self.model.motion.mass, 0.0).times(&self.response), &self.response);
        (dot(&self.system.stiffness(&self.response), &self.response).abs() / inertia).sqrt()
    }

    /// Its motion with a uniform mass and damping in place of any medium, which are right for about the first mode.
    pub fn with_medium_lumped(&self) -> Motion {
        let (motion, shape) = (self.model.motion, &self.response);
        let Some(fluid) = self.system.fluid() else { return motion };
        let (own, radiation) = (dot(&self.system.mass_in(None, shape), shape), fluid.radiation([shape].into_iter()));
        let (at_rest, mut omega) = (own + dot(&fluid.added_mass(shape), shape), 0.0);
        for _ in 0..ROUNDS_FOR_SOUND {
            omega = self.angular_frequency() * (own / (at_rest + radiation.mass_at(omega)[0].re).max(own)).sqrt();
        }
        let added = radiation.mass_at(omega)[0];
        let damping = -omega * motion.mass * added.im / dot(&self.system.mass(shape), shape);
        Motion {
            mass: motion.mass * (at_rest + added.re) / own,
            damping: motion.damping + damping,
            medium: None,
            ..motion
        }
    }

    /// For each electrode, whether it moves the plate against the way that the first does.
    pub fn opposed_electrodes(mut self) -> Vec<bool> {
        let response = |electrode: usize| {
            let (mut load, mut response) = (vec![0.0; self.system.size()], vec![0.0; self.system.size()]);
            self.system
                .electrostatics
                .points
                .add_forces(&self.system.electrostatics.only(electrode).uniform_loads(0.0).forces, &mut load);
            self.system.solve(&load, &mut response);
            response
        };
        let responses: Vec<Vec<f64>> = (0..self.model.electrodes.len()).map(response).collect();
        let first = self.system.mass(&responses[0]);
        responses.iter().map(|own| dot(&first, own) < 0.0).collect()
    }

    /// The uniform tension that would stiffen the plate as its stretching does. Zero where that does not lead.
    fn stretching_tension(&self) -> f64 {
        let Some(stretching) = &self.system.stretching else { return 0.0 };
        let (in_plane, slopes) = (&stretching.in_plane, stretching.in_plane.gradients.slopes(&self.response));
        let work = |stresses: &[_]| dot(flat(&fluxes(stresses, &slopes)), flat(&slopes));
        let stretched = work(&stretching.stresses(&slopes, &slopes));
        let relaxed = work(&Prestress::new(&self.model, in_plane, None).stresses);
        // On springs, a tension relaxes and stiffens nothing.
        let leads = stretched > dot(&self.response, &self.system.stiffness(&self.response)) / 2.0;
        if leads && relaxed > 0.1 * work(&in_plane.tension(|_| 1.0)) {
            TANGENT_SHARE * stretched / relaxed
        } else {
            0.0
        }
    }

    /// The pull-in voltage, on a scale of its own, with a `change` to the model.
    pub fn voltage(&mut self, change: impl FnOnce(&mut Model)) -> Option<f64> {
        let mut model = self.model.clone();
        change(&mut model);
        self.system.change_model(model.clone());
        if model.stretches && !self.model.stretches && model.membrane_stiffness > LEAST_STRETCHING {
            self.system.change_model(model.with_working_tension(model.tension.max(0.0) + self.stretching_tension()));
        }
        let symmetry = Symmetry::of(&model);
        let mut equilibrium = Equilibrium::new(&mut self.system, &symmetry, RESIDUAL).ok()?;
        equilibrium.needs_search = false;
        let branch = equilibrium.converge(f64::INFINITY, &mut |_| ControlFlow::Continue(()));
        Some(branch.ok()?.last().state.lambda.sqrt())
    }

    /// The share by which the pull-in voltage changes with a `change` to each region's elasticity, from the linear
    /// plate's compliance.
    pub fn voltage_change_with(&self, change: impl Fn(usize, &mut Elasticity)) -> f64 {
        let space = Space::new(&self.model.plate, self.system.space.mesh.clone(), self.system.space.degree());
        let model = self.model.with_sections(|region, section| change(region, &mut section.elasticity));
        let (_, depth) = response_of(&mut System::new(&model, space));
        (self.compliance / (STATIC_SHIFT * depth)).sqrt() - 1.0
    }
}

/// To the flat plate's load, with its greatest deflection.
fn response_of(system: &mut System) -> (Vec<f64>, f64) {
    system.factorise(STATIC_SHIFT);
    let (load, mut response) = (system.flat_load(), vec![0.0; system.size()]);
    system.solve(&load, &mut response);
    let depth = max_norm(&response[..system.space.node_count()]);
    (response, depth)
}
