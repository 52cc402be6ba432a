//! One step by Hairer and Wanner's diagonally implicit method of order four, with its estimate of order three.
//!
//! It damps out what a step cannot resolve, and needs no rate at the start, so it serves with or without mass.

use super::stage::{Stage, StageSolver};
use crate::linear::dense::{add_multiple, combination, difference, dot, max_norm, scaled};
use crate::model::Motion;
use crate::system::{System, Weights};
use crate::terms::{Film, Term};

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
const SOLVE_SHARE: f64 = 0.1;
/// A factor serves a further step of the same length, if the last took no more than so many.
const FEW_ITERATIONS: usize = 12;
/// The error that counts is the root mean square, or this share of the greatest. A slender part that rings moves little else.
const PEAK_SHARE: f64 = 0.4;
/// A stage that leaves less than this share of the loaded gap has gone astray.
const LEAST_GAP_LEFT: f64 = 0.1;
/// The stages lie at ¼, ¾, 11/20, ½ and 1 of the step. Each one's velocity and pressure are guessed on a line through
/// two that are known, with these weights for the start and the stages before it.
const GUESSES: [&[f64]; 5] =
    [&[1.0], &[-2.0, 3.0], &[0.0, 0.4, 0.6], &[0.0, 1.0 / 6.0, 0.0, 5.0 / 6.0], &[0.0, 0.0, 2.0, 0.0, -1.0]];

#[derive(Clone)]
pub struct MovingState {
    /// Whole vectors.
    pub x: Vec<f64>,
    pub velocity: Vec<f64>,
    /// Empty without a gas.
    pub pressure: Vec<f64>,
}

/// x, its velocity and the film's contents, as the earlier stages leave them; or the rates of those.
type Carried = [Vec<f64>; 3];

/// What steps one system. On a refined one, it is made anew.
pub struct Dynamics {
    /// In the run's own time.
    pub motion: Motion,
    lambda: f64,
    solver: StageSolver,
}

pub struct Step {
    pub start: MovingState,
    pub end: MovingState,
    pub length: f64,
    /// Over that allowed.
    pub error: f64,
    node_count: usize,
}

impl Dynamics {
    pub fn new(system: &System, motion: Motion, lambda: f64) -> Self {
        Self { motion, lambda, solver: StageSolver::new(system, motion.gas.map(|gas| system.film(gas))) }
    }

    pub fn film(&self) -> Option<&Film> {
        self.solver.film.as_ref()
    }

    /// `allowed` is the error at each node, and `gap` the least at the start. `None` if a stage cannot be solved.
    pub fn step(
        &mut self,
        system: &mut System,
        start: &MovingState,
        length: f64,
        allowed: &[f64],
        gap: f64,
    ) -> Option<Step> {
        let rate = 1.0 / (DIAGONAL * length);
        let weights =
            Weights { mass: rate * rate * self.motion.mass, damping: rate * self.motion.damping, lambda: self.lambda };
        if std::mem::take(&mut self.solver.iterations) > FEW_ITERATIONS || rate != self.solver.rate {
            let mut halfway = start.x.clone();
            add_multiple(&mut halfway, length / 2.0, &start.velocity);
            self.solver.prepare(system, [&halfway, &start.pressure], weights, rate);
        }

        let (first, in_solves) = (self.carried(start), scaled(SOLVE_SHARE, allowed));
        let (mut velocities, mut pressures) = (vec![start.velocity.clone()], vec![start.pressure.clone()]);
        let (mut end, mut rates) = (start.clone(), Vec::<Carried>::new());
        for (earlier, guess) in EARLIER.into_iter().zip(GUESSES) {
            let mut carried = first.clone();
            for (weight, rates) in earlier.iter().zip(&rates) {
                carried.iter_mut().zip(rates).for_each(|(sum, rate)| add_multiple(sum, length * weight, rate));
            }
            let guess = [&velocities, &pressures].map(|known| combination(known, guess));
            end = self.stage(system, &carried, guess, &in_solves, gap)?;
            let reached = self.carried(&end);
            rates.push(std::array::from_fn(|i| scaled(rate, &difference(&reached[i], &carried[i]))));
            velocities.push(end.velocity.clone());
            pressures.push(end.pressure.clone());
        }
        let error = self.filtered(system, &combination(&velocities[1..], &ERROR.map(|weight| length * weight)));
        let shares: Vec<f64> = error.iter().zip(allowed).map(|(error, allowed)| error / allowed).collect();
        let mean_square = dot(&system.mass(&shares), &shares) / system.model.plate.area();
        let error = mean_square.sqrt().max(PEAK_SHARE * max_norm(shares));
        Some(Step { start: start.clone(), end, length, error, node_count: allowed.len() })
    }

    fn carried(&self, state: &MovingState) -> Carried {
        let contents = self.film().map(|film| film.contents(&film.state(&state.x, &state.pressure)));
        [state.x.clone(), state.velocity.clone(), contents.unwrap_or_default()]
    }

    fn stage(
        &mut self,
        system: &mut System,
        [x, velocity, contents]: &Carried,
        [likely_velocity, likely_pressure]: [Vec<f64>; 2],
        allowed: &[f64],
        gap: f64,
    ) -> Option<MovingState> {
        let StageSolver { weights, rate, .. } = self.solver;
        let mut force = system.resistance(weights.mass, weights.damping).times(x);
        system.resistance(self.motion.mass * rate, 0.0).add_tangent(velocity, 1.0, &mut force);
        let mut unknowns = [x.clone(), likely_pressure].concat();
        add_multiple(&mut unknowns, rate.recip(), &likely_velocity);
        let stage = Stage { force: &force, contents, allowed, least_gap: LEAST_GAP_LEFT * gap };
        self.solver.solve(system, stage, &mut unknowns).then(|| {
            let pressure = unknowns.split_off(x.len());
            MovingState { velocity: scaled(rate, &difference(&unknowns, x)), x: unknowns, pressure }
        })
    }

    /// What a stage leaves of an `error` in u, which damps the part that stiff modes do not really make.
    fn filtered(&mut self, system: &System, error: &[f64]) -> Vec<f64> {
        let Weights { mass, damping, .. } = self.solver.weights;
        let mut right_side = system.resistance(mass, damping).times(error);
        right_side.resize(system.size(), 0.0);
        if let Some(film) = self.film() {
            right_side.extend(scaled(-film.gas.pressure, &film.displaced(error)));
        }
        self.solver.respond(&right_side)
    }
}

impl Step {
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
        let mut sum = vec![0.0; self.node_count];
        let terms = [&self.start.x, &self.end.x, &self.start.velocity, &self.end.velocity];
        weights.into_iter().zip(terms).for_each(|(weight, term)| add_multiple(&mut sum, weight, term));
        sum
    }
}
