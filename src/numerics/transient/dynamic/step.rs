//! One step by Hairer and Wanner's diagonally implicit method of order four, with its estimate of order three.
//!
//! It damps out what a step cannot resolve, and needs no rate at the start, so it serves with or without mass.

use super::system::{Carried, State, System};
use crate::numerics::fem::Space;
use crate::numerics::linear::dense::add_multiple;

const DIAGONAL: f64 = 0.25;
const EARLIER: [&[f64]; 5] = [
    &[],
    &[1.0 / 2.0],
    &[17.0 / 50.0, -1.0 / 25.0],
    &[371.0 / 1360.0, -137.0 / 2720.0, 15.0 / 544.0],
    &[25.0 / 24.0, -49.0 / 48.0, 125.0 / 16.0, -85.0 / 12.0],
];
/// The last stage's weights, less those of order three.
const ERROR: [f64; 5] = [-3.0 / 16.0, -27.0 / 32.0, 25.0 / 32.0, 0.0, 1.0 / 4.0];
/// Of the error allowed, for each stage's solve. Later stages magnify it.
const SOLVE_SHARE: f64 = 0.05;

pub struct Step {
    pub start: State,
    pub end: State,
    pub length: f64,
    /// Over that allowed.
    pub error: f64,
}

impl Step {
    /// `allowed` is the error at each node, and `gap` the least at the start. `None` if a stage cannot be solved.
    pub fn take(
        system: &mut System,
        space: &Space,
        start: &State,
        length: f64,
        allowed: &[f64],
        gap: f64,
    ) -> Option<Self> {
        let rate = 1.0 / (DIAGONAL * length);
        system.prepare(space, start, rate);
        let (first, in_solves) =
            (system.carried(start), allowed.iter().map(|all| SOLVE_SHARE * all).collect::<Vec<_>>());
        let (mut state, mut rates) = (start.clone(), Vec::<Carried>::new());
        for weights in EARLIER {
            let mut carried = first.clone();
            for (weight, earlier) in weights.iter().zip(&rates) {
                carried.0.iter_mut().zip(&earlier.0).for_each(|(sum, rate)| add_multiple(sum, length * weight, rate));
            }
            let ahead = carried.0[0].iter().zip(&state.velocity).map(|(u, velocity)| u + velocity / rate);
            state.x.iter_mut().zip(ahead).for_each(|(x, ahead)| *x = ahead);
            state = system.stage(&carried, state, &in_solves, gap)?;
            let mut reached = system.carried(&state);
            for (now, before) in reached.0.iter_mut().zip(&carried.0) {
                now.iter_mut().zip(before).for_each(|(now, before)| *now = rate * (*now - before));
            }
            rates.push(reached);
        }
        let mut error = vec![0.0; allowed.len()];
        ERROR.iter().zip(&rates).for_each(|(weight, stage)| add_multiple(&mut error, length * weight, &stage.0[0]));
        let error =
            system.filtered(&error).iter().zip(allowed).fold(0.0, |most, (own, all)| (own.abs() / all).max(most));
        Some(Self { start: start.clone(), end: state, length, error })
    }

    /// u at a share `t` of the step, by Hermite's cubic.
    pub fn u_at(&self, t: f64) -> Vec<f64> {
        let (reached, bulge) = (t * t * (3.0 - 2.0 * t), self.length * t * (1.0 - t));
        self.mix([1.0 - reached, reached, bulge * (1.0 - t), -bulge * t])
    }

    pub fn velocity_at(&self, t: f64) -> Vec<f64> {
        let mean = 6.0 * t * (1.0 - t) / self.length;
        self.mix([-mean, mean, (1.0 - t) * (1.0 - 3.0 * t), t * (3.0 * t - 2.0)])
    }

    fn mix(&self, weights: [f64; 4]) -> Vec<f64> {
        let mut sum = vec![0.0; self.start.velocity.len()];
        let terms = [&self.start.x, &self.end.x, &self.start.velocity, &self.end.velocity];
        weights.into_iter().zip(terms).for_each(|(weight, term)| add_multiple(&mut sum, weight, term));
        sum
    }
}
