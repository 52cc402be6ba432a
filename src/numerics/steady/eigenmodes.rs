//! The lowest modes of H φ = Λ M φ, where H is the tangent stiffness, by a block Davidson method with the factor of K.
//!
//! A block that starts from noise finds each of a repeated eigenvalue's modes.

use nalgebra::{DMatrix, DVector};

use super::reduced::{Linearisation, ReducedPlate};
use crate::numerics::linear::dense::{add_multiple, dot};
use crate::numerics::operators::{Subspace, combination};
use crate::numerics::run::{Monitor, SolveError, report};

/// Each round gains about a digit, or less where stretching rules.
const MAX_ROUNDS: usize = 40;
/// Of the root of the error allowed, for a wanted mode's residual; and the residual of the others in the block.
const RESIDUAL_SHARE: f64 = 0.15;
const GUARD_RESIDUAL: f64 = 0.1;

pub struct Eigenmode {
    pub value: f64,
    /// A whole vector, with φ · M φ = 1.
    pub shape: Vec<f64>,
    /// M φ.
    pub inertia: Vec<f64>,
}

pub struct Eigenproblem<'a, 'b> {
    pub plate: &'a mut ReducedPlate<'b>,
    pub state: Linearisation,
    pub mass: &'a dyn Fn(&[f64]) -> Vec<f64>,
    pub wanted: usize,
    /// Relative, in an eigenvalue.
    pub error: f64,
}

impl Eigenproblem<'_, '_> {
    /// In rising order, as many as there are `forces` whose responses to start from. Empty if the state is unstable.
    pub fn solve(self, forces: Vec<Vec<f64>>, monitor: Monitor) -> Result<Vec<Eigenmode>, SolveError> {
        let (mut subspace, block) = (Subspace::default(), forces.len());
        for force in forces {
            subspace.add_response(self.plate.stiffness, force, 0.0);
        }
        // For each shape: M V, and (K - H) V; and both on the subspace.
        let (mut inertias, mut softenings) = (Vec::new(), Vec::new());
        let [mut mass, mut softening] = [0; 2].map(|_| DMatrix::zeros(0, 0));
        for _ in 0..MAX_ROUNDS {
            report(monitor, 0.0)?;
            let size = subspace.shapes.len();
            for matrix in [&mut mass, &mut softening] {
                matrix.resize_mut(size, size, 0.0);
            }
            for (i, shape) in subspace.shapes.iter().enumerate().skip(inertias.len()) {
                inertias.push((self.mass)(shape));
                softenings.push(self.plate.change_along(&self.state, shape, 0.0));
                for (j, other) in subspace.shapes[..=i].iter().enumerate() {
                    let [m, s] = [&inertias[i], &softenings[i]].map(|force| dot(force, &other[..force.len()]));
                    (mass[(i, j)], mass[(j, i)], softening[(i, j)], softening[(j, i)]) = (m, m, s, s);
                }
            }
            let Some(mut pairs) = ritz_pairs(&mass, DMatrix::identity(size, size) - &softening) else {
                return Ok(Vec::new());
            };
            pairs.truncate(block);
            for (index, (value, coefficients)) in pairs.iter().enumerate() {
                let mut force = combination(&softenings, coefficients);
                add_multiple(&mut force, *value, &combination(&inertias, coefficients));
                let residual = if index < self.wanted { RESIDUAL_SHARE * self.error.sqrt() } else { GUARD_RESIDUAL };
                subspace.add_response(self.plate.stiffness, force, residual * value.sqrt());
            }
            if subspace.shapes.len() == size {
                let mode = |(value, coefficients): &(f64, DVector<f64>)| Eigenmode {
                    value: *value,
                    shape: subspace.expand(coefficients),
                    inertia: combination(&inertias, coefficients),
                };
                return if size < self.wanted {
                    Err(SolveError::ModesUnsettled)
                } else {
                    Ok(pairs.iter().map(mode).collect())
                };
            }
        }
        Err(SolveError::ModesUnsettled)
    }
}

/// In rising order, each with a mass of 1. `None` unless the stiffness is definite.
fn ritz_pairs(mass: &DMatrix<f64>, stiffness: DMatrix<f64>) -> Option<Vec<(f64, DVector<f64>)>> {
    let inverse_root = stiffness.cholesky()?.unpack().try_inverse()?;
    let eigen = (&inverse_root * mass * inverse_root.transpose()).symmetric_eigen();
    let all = eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()).filter(|(inverse, _)| **inverse > 0.0);
    let mut pairs: Vec<_> =
        all.map(|(inverse, shape)| (inverse.recip(), inverse_root.tr_mul(&shape) / inverse.sqrt())).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some(pairs)
}
