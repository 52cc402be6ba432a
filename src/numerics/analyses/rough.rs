//! Rough figures from a plate's first mesh at degree two, for a small share of a solve's cost.

use std::ops::ControlFlow;

use super::steady::{Equilibrium, Symmetry};
use crate::adapt::{Simplified, first_mesh};
use crate::fem::lanes::flat;
use crate::fem::{Derivatives, Space, fluxes};
use crate::geometry::Support;
use crate::linear::dense::{dot, max_norm};
use crate::mesh::signed_area;
use crate::model::{Model, widest_layer};
use crate::run::SolveError;
use crate::system::{STATIC_SHIFT, System};
use crate::terms::Prestress;

/// Teeth may go that move the voltage by this much, and the subspace keeps this residual.
const SMOOTHING: f64 = 0.02;
const RESIDUAL: f64 = 0.08;
/// Below this stiffness in the plane, stretching never rivals bending before contact.
const LEAST_STRETCHING: f64 = 5.0;
/// Of a plate that stretches, at pull-in.
const DEPTH: f64 = 0.6;
/// A shape's stiffness grows with three times the tension that it makes, and other shapes' with once that.
const TANGENT_SHARE: f64 = 1.5;
/// Of a twisted strip's stiffness, each free edge takes this many thicknesses of its width (Saint-Venant).
const EDGE_LOSS: f64 = 0.315;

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
    if model.stretching == 0.0 {
        return solve(model);
    }
    let added = match model.stretching > LEAST_STRETCHING {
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
        if model.stretching > 0.0 {
            model = model.with_working_tension(model.tension.max(0.0));
        }
        let space = Space::new(&model.plate, first_mesh(&model, widest_layer(&model.plate), max_triangles, 1)?, 2);
        let mut system = System::new(&model, space);
        system.factorise(STATIC_SHIFT);
        let mut response = vec![0.0; system.size()];
        system.solve(&system.flat_load(), &mut response);
        let depth = max_norm(&response[..system.space.node_count()]);
        response.iter_mut().for_each(|u| *u *= DEPTH / depth);
        Ok(Self { model, system, response, compliance: STATIC_SHIFT * depth })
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
        if leads && relaxed > 0.1 * work(&in_plane.unit_tension()) { TANGENT_SHARE * stretched / relaxed } else { 0.0 }
    }

    /// The pull-in voltage, on a scale of its own, with a `change` to the model.
    pub fn voltage(&mut self, change: impl FnOnce(&mut Model)) -> Option<f64> {
        let mut model = self.model.clone();
        change(&mut model);
        self.system.change_model(model.clone());
        if model.stretching > self.model.stretching.max(LEAST_STRETCHING) {
            self.system.change_model(model.with_working_tension(model.tension.max(0.0) + self.stretching_tension()));
        }
        let symmetry = Symmetry::of(&model);
        let mut equilibrium = Equilibrium::new(&mut self.system, &symmetry, RESIDUAL).ok()?;
        equilibrium.needs_search = false;
        let branch = equilibrium.converge(f64::INFINITY, &mut |_| ControlFlow::Continue(()));
        Some(branch.ok()?.last().state.lambda.sqrt())
    }

    /// The share by which shear would lower the stiffness of a plate of this normalised `thickness`: across the
    /// thickness where it bends, and beside free edges where it twists.
    pub fn shear_softening(&mut self, thickness: f64) -> f64 {
        self.system.change_model(self.model.clone());
        let (space, nu) = (&*self.system.space, self.system.model.poisson_ratio);
        let (mut derivatives, mut curvatures) = (Derivatives::new(space), Vec::new());
        let (mut bending, mut slope_squares, mut twisting) = (0.0, 0.0, 0.0);
        for element in 0..space.element_count() {
            derivatives.move_to(element);
            let (slopes, area) = (derivatives.slopes(&self.response), signed_area(space.mesh.corners(element)));
            let [xx, yy, xy] = derivatives.strains(&slopes)[0];
            bending += area * (xx * xx + yy * yy + 2.0 * nu * xx * yy + 2.0 * (1.0 - nu) * xy * xy);
            slope_squares += area * slopes[3..].iter().map(|slope| slope.norm_squared()).sum::<f64>() / 3.0;
            curvatures.push([xx, yy, xy]);
        }
        for (segment, &edge) in space.mesh.boundary.iter().zip(&space.edges.of_segment) {
            if self.system.model.plate.sides()[segment.side].support == Support::Free {
                let [from, to] = segment.ends.map(|vertex| space.mesh.vertices[vertex as usize]);
                let ([xx, yy, xy], t) =
                    (curvatures[space.edges.triangles[edge as usize].0 as usize], (to - from).normalize());
                twisting += (to - from).norm() * ((xx - yy) * t.x * t.y + xy * (t.y * t.y - t.x * t.x)).powi(2);
            }
        }
        // Mindlin's shear stiffness is 5 (1 - ν) / t², and the wave number squared about bending / slope_squares.
        let across = bending * bending / slope_squares * thickness.powi(2) / (5.0 * (1.0 - nu));
        let lost = across + 2.0 * (1.0 - nu) * EDGE_LOSS * thickness * twisting;
        lost / (lost + dot(&self.response, &self.system.stiffness(&self.response)))
    }
}
