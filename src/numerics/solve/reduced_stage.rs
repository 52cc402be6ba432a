//! Solves (M + c K) u = b on the shapes that a run has met so far.
//!
//! A plate on springs moves in a few modes for most of a run, so one factorisation and one solve for each step serve
//! to check and extend the subspace, whatever the step's length. The answer is also free of the factor's rounding.

use nalgebra::{DMatrix, DVector};

use super::subspace::Subspace;
use crate::linear::dense::{add_multiple, distance, dot};
use crate::system::System;

/// With more shapes than this, working through them costs more than a solve, so the subspace starts afresh.
const MAX_SHAPES: usize = 30;
/// A factor for a shift this many times off no longer brings out the shapes that are missing.
const STALE: f64 = 30.0;
/// A fresh factor gains three digits or more with each.
const MAX_CORRECTIONS: usize = 6;
/// A shape that changes u by less than this share of the error allowed is not worth keeping.
const NEGLIGIBLE: f64 = 0.1;

#[derive(Default)]
pub struct ReducedSolver {
    subspace: Subspace,
    /// M V, and Vᵀ M V.
    masses: Vec<Vec<f64>>,
    reduced_mass: DMatrix<f64>,
}

impl ReducedSolver {
    /// Whether it has no shapes, or has had to drop them.
    pub fn starts_afresh(&mut self) -> bool {
        if self.masses.len() > MAX_SHAPES {
            *self = Self::default();
        }
        self.masses.is_empty()
    }

    /// The best that the subspace holds.
    pub fn solve(&self, shift: f64, right_side: &[f64], u: &mut [f64]) {
        self.expand(&self.coefficients(shift, &self.project(right_side)), u);
    }

    /// Extends the subspace until a new shape changes u by less than `allowed`. Returns how far off it was before.
    pub fn solve_checked(
        &mut self,
        system: &mut System,
        shift: f64,
        right_side: &[f64],
        u: &mut [f64],
        allowed: f64,
    ) -> f64 {
        let mut projected = self.project(right_side);
        let mut coefficients = self.coefficients(shift, &projected);
        self.expand(&coefficients, u);
        let mut first_change = None;
        for correction in 0..MAX_CORRECTIONS {
            let is_stale =
                |known: f64| (known / shift).max(shift / known) > STALE || (correction == 3 && known != shift);
            if system.factorised_shift().is_none_or(is_stale) {
                system.factorise(shift);
            }
            if !self.extend(system, shift, right_side, &coefficients) {
                break;
            }
            projected = projected.push(dot(&self.subspace.shapes[self.masses.len() - 1], right_side));
            coefficients = self.coefficients(shift, &projected);
            let before = u.to_vec();
            self.expand(&coefficients, u);
            let change = distance(u, &before);
            first_change.get_or_insert(change);
            if change < NEGLIGIBLE * allowed {
                self.drop_newest();
            }
            if change < allowed {
                break;
            }
        }
        first_change.unwrap_or(0.0)
    }

    /// Adds the factor's response to the residual.
    fn extend(&mut self, system: &mut System, shift: f64, right_side: &[f64], coefficients: &DVector<f64>) -> bool {
        let mut residual = right_side.to_vec();
        residual.resize(system.size(), 0.0);
        for ((mass, force), weight) in self.masses.iter().zip(&self.subspace.forces).zip(coefficients) {
            add_multiple(&mut residual, -weight, mass);
            add_multiple(&mut residual, -weight * shift, force);
        }
        let mut shape = vec![0.0; residual.len()];
        system.solve(&residual, &mut shape);
        if !self.subspace.add(system, shape, 0.0) {
            return false;
        }
        let size = self.subspace.shapes.len();
        let mass = system.mass(&self.subspace.shapes[size - 1]);
        self.reduced_mass.resize_mut(size, size, 0.0);
        self.reduced_mass.set_row(size - 1, &self.project(&mass).transpose());
        self.masses.push(mass);
        true
    }

    fn drop_newest(&mut self) {
        let size = self.masses.len() - 1;
        for vectors in [&mut self.subspace.shapes, &mut self.subspace.forces, &mut self.masses] {
            vectors.truncate(size);
        }
        self.reduced_mass.resize_mut(size, size, 0.0);
    }

    fn project(&self, force: &[f64]) -> DVector<f64> {
        DVector::from_iterator(self.subspace.shapes.len(), self.subspace.shapes.iter().map(|shape| dot(shape, force)))
    }

    fn coefficients(&self, shift: f64, projected: &DVector<f64>) -> DVector<f64> {
        // Only the lower triangle is read.
        let matrix = &self.reduced_mass + DMatrix::identity(projected.len(), projected.len()) * shift;
        matrix.cholesky().map_or_else(|| projected * f64::NAN, |root| root.solve(projected))
    }

    fn expand(&self, coefficients: &DVector<f64>, u: &mut [f64]) {
        u.fill(0.0);
        self.subspace.shapes.iter().zip(coefficients).for_each(|(shape, &weight)| add_multiple(u, weight, shape));
    }
}
