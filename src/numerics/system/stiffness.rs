//! Products and solves with the linear stiffness K. A vector that ends early is zero from there on.

use super::assembled::{AssembledFactor, add_block};
use super::split::SplitFactor;
use super::sum::{Bending, System};
use crate::linear::dense::scaled;
use crate::linear::{Operator, conjugate_gradients};
use crate::terms::Term;

/// A shift c at which c K outweighs M in every mode, even on very soft springs. So a solve gives K⁻¹ b / c.
pub const STATIC_SHIFT: f64 = 1e10;
/// Of a solve by iteration. The subspace that it finds shapes for takes out the rest.
const RESIDUAL: f64 = 0.03;

/// M + c K, for the shift that is factorised.
struct Shifted<'a>(&'a mut System);

impl Operator for Shifted<'_> {
    fn apply(&mut self, v: &[f64]) -> Vec<f64> {
        let mut product = scaled(self.0.shift.expect("it has been factorised"), &self.0.stiffness(v));
        self.0.inertia.add_tangent(v, 1.0, &mut product);
        product
    }

    fn precondition(&mut self, residual: &[f64]) -> Vec<f64> {
        let mut solution = vec![0.0; residual.len()];
        self.0.solve_by_factor(residual, &mut solution);
        solution
    }
}

impl System {
    /// K x, for a whole vector.
    pub fn stiffness(&self, x: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; x.len()];
        self.add_linear(self.model.working_tension(), x, &mut product);
        product
    }

    pub fn factorised_shift(&self) -> Option<f64> {
        self.shift
    }

    /// Prepares to solve with M + `shift` K, unless that is done.
    pub fn factorise(&mut self, shift: f64) {
        if self.shift.replace(shift) == Some(shift) {
            return;
        }
        self.factorisations += 1;
        let tension = self.model.working_tension();
        match &mut self.bending {
            Bending::Navier(bending, factor) => {
                *factor = Some(Box::new(SplitFactor::new(bending, shift, tension, factor.take().map(|last| *last))))
            }
            Bending::Plate(bending, factor) => {
                let count = self.space.reference.node_count();
                let mut nodal = vec![0.0; count * count];
                factor.get_or_insert_with(|| Box::new(AssembledFactor::new(&self.space, bending, None))).compute(
                    |element, matrix| {
                        bending.element_matrix(element, shift, matrix);
                        nodal.fill(0.0);
                        self.inertia.add_matrix(element, 1.0, &mut nodal);
                        if let Some(prestress) = self.prestress.as_ref().filter(|_| tension != 0.0) {
                            prestress.add_matrix(element, shift * tension, &mut nodal);
                        }
                        add_block(matrix, [0, 0], &nodal);
                    },
                );
            }
        }
    }

    /// Leaves the held nodes of `solution` as they are.
    ///
    /// Small elements that ride on a soft support act as springs of rounding error. Where there are any, or the
    /// neutral plane has steps, this serves only to find new shapes for a subspace, which is free of that error.
    pub fn solve(&mut self, right_side: &[f64], solution: &mut [f64]) {
        if self.offset.is_none() {
            return self.solve_by_factor(right_side, solution);
        }
        let mut whole = right_side.to_vec();
        whole.resize(self.size(), 0.0);
        let found = conjugate_gradients(&mut Shifted(self), &whole, RESIDUAL).solution;
        // Rounding can make the factor indefinite, and the iteration then gets nowhere.
        if found.iter().all(|entry| *entry == 0.0) {
            return self.solve_by_factor(right_side, solution);
        }
        solution.iter_mut().zip(found).for_each(|(entry, found)| *entry = found);
    }

    /// The factor leaves out the steps in the neutral plane, whose stress spreads over the plate.
    fn solve_by_factor(&mut self, right_side: &[f64], solution: &mut [f64]) {
        match &mut self.bending {
            Bending::Navier(bending, Some(factor)) => factor.solve(bending, right_side, solution),
            Bending::Plate(_, Some(factor)) => factor.solve(right_side, solution),
            _ => unreachable!("it has been factorised"),
        }
    }

    /// Whether the matrix that was last factorised is positive definite; if not, its factor is made so. Only a
    /// stress can undo that, and with Navier edges a compression is checked beforehand.
    pub fn check_definite(&mut self) -> bool {
        match &mut self.bending {
            Bending::Plate(_, Some(factor)) if self.prestress.is_some() => factor.make_definite() == 0,
            _ => true,
        }
    }
}
