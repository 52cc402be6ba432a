//! Preconditioned conjugate gradients, which also find out if the matrix is not definite.

use super::dense::{add_multiple, dot};

/// With a factor of nearly the whole matrix a few steps do, so more than this only waste time.
const MAX_STEPS: usize = 40;

pub trait Operator {
    fn apply(&mut self, v: &[f64]) -> Vec<f64>;

    /// By a positive definite matrix that is close to this one.
    fn precondition(&mut self, residual: &[f64]) -> Vec<f64>;
}

pub struct Response {
    pub solution: Vec<f64>,
    /// A direction in which the matrix is negative, if one is met.
    pub unstable: Option<Vec<f64>>,
}

/// Until the residual has fallen to this `share`, or the matrix is seen to be negative.
pub fn conjugate_gradients(operator: &mut impl Operator, right_side: &[f64], share: f64) -> Response {
    let (mut solution, mut residual) = (vec![0.0; right_side.len()], right_side.to_vec());
    let mut direction = operator.precondition(&residual);
    let first = dot(&residual, &direction);
    let mut last = first;
    for _ in 0..MAX_STEPS {
        if last <= share * share * first {
            break;
        }
        let product = operator.apply(&direction);
        let curvature = dot(&product, &direction);
        if curvature <= 0.0 {
            return Response { solution, unstable: Some(direction) };
        }
        add_multiple(&mut solution, last / curvature, &direction);
        add_multiple(&mut residual, -last / curvature, &product);
        let mut next = operator.precondition(&residual);
        let now = dot(&residual, &next);
        add_multiple(&mut next, now / last, &direction);
        (direction, last) = (next, now);
    }
    Response { solution, unstable: None }
}
