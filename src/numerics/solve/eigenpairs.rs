//! The greatest eigenvalues μ of A φ = μ (K - S) φ, by a block Davidson method with the factor of K.
//!
//! With the mass for A they are the inverse squares of frequencies, and with a compression those of buckling loads. A
//! block that starts from noise finds each of a repeated eigenvalue's modes. A need not be definite.

use nalgebra::{DMatrix, DVector};

use super::subspace::Subspace;
use crate::linear::dense::{add_multiple, combination, dot};
use crate::run::{Monitor, SolveError, report};
use crate::system::{STATIC_SHIFT, System};

/// Each round gains about a digit, or less where stretching rules.
const MAX_ROUNDS: usize = 40;
/// A long plate has many close eigenvalues, and a small block needs up to about half as many shapes.
const LEAST_SHAPES_ALLOWED: usize = 150;
/// Of the pairs in the block that are not wanted.
const GUARD_RESIDUAL: f64 = 0.1;

pub struct Eigenpair {
    pub value: f64,
    /// A whole vector, with φ · (K - S) φ = 1.
    pub shape: Vec<f64>,
    /// A φ.
    pub force: Vec<f64>,
}

pub type Product<'a> = &'a dyn Fn(&System, &[f64]) -> Vec<f64>;

pub struct Eigenproblem<'a> {
    /// A and S.
    pub weight: Product<'a>,
    pub softening: Product<'a>,
    pub wanted: usize,
    /// Relative. An eigenvalue's error is at most this, and its square where the eigenvalue stands apart.
    pub residual: f64,
}

impl Eigenproblem<'_> {
    /// The greatest first, as many as there are `forces` whose responses to start from. Empty if K - S is not definite.
    pub fn solve(
        &self,
        system: &mut System,
        forces: Vec<Vec<f64>>,
        monitor: Monitor,
    ) -> Result<Vec<Eigenpair>, SolveError> {
        system.factorise(STATIC_SHIFT);
        let (mut subspace, block) = (Subspace::default(), forces.len());
        for force in forces {
            subspace.add_response(system, force, 0.0);
        }
        let [mut weight, mut softening] = [0; 2].map(|_| Projection::default());
        for _ in 0..MAX_ROUNDS.max(LEAST_SHAPES_ALLOWED / block) {
            report(monitor, 0.0)?;
            let size = subspace.shapes.len();
            if size < self.wanted {
                break;
            }
            weight.catch_up(&subspace.shapes, |shape| (self.weight)(system, shape));
            softening.catch_up(&subspace.shapes, |shape| (self.softening)(system, shape));
            let Some(mut pairs) = ritz_pairs(&weight.matrix, DMatrix::identity(size, size) - &softening.matrix) else {
                return Ok(Vec::new());
            };
            pairs.truncate(block);
            for (index, (value, coefficients)) in pairs.iter().enumerate() {
                let mut force = combination(&weight.products, coefficients.as_slice());
                force.resize(system.size(), 0.0);
                add_multiple(&mut force, *value, &combination(&softening.products, coefficients.as_slice()));
                let residual = if index < self.wanted { self.residual } else { GUARD_RESIDUAL };
                subspace.add_response(system, force, residual * value.max(0.0));
            }
            if subspace.shapes.len() == size {
                return Ok(expanded(&pairs, &subspace, &weight));
            }
        }
        Err(SolveError::ModesUnsettled)
    }

    /// The `known` pairs, and the best further ones that the responses to these `forces` hold.
    pub fn with_responses(
        &self,
        system: &mut System,
        known: Vec<Eigenpair>,
        forces: Vec<Vec<f64>>,
    ) -> Option<Vec<Eigenpair>> {
        let mut subspace = Subspace::default();
        known.into_iter().for_each(|pair| _ = subspace.add(system, pair.shape, 0.0));
        forces.into_iter().for_each(|force| _ = subspace.add_response(system, force, 0.0));
        let ([mut weight, mut softening], size) = ([0; 2].map(|_| Projection::default()), subspace.shapes.len());
        weight.catch_up(&subspace.shapes, |shape| (self.weight)(system, shape));
        softening.catch_up(&subspace.shapes, |shape| (self.softening)(system, shape));
        Some(expanded(
            &ritz_pairs(&weight.matrix, DMatrix::identity(size, size) - &softening.matrix)?,
            &subspace,
            &weight,
        ))
    }
}

fn expanded(pairs: &[(f64, DVector<f64>)], subspace: &Subspace, weight: &Projection) -> Vec<Eigenpair> {
    let pair = |(value, coefficients): &(f64, DVector<f64>)| Eigenpair {
        value: *value,
        shape: combination(&subspace.shapes, coefficients.as_slice()),
        force: combination(&weight.products, coefficients.as_slice()),
    };
    pairs.iter().map(pair).collect()
}

/// A symmetric operator times each shape, and on the subspace.
#[derive(Default)]
struct Projection {
    products: Vec<Vec<f64>>,
    matrix: DMatrix<f64>,
}

impl Projection {
    fn catch_up(&mut self, shapes: &[Vec<f64>], product: impl Fn(&[f64]) -> Vec<f64>) {
        self.matrix.resize_mut(shapes.len(), shapes.len(), 0.0);
        for (i, shape) in shapes.iter().enumerate().skip(self.products.len()) {
            self.products.push(product(shape));
            for (j, entry) in shapes[..=i].iter().map(|other| dot(&self.products[i], other)).enumerate() {
                (self.matrix[(i, j)], self.matrix[(j, i)]) = (entry, entry);
            }
        }
    }
}

/// The greatest first. `None` unless the stiffness is definite.
fn ritz_pairs(weight: &DMatrix<f64>, stiffness: DMatrix<f64>) -> Option<Vec<(f64, DVector<f64>)>> {
    let inverse_root = stiffness.cholesky()?.unpack().try_inverse()?;
    let eigen = (&inverse_root * weight * inverse_root.transpose()).symmetric_eigen();
    let shapes = eigen.eigenvectors.column_iter().map(|shape| inverse_root.tr_mul(&shape));
    let mut pairs: Vec<_> = eigen.eigenvalues.iter().copied().zip(shapes).collect();
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    Some(pairs)
}
