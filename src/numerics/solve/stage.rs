//! One implicit stage of a step in time: (a weight) M x + R(x, λ) - (the gas's pressure) = what is known, with the
//! film's own balance of gas.
//!
//! One factor serves all the stages of a step. It leaves out how the stress spreads, and how the film's resistance
//! changes with the gap. Anderson's acceleration makes up for that, and what it learns serves the later stages too. Where
//! points land or lift, the factor is made anew, as in Newton's method.

use super::newton::{Equations, Iterate, newton};
use crate::linear::dense::{add_multiple, difference, dot, max_norm, scaled};
use crate::system::{FilmBlock, System, TangentFactor, Weights};
use crate::terms::{Contact, Film, Term};

/// Two or three are usual. A step that needs more than this is shortened.
const MAX_ITERATIONS: usize = 24;
/// Of earlier stages, so many secants are remembered.
const MEMORY: usize = 4;
/// In a short step the pressure hardly moves u, so it has a test of its own: relative, and this many times as wide.
const PRESSURE_LENIENCE: f64 = 100.0;
/// Of the ambient one. Less is lost in the rounding of the film's contents.
const LEAST_PRESSURE: f64 = 1e-12;

pub struct StageSolver {
    pub film: Option<Film>,
    factor: TangentFactor,
    /// Those of the factor, and one over the length of its stage.
    pub weights: Weights,
    pub rate: f64,
    /// And the constraints that touch in it.
    touches: Option<Vec<bool>>,
    secants: Vec<Secant>,
    /// Since that was last set to zero.
    pub iterations: usize,
}

pub struct Stage<'a> {
    /// The root of λ, with the voltage's sign.
    pub drive: f64,
    /// The force that the earlier stages leave, and the film's contents.
    pub force: &'a [f64],
    pub contents: &'a [f64],
    /// The error at each node.
    pub allowed: &'a [f64],
    /// An iterate that leaves a narrower gap under the load has gone astray.
    pub least_gap: f64,
}

/// How the correction changed over one iteration, what the factor missed of it, and the measure of its share in another.
struct Secant {
    change: Vec<f64>,
    missed: Vec<f64>,
    gauge: Vec<f64>,
}

impl StageSolver {
    pub fn new(system: &System, film: Option<Film>) -> Self {
        let factor = TangentFactor::new(system, film.as_ref());
        Self { film, factor, weights: Weights::default(), rate: 0.0, touches: None, secants: Vec::new(), iterations: 0 }
    }

    /// Factorises near the state `u`, with this `pressure`.
    pub fn prepare(&mut self, system: &mut System, [u, pressure]: [&[f64]; 2], weights: Weights, rate: f64) {
        system.force_on_stiffness(weights.lambda, u);
        (self.weights, self.rate) = (weights, rate);
        self.factorise(system, u, pressure);
    }

    /// In the system's last state.
    fn factorise(&mut self, system: &mut System, u: &[f64], pressure: &[f64]) {
        let film = self.film.as_ref().map(|film| FilmBlock { film, state: film.state(u, pressure), rate: self.rate });
        self.factor.compute(system, self.weights, film);
        self.touches = system.contact.as_ref().map(Contact::touches);
        self.secants.clear();
    }

    /// By the factor alone.
    pub fn respond(&mut self, right_side: &[f64]) -> Vec<f64> {
        self.factor.solve(right_side)
    }

    /// From a guess at the plate's whole vector, followed by any pressure. False if it does not converge.
    pub fn solve(&mut self, system: &mut System, stage: Stage, unknowns: &mut Vec<f64>) -> bool {
        self.secants.drain(..self.secants.len().saturating_sub(MEMORY));
        let first_own = self.secants.len();
        let mut iteration = Iteration { solver: self, system, stage, scales: Vec::new(), last: None, first_own };
        newton(&mut iteration, unknowns, MAX_ITERATIONS)
    }
}

struct Iteration<'a> {
    solver: &'a mut StageSolver,
    system: &'a mut System,
    stage: Stage<'a>,
    /// For each unknown, one over the error allowed.
    scales: Vec<f64>,
    /// The last correction by the factor alone, and the step that was taken.
    last: Option<[Vec<f64>; 2]>,
    first_own: usize,
}

impl Iteration<'_> {
    /// Scaled as the factor's rows are.
    fn residual(&mut self, x: &[f64], pressure: &[f64]) -> Option<Vec<f64>> {
        let StageSolver { film, weights, rate, .. } = &*self.solver;
        let lambda = self.system.drive_at(self.stage.drive);
        let mut residual = self.system.evaluate(x).unbalanced(lambda);
        if self.system.electrostatics.least_gap() < self.stage.least_gap {
            return None;
        }
        add_multiple(&mut residual, 1.0, self.stage.force);
        self.system.resistance(weights.mass, weights.damping).add_tangent(x, -1.0, &mut residual);
        if let Some(film) = film {
            add_multiple(&mut residual, film.gas.pressure, &film.displaced(pressure));
            let state = film.state(x, pressure);
            let (contents, outflow) = (film.contents(&state), film.outflow(&state, pressure));
            let excess = |node: usize| contents[node] - self.stage.contents[node] + outflow[node] / rate;
            residual.extend(
                (0..pressure.len()).map(|node| film.gas.pressure * excess(node) / (1.0 + pressure[node]).max(0.1)),
            );
        }
        Some(residual)
    }

    /// Those of this stage are kept orthogonal.
    fn learn(&mut self, correction: &[f64]) {
        let Some([before, step]) = self.last.take() else { return };
        let (mut change, mut missed) = (difference(correction, &before), step);
        add_multiple(&mut missed, 1.0, &change);
        for known in &self.solver.secants[self.first_own..] {
            let share = dot(&known.gauge, &change);
            add_multiple(&mut change, -share, &known.change);
            add_multiple(&mut missed, -share, &known.missed);
        }
        let mut gauge: Vec<f64> =
            change.iter().zip(&self.scales).map(|(change, scale)| change * scale * scale).collect();
        let length = dot(&gauge, &change);
        if length > 0.0 {
            gauge.iter_mut().for_each(|entry| *entry /= length);
            self.solver.secants.push(Secant { change, missed, gauge });
        }
    }
}

impl Equations for Iteration<'_> {
    fn iterate(&mut self, unknowns: &[f64]) -> Option<Iterate> {
        self.solver.iterations += 1;
        let size = self.system.size();
        let (x, pressure) = unknowns.split_at(size);
        let residual = self.residual(x, pressure)?;
        if self.system.contact.as_ref().map(Contact::touches) != self.solver.touches {
            self.solver.weights.lambda = self.stage.drive.powi(2);
            self.solver.factorise(self.system, x, pressure);
            (self.last, self.first_own) = (None, 0);
        }
        let correction = self.solver.factor.solve(&residual);
        if self.scales.is_empty() {
            let greatest = max_norm(pressure.iter().zip(&correction[size..]).map(|(p, change)| p + change));
            let of_pressure = (PRESSURE_LENIENCE * max_norm(self.stage.allowed) * greatest).max(LEAST_PRESSURE);
            self.scales.extend(self.stage.allowed.iter().map(|allowed| allowed.recip()));
            self.scales.resize(size, 0.0);
            self.scales.resize(unknowns.len(), of_pressure.recip());
        }
        self.learn(&correction);
        let (mut step, mut unexplained) = (correction.clone(), correction.clone());
        for secant in self.solver.secants.iter().rev() {
            let share = dot(&secant.gauge, &unexplained);
            add_multiple(&mut unexplained, -share, &secant.change);
            add_multiple(&mut step, -share, &secant.missed);
        }
        let is_small = step.iter().zip(&self.scales).all(|(change, scale)| (change * scale).abs() < 1.0);
        let is_last =
            is_small && !self.system.contact.as_ref().is_some_and(|contact| contact.peels_with(&step[..size]));
        if self.system.contact.is_some() {
            step = scaled(self.system.longest_step(&step[..size]).min(1.0), &step);
        }
        self.last = Some([correction, step.clone()]);
        Some(Iterate { step, energy: None, is_last })
    }
}
