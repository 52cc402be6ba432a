//! A plate in motion: its state, and the implicit stage that each method of stepping is made of.

use super::stage::{Stage, StageSolver};
use crate::linear::dense::{add_multiple, difference, dot, max_norm, scaled};
use crate::model::Motion;
use crate::system::{System, Weights};
use crate::terms::{Film, Term};

/// Of the error allowed, for each stage's solve. Later stages magnify it.
const SOLVE_SHARE: f64 = 0.1;
/// A factor serves a further step of the same length, if the last took no more than so many.
const FEW_ITERATIONS: usize = 12;
/// The error that counts is the root mean square, or this share of the greatest. A slender part that rings moves little else.
const PEAK_SHARE: f64 = 0.4;
/// A stage that leaves less than this share of the loaded gap has gone astray.
const LEAST_GAP_LEFT: f64 = 0.1;

#[derive(Clone)]
pub struct MovingState {
    /// Whole vectors.
    pub x: Vec<f64>,
    pub velocity: Vec<f64>,
    /// Empty without a gas.
    pub pressure: Vec<f64>,
}

/// x, its velocity and the film's contents, as the earlier stages leave them; or the rates of those.
pub(super) type Carried = [Vec<f64>; 3];

/// The time that one step covers.
#[derive(Clone, Copy)]
pub struct Span {
    pub length: f64,
    /// The root of λ, with the voltage's sign, which runs straight from the first of these to the second.
    pub drives: [f64; 2],
    /// Whether it is λ with that sign that does, as a pressure's.
    pub is_mechanical: bool,
}

/// What steps one system. On a refined one, it is made anew.
pub struct Dynamics {
    /// In the run's own time.
    pub motion: Motion,
    solver: StageSolver,
}

pub struct Step {
    pub start: MovingState,
    pub end: MovingState,
    pub length: f64,
    /// Over that allowed.
    pub error: f64,
    pub(super) node_count: usize,
}

/// The drive of a pressure or a weight.
pub fn signed_root(load: f64) -> f64 {
    load.abs().sqrt().copysign(load)
}

impl Span {
    pub fn drive_at(&self, share: f64) -> f64 {
        let between = |[from, to]: [f64; 2]| from + share * (to - from);
        match self.is_mechanical {
            true => signed_root(between(self.drives.map(|drive| drive * drive.abs()))),
            false => between(self.drives),
        }
    }
}

impl Dynamics {
    pub fn new(system: &System, motion: Motion) -> Self {
        Self { motion, solver: StageSolver::new(system, motion.gas.map(|gas| system.film(gas))) }
    }

    pub fn film(&self) -> Option<&Film> {
        self.solver.film.as_ref()
    }

    /// For stages whose length is one over `rate`, near a state under this `drive`.
    pub(super) fn prepare(&mut self, system: &mut System, near: [&[f64]; 2], drive: f64, rate: f64) {
        let (mass, damping) = (rate * rate * self.motion.mass, rate * self.motion.damping);
        let weights = Weights { mass, damping, softening: 1.0, lambda: system.drive_at(drive) };
        if let Some(contact) = &mut system.contact {
            contact.stiffen_for_step(&system.model.loads(weights.lambda), mass + damping);
        }
        let is_stale = rate != self.solver.rate || weights.lambda != self.solver.weights.lambda;
        if std::mem::take(&mut self.solver.iterations) > FEW_ITERATIONS || is_stale {
            self.solver.prepare(system, near, weights, rate);
        }
    }

    pub(super) fn carried(&self, state: &MovingState) -> Carried {
        let contents = self.film().map(|film| film.contents(&film.state(&state.x, &state.pressure)));
        [state.x.clone(), state.velocity.clone(), contents.unwrap_or_default()]
    }

    /// `allowed` is the step's error at each node, and `gap` the least at its start.
    pub(super) fn stage(
        &mut self,
        system: &mut System,
        [x, velocity, contents]: &Carried,
        [likely_velocity, likely_pressure]: [Vec<f64>; 2],
        drive: f64,
        (allowed, gap): (&[f64], f64),
    ) -> Option<MovingState> {
        let StageSolver { weights, rate, .. } = self.solver;
        let mut force = system.resistance(weights.mass, weights.damping).times(x);
        system.resistance(self.motion.mass * rate, 0.0).add_tangent(velocity, 1.0, &mut force);
        let mut unknowns = [x.clone(), likely_pressure].concat();
        add_multiple(&mut unknowns, rate.recip(), &likely_velocity);
        let allowed = &scaled(SOLVE_SHARE, allowed);
        let stage = Stage { drive, force: &force, contents, allowed, least_gap: LEAST_GAP_LEFT * gap };
        self.solver.solve(system, stage, &mut unknowns).then(|| {
            let pressure = unknowns.split_off(x.len());
            MovingState { velocity: scaled(rate, &difference(&unknowns, x)), x: unknowns, pressure }
        })
    }

    /// Of what a stage leaves of an `error` in u, over that allowed. A stage damps the part that stiff modes do not
    /// really make.
    pub(super) fn size_of(&mut self, system: &System, error: &[f64], allowed: &[f64]) -> f64 {
        let Weights { mass, damping, .. } = self.solver.weights;
        let mut right_side = system.resistance(mass, damping).times(error);
        right_side.resize(system.size(), 0.0);
        if let Some(film) = self.film() {
            right_side.extend(scaled(-film.gas.pressure, &film.displaced(error)));
        }
        let filtered = self.solver.respond(&right_side);
        let shares: Vec<f64> = filtered.iter().zip(allowed).map(|(error, allowed)| error / allowed).collect();
        let mean_square = dot(&system.mass(&shares), &shares) / system.model.plate.area();
        mean_square.sqrt().max(PEAK_SHARE * max_norm(shares))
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
