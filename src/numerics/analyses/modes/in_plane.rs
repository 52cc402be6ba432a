//! The lowest mode in the plane, of the flat plate with its residual stress, by Davidson's method.
//!
//! With the stiffness in the plane K, that of the stress S and the mass M, it solves (β a² K + T S) d = ω² m M d, where
//! a is the plate's unit of length in gaps.

use std::f64::consts::TAU;

use nalgebra::DMatrix;

use crate::linear::dense::{add_multiple, combination, dot, noise, scaled};
use crate::run::Warning;
use crate::system::System;
use crate::terms::{InPlane, Inertia, Term};

/// A plate on springs slides two ways and turns, at much the same frequency.
const BLOCK: usize = 3;
const MOST_ROUNDS: usize = 30;
/// Of the eigenvalue, in one round; and of a shape's energy, once the others have been taken out.
const SETTLED: f64 = 1e-6;
const NEGLIGIBLE: f64 = 1e-20;

/// Each vector has its x at every node, and then its y.
struct Subspace<'a> {
    system: &'a System,
    in_plane: &'a InPlane,
    inertia: Inertia,
    /// β a².
    modulus: f64,
    /// Of unit mass, and orthogonal in it.
    shapes: Vec<Vec<f64>>,
    elastic_forces: Vec<Vec<f64>>,
    inertial_forces: Vec<Vec<f64>>,
}

/// ω² m, which is negative if the stress buckles the plate in its plane. `None` if the search does not settle.
pub fn lowest_in_plane(system: &System, slenderness: f64) -> Option<f64> {
    let (in_plane, model) = (system.in_plane(), &system.model);
    let mut subspace = Subspace {
        system,
        in_plane: &in_plane,
        inertia: system.inertia.with_densities(model, |section| [section.mass, 0.0]),
        modulus: model.membrane_stiffness * slenderness.powi(2),
        shapes: Vec::new(),
        elastic_forces: Vec::new(),
        inertial_forces: Vec::new(),
    };
    let (mut noise, mut last) = (noise(), f64::INFINITY);
    let mut random_force =
        |_| subspace.inertial(&noise.by_ref().take(2 * system.space.node_count()).collect::<Vec<_>>());
    let mut forces: Vec<Vec<f64>> = (0..BLOCK).map(&mut random_force).collect();
    for _ in 0..MOST_ROUNDS {
        forces.iter().for_each(|force| subspace.add_response_to(force));
        let (value, residuals) = subspace.lowest()?;
        // It only falls from round to round.
        if value < 0.0 || last - value < SETTLED * value {
            return Some(value);
        }
        (last, forces) = (value, residuals);
    }
    None
}

/// In hertz, with its relative error, from what `lowest_in_plane` gave on each mesh; or why there is none.
pub fn frequency(values: &[Option<f64>], mass: f64) -> Result<[f64; 2], Warning> {
    match *values {
        [.., Some(fine)] if fine <= 0.0 => {
            let message = "the residual stress buckles the plate in its plane, which the model leaves out. All figures \
                           are those of the straight plate: lower the compression, or widen or fold its springs";
            Err(Warning::new("buckles_in_plane", message.into()))
        }
        // The mesh is not refined for it, so its error is the whole difference of the last two.
        [.., Some(coarse), Some(fine)] => {
            Ok([(fine / mass).sqrt() / TAU, ((coarse.max(0.0) / fine).sqrt() - 1.0).abs()])
        }
        _ => {
            let message = "the search for the lowest mode in the plane did not settle. It may lie below those given";
            Err(Warning::new("in_plane_unknown", message.into()))
        }
    }
}

impl Subspace<'_> {
    fn parts(&self, vector: &[f64]) -> [Vec<f64>; 2] {
        let (x, y) = vector.split_at(self.system.space.node_count());
        [x.to_vec(), y.to_vec()]
    }

    fn inertial(&self, shape: &[f64]) -> Vec<f64> {
        self.parts(shape).map(|part| self.inertia.times(&part)).concat()
    }

    fn elastic(&self, shape: &[f64]) -> Vec<f64> {
        let (parts, mut stresses) = (self.parts(shape), self.in_plane.tension(|_| 0.0));
        self.in_plane.add_stresses_of(&parts, &mut stresses);
        let mut forces = self.in_plane.forces_of(-self.modulus, &stresses);
        if let Some(prestress) = &self.system.prestress {
            for (part, force) in parts.iter().zip(&mut forces) {
                prestress.add_tangent(part, self.system.model.tension, force);
            }
        }
        forces.concat()
    }

    fn add_response_to(&mut self, force: &[f64]) {
        let mut shape = self.in_plane.response(&self.parts(force)).concat();
        let whole = dot(&shape, &self.inertial(&shape));
        // Twice, since once leaves too much where the shape is almost held already.
        for (known, inertial) in self.shapes.iter().zip(&self.inertial_forces).cycle().take(2 * self.shapes.len()) {
            let share = dot(inertial, &shape);
            add_multiple(&mut shape, -share, known);
        }
        let inertial = self.inertial(&shape);
        let mass = dot(&shape, &inertial);
        if mass > NEGLIGIBLE * whole {
            let shape = scaled(mass.powf(-0.5), &shape);
            self.elastic_forces.push(self.elastic(&shape));
            self.inertial_forces.push(scaled(mass.powf(-0.5), &inertial));
            self.shapes.push(shape);
        }
    }

    /// The least eigenvalue, and the residuals of the lowest modes.
    fn lowest(&self) -> Option<(f64, Vec<Vec<f64>>)> {
        let count = Some(self.shapes.len()).filter(|count| *count > 0)?;
        let stiffness = DMatrix::from_fn(count, count, |i, j| dot(&self.shapes[i], &self.elastic_forces[j]));
        let (modes, mut order) = (stiffness.symmetric_eigen(), Vec::from_iter(0..count));
        order.sort_by(|&a, &b| modes.eigenvalues[a].total_cmp(&modes.eigenvalues[b]));
        let residual = |&mode: &usize| {
            let weights = modes.eigenvectors.column(mode);
            let mut residual = combination(&self.elastic_forces, weights.as_slice());
            add_multiple(
                &mut residual,
                -modes.eigenvalues[mode],
                &combination(&self.inertial_forces, weights.as_slice()),
            );
            residual
        };
        Some((modes.eigenvalues[order[0]], order.iter().take(BLOCK).map(residual).collect()))
    }
}
