//! The stable branch of steady states, followed in the deflection up to its fold.
//!
//! With a the deflection at the node that moves fastest, λ(a) rises to a smooth maximum: the fold. Each state
//! knows dλ/da, so the maximum of the cubic through the last two gives the fold. The steps close in on it from the
//! stable side, where equal cells of a plate cannot yet part ways.

use super::largest_difference;
use super::linearised::Linearised;
use crate::numerics::run::{Monitor, SolveError};

/// In deflection.
const LONGEST_STEP: f64 = 0.06;
/// The share of the way to the expected fold that a step takes.
const APPROACH: f64 = 0.85;
/// The last state is this close to the fold, relative to λ. The cubic's error is far smaller.
const CLOSENESS: f64 = 2e-6;
const MAX_STEPS: usize = 200;
const MAX_NEWTON_STEPS: usize = 8;
/// The fold comes at about this deflection, for the progress bar.
const USUAL_DEFLECTION: f64 = 0.5;

#[derive(Clone)]
pub struct State {
    pub lambda: f64,
    pub u: Vec<f64>,
    /// du/dλ.
    tangent: Vec<f64>,
}

impl State {
    fn fastest_node(&self) -> usize {
        (0..self.u.len()).fold(0, |best, node| if self.tangent[node] < self.tangent[best] { node } else { best })
    }

    /// Along the tangent, until `node` is deeper by `step`.
    fn ahead(&self, node: usize, step: f64) -> Self {
        let change = -step / self.tangent[node];
        let u = self.u.iter().zip(&self.tangent).map(|(u, slope)| u + change * slope).collect();
        Self { lambda: self.lambda + change, u, tangent: self.tangent.clone() }
    }
}

/// The states from the flat plate on; the last is the fold.
pub fn follow(system: &mut Linearised, node_count: usize, monitor: Monitor) -> Result<Vec<State>, SolveError> {
    let lost = |reason| SolveError::BranchLost { reason };
    let flat = vec![0.0; node_count];
    let tangent = system.loads(&flat).and_then(|[_, load]| system.solve(&flat, 0.0, &load));
    let mut states =
        vec![State { lambda: 0.0, u: flat, tangent: tangent.ok_or(lost("the flat plate is not stable"))? }];
    let mut longest = LONGEST_STEP;
    for _ in 0..MAX_STEPS {
        let last = &states[states.len() - 1];
        let node = last.fastest_node();
        if monitor((-last.u[node] / USUAL_DEFLECTION).min(1.0)).is_break() {
            return Err(SolveError::Cancelled);
        }
        let fold = states.iter().nth_back(1).and_then(|before| expected_fold(before, last, node));
        if let Some((distance, lambda)) = fold
            && lambda - last.lambda < CLOSENESS * lambda
        {
            states.push(State { lambda, ..last.ahead(node, distance) });
            return Ok(states);
        }
        // Beyond an electrode, a lever can move by many gaps before the fold.
        let stride = longest * (-2.0 * last.u[node]).max(1.0);
        let step = fold.map_or(stride, |(distance, _)| stride.min(APPROACH * distance));
        let mut guess = last.ahead(node, step);
        if let Some((distance, lambda)) = fold {
            // The tangent overshoots in λ, into instability; the parabola to the fold does not.
            guess.lambda = guess.lambda.min(lambda - (lambda - last.lambda) * (1.0 - step / distance).powi(2));
        }
        match correct(system, guess, node) {
            Some(state) => {
                states.push(state);
                longest = (2.0 * longest).min(LONGEST_STEP);
            }
            None => longest *= step / stride / 2.0,
        }
    }
    Err(lost("the steps shrank to nothing before a fold came in sight"))
}

/// Newton's method in u and λ, with the deflection of `node` held.
fn correct(system: &mut Linearised, mut state: State, node: usize) -> Option<State> {
    for _ in 0..MAX_NEWTON_STEPS {
        let [offset, load] = system.loads(&state.u)?;
        let (base, tangent) =
            (system.solve(&state.u, state.lambda, &offset)?, system.solve(&state.u, state.lambda, &load)?);
        let change = (state.u[node] - state.lambda * base[node]) / tangent[node];
        let u: Vec<f64> = base.iter().zip(&tangent).map(|(base, slope)| state.lambda * base + change * slope).collect();
        // The tangent is that of the state before this update. Near the fold it is very sensitive to λ.
        let slope = state.lambda * tangent[node].abs();
        let has_converged = largest_difference(&u, &state.u).max((change / state.lambda).abs()) * slope.max(1.0) < 1e-4;
        state = State { lambda: state.lambda + change, u, tangent };
        if has_converged {
            return Some(state);
        }
    }
    None
}

/// How much deeper `node` must go to the maximum of Hermite's cubic for λ(a), and that maximum.
fn expected_fold(before: &State, last: &State, node: usize) -> Option<(f64, f64)> {
    let span = before.u[node] - last.u[node];
    let [slope_before, slope] = [before, last].map(|state| -1.0 / state.tangent[node]);
    let mean_slope = (last.lambda - before.lambda) / span;
    // λ = λ_last + slope · s + square · s² + cube · s³, at s beyond the last state.
    let square = (slope_before + 2.0 * slope - 3.0 * mean_slope) / span;
    let cube = (slope_before + slope - 2.0 * mean_slope) / (span * span);
    let distance = slope / ((square * square - 3.0 * cube * slope).max(0.0).sqrt() - square);
    (distance > 0.0).then_some((distance, last.lambda + distance * (slope + distance * (square + distance * cube))))
}
