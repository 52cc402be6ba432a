//! The simplified Newton update of the stage equations, with the mass M and the stiffness B frozen.
//!
//! Each eigenvalue λ of A⁻¹ gives M δu - s² B δv = a and B δu + M δv = b, with s² = ε² h / λ. These part into
//!
//! (M ± i s B)(δu ± i s δv) = a ± i s b,
//!
//! and for the real λ the two are conjugate. So three complex systems of N unknowns stand for one of 6 N.

use num_complex::Complex64;

use super::stages::Stages;
use super::system::System;
use super::tableau::RADAU;
use crate::fem::Space;
use crate::linear::{Analysis, Factor};
use crate::mesh::{hat_gradients, signed_area};

/// The mode and the sign of s for each system.
const SYSTEMS: [(usize, f64); 3] = [(0, 1.0), (1, 1.0), (1, -1.0)];
pub const SYSTEM_COUNT: usize = SYSTEMS.len();

pub struct Corrector {
    analysis: Analysis,
    factors: [Factor<2>; SYSTEM_COUNT],
    /// ± i s for each factor.
    shifts: [Complex64; SYSTEM_COUNT],
    step: f64,
}

impl Corrector {
    pub fn new(space: &Space) -> Self {
        let analysis = Analysis::new(space.free_count, &space.nodes, 3);
        Self { analysis, factors: Default::default(), shifts: Default::default(), step: 0.0 }
    }

    /// Prepares system `index` for two steps of length `step`, on the mesh as it is between them.
    pub fn factorise(&mut self, index: usize, system: &System, step: f64) {
        let (mode, sign) = SYSTEMS[index];
        let shift = Complex64::i() * sign * system.epsilon * (step / RADAU.modes[mode].eigenvalue).sqrt();
        (self.shifts[index], self.step) = (shift, step);
        self.factors[index].compute(&self.analysis, |triangle, matrix| {
            let corners = system.mesh.triangles[triangle].map(|vertex| system.position(vertex as usize, step));
            let (area, hats) = (signed_area(corners), hat_gradients(corners));
            let (real, imaginary) = matrix[..18].split_at_mut(9);
            for i in 0..3 {
                for j in 0..3 {
                    let stiffness = area * hats[i].dot(&hats[j]);
                    real[3 * i + j] = area * if i == j { 1.0 / 6.0 } else { 1.0 / 12.0 } + shift.re * stiffness;
                    imaginary[3 * i + j] = shift.im * stiffness;
                }
            }
        });
    }

    /// The changes in u and v at the inner vertices that would cancel the `residuals`.
    pub fn solve(&mut self, residuals: &[[Stages; 2]], updates: &mut [[Stages; 2]]) {
        updates.fill(Default::default());
        for ((factor, shift), (mode, _)) in self.factors.iter_mut().zip(self.shifts).zip(SYSTEMS) {
            // The real mode takes the mean with its conjugate system, and the pair adds its conjugate mode to
            // the mean of its two systems. Either way, each system gives the real part of its own term.
            let mode = &RADAU.modes[mode];
            let [of_motion, of_constraint] = [-self.step / mode.eigenvalue, -shift].map(|by| times(mode.left, by));
            let [to_u, to_v] = [mode.right, times(mode.right, shift.inv())];
            let right_side = |vertex: usize| {
                let [motion, constraint] = residuals[vertex];
                let part = |k: usize| motion.dot(of_motion[k]) + constraint.dot(of_constraint[k]);
                [part(0), part(1)]
            };
            factor.solve(&self.analysis, right_side, |vertex, [real, imaginary]| {
                let [u, v] = &mut updates[vertex];
                *u = *u + to_u[0] * real - to_u[1] * imaginary;
                *v = *v + to_v[0] * real - to_v[1] * imaginary;
            });
        }
    }
}

fn times([real, imaginary]: [Stages; 2], by: Complex64) -> [Stages; 2] {
    [real * by.re - imaginary * by.im, real * by.im + imaginary * by.re]
}
