//! One step by Hairer and Wanner's diagonally implicit method of order four, with its estimate of order three.
//!
//! It damps out what a step cannot resolve, and needs no rate at the start, so it serves with or without mass.

use super::dynamics::{Carried, Dynamics, MovingState, Span, Step};
use crate::linear::dense::{add_multiple, combination, difference, scaled};
use crate::system::System;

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
/// Where the stages lie in the step.
const SHARES: [f64; 5] = [0.25, 0.75, 0.55, 0.5, 1.0];
/// Each one's velocity and pressure are guessed on a line through two that are known, with these weights for the start
/// and the stages before it.
const GUESSES: [&[f64]; 5] =
    [&[1.0], &[-2.0, 3.0], &[0.0, 0.4, 0.6], &[0.0, 1.0 / 6.0, 0.0, 5.0 / 6.0], &[0.0, 0.0, 2.0, 0.0, -1.0]];

impl Dynamics {
    /// `allowed` is the error at each node, and `gap` the least at the start. `None` if a stage cannot be solved.
    pub fn step(
        &mut self,
        system: &mut System,
        start: &MovingState,
        span: Span,
        allowed: &[f64],
        gap: f64,
    ) -> Option<Step> {
        let (length, rate, mut halfway) = (span.length, 1.0 / (DIAGONAL * span.length), start.x.clone());
        add_multiple(&mut halfway, length / 2.0, &start.velocity);
        self.prepare(system, [&halfway, &start.pressure], span.drive_at(0.5), rate);

        let first = self.carried(start);
        let (mut velocities, mut pressures) = (vec![start.velocity.clone()], vec![start.pressure.clone()]);
        let (mut end, mut rates) = (start.clone(), Vec::<Carried>::new());
        for ((earlier, guess), share) in EARLIER.into_iter().zip(GUESSES).zip(SHARES) {
            let mut carried = first.clone();
            for (weight, rates) in earlier.iter().zip(&rates) {
                carried.iter_mut().zip(rates).for_each(|(sum, rate)| add_multiple(sum, length * weight, rate));
            }
            let guess = [&velocities, &pressures].map(|known| combination(known, guess));
            end = self.stage(system, &carried, guess, span.drive_at(share), (allowed, gap))?;
            let reached = self.carried(&end);
            rates.push(std::array::from_fn(|i| scaled(rate, &difference(&reached[i], &carried[i]))));
            velocities.push(end.velocity.clone());
            pressures.push(end.pressure.clone());
        }
        let error = self.size_of(system, &combination(&velocities[1..], &ERROR.map(|weight| length * weight)), allowed);
        Some(Step { start: start.clone(), end, length, error, node_count: allowed.len() })
    }
}
