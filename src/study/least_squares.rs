//! Gauss and Newton's method, for a few unknowns and residuals that are cheap.

use nalgebra::{DMatrix, DVector};

/// The least of the sum of the squares of `residuals`, in at most so many `steps` from zero. Slopes are taken over a `nudge`.
pub fn least_squares(
    count: usize,
    nudge: f64,
    steps: usize,
    residuals: impl Fn(&DVector<f64>) -> DVector<f64>,
) -> DVector<f64> {
    let mut at = DVector::zeros(count);
    for _ in 0..steps {
        let here = residuals(&at);
        let slope = |axis: usize| {
            (residuals(&(&at + DVector::from_fn(count, |row, _| if row == axis { nudge } else { 0.0 }))) - &here)
                / nudge
        };
        let slopes = DMatrix::from_columns(&Vec::from_iter((0..count).map(slope)));
        let Some(step) = slopes.tr_mul(&slopes).lu().solve(&-slopes.tr_mul(&here)) else { break };
        let mut tries = (0..8).map(|halvings| &at + &step * 0.5f64.powi(halvings));
        let Some(better) = tries.find(|next| residuals(next).norm() < here.norm()) else { break };
        at = better;
    }
    at
}
