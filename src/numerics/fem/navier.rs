//! The paper's plate, u = Δu = 0 on every edge, as two Laplacians: K = B M⁻¹ B.
//!
//! The real part of (M + i s B)⁻¹ is (M + s² K)⁻¹, so one complex system of N unknowns stands for the
//! mixed system of 2 N.

use super::Space;
use super::laplace::Laplace;
use crate::numerics::linear::{Analysis, Factor};

pub struct NavierPlate {
    laplace: Laplace,
    analysis: Analysis,
    factor: Factor<2>,
}

impl NavierPlate {
    pub fn new(space: &Space) -> Self {
        let analysis = Analysis::new(space.free_count, &space.nodes, space.reference.node_count());
        Self { laplace: Laplace::new(space), analysis, factor: Factor::default() }
    }

    /// Prepares to solve with M + `shift` K.
    pub fn factorise(&mut self, shift: f64) {
        self.factor.compute(&self.analysis, |element, matrix| {
            let (real, imaginary) = matrix.split_at_mut(matrix.len() / 2);
            self.laplace.combine(element, 1.0, 0.0, real);
            self.laplace.combine(element, 0.0, shift.sqrt(), imaginary);
        });
    }

    /// Leaves the held nodes of `solution` as they are.
    pub fn solve(&mut self, right_side: &[f64], solution: &mut [f64]) {
        self.factor.solve(&self.analysis, |node| [right_side[node], 0.0], |node, [real, _]| solution[node] = real);
    }
}
