//! Steady states: the minima of E - λ C, where λ may give way as the capacitance C grows.
//!
//! On such a load line a plate is stable beyond a fold, as it is behind a capacitor in series.

use super::newton::{Equations, Iterate, newton};
use crate::linear::Response;
use crate::linear::dense::{add_multiple, dot, scaled};
use crate::system::Balance;

/// The share of the residual that one of Newton's steps leaves, and that the solve for the branch's direction does.
const FORCING: f64 = 0.05;
const DIRECTION_RESIDUAL: f64 = 0.03;
/// In gaps: the first push along an unstable mode, and the most that it grows to.
const NUDGE: f64 = 5e-3;
const LONGEST_PUSH: f64 = 0.15;
/// A step that raises the energy by so many times what it should have gained has landed too much of the plate, which
/// would take many steps to peel off. It is cut to this share, unless it is shorter than so many gaps.
const MOST_RISE: f64 = 5.0;
const SHORTENED: f64 = 0.4;
const SHORTEST_TRIAL: f64 = 1e-3;
/// In gaps, about how far a plate moves while its load doubles.
const USUAL_TRAVEL: f64 = 0.3;

/// A system as the steady solvers see it, whole or reduced.
pub trait Statics {
    /// As the system's own does.
    fn linearise(&mut self, about: f64, lambda: f64) -> bool;

    /// Before each solve, with the load that is expected.
    fn begin(&mut self, _lambda: f64) {}

    /// Moves to the state `x`.
    fn evaluate(&mut self, x: &[f64]) -> Balance;

    /// The response to a `force` in that state, to within this `share`.
    fn respond(&mut self, tangent: Tangent, force: &[f64], share: f64) -> Response;

    /// One that the load does not drive.
    fn hidden_instability(&mut self, tangent: Tangent) -> Option<Vec<f64>>;

    /// The most that a `change` moves the plate, in air gaps, or in its own gap where that is wider.
    fn distance(&self, change: &[f64]) -> f64;

    /// The most of `step` that may be taken at once.
    fn longest_step(&self, step: &[f64]) -> f64;

    /// Of the state after a whole `step`.
    fn convergence(&mut self, step: &[f64], precision: f64) -> Convergence;
}

#[derive(PartialEq)]
pub enum Convergence {
    Reached,
    NotYet,
    /// The energy has been changed, to meet a constraint more closely.
    Tightened,
}

/// ∇²E - λ ∇²C + `stiffening` ∇C ∇Cᵀ.
#[derive(Clone, Copy)]
pub struct Tangent {
    pub lambda: f64,
    pub stiffening: f64,
}

/// λ = `lambda` - `slope` (C - `capacitance`).
#[derive(Debug, Clone, Copy)]
pub struct LoadLine {
    pub lambda: f64,
    pub capacitance: f64,
    pub slope: f64,
    /// The λ at which the electrodes' weights in C are taken.
    pub about: f64,
}

impl LoadLine {
    pub fn fixed(lambda: f64) -> Self {
        Self { lambda, capacitance: 0.0, slope: 0.0, about: lambda }
    }

    fn tangent_at(&self, capacitance: f64) -> Tangent {
        Tangent { lambda: self.lambda - self.slope * (capacitance - self.capacitance), stiffening: self.slope }
    }

    fn work_to(&self, capacitance: f64) -> f64 {
        (capacitance - self.capacitance) * self.lambda.midpoint(self.tangent_at(capacitance).lambda)
    }
}

#[derive(Clone)]
pub struct State {
    pub x: Vec<f64>,
    pub lambda: f64,
    pub capacitance: f64,
    /// Of those three along the branch, for each gap that the plate moves the way that C rises.
    pub rates: Vec<f64>,
    pub lambda_rate: f64,
    pub capacitance_rate: f64,
    /// As a load line's.
    about: f64,
}

impl State {
    /// The state that the branch's direction points to, this many gaps on.
    pub fn ahead(&self, length: f64) -> Self {
        let mut ahead = self.clone();
        add_multiple(&mut ahead.x, length, &self.rates);
        ahead.lambda += length * self.lambda_rate;
        ahead.capacitance += length * self.capacitance_rate;
        ahead
    }

    /// Against the load itself. It falls from 1, and passes zero linearly at a fold.
    pub fn stability(&self) -> f64 {
        self.lambda_rate / (self.lambda_rate.abs() + self.lambda / USUAL_TRAVEL)
    }

    /// One through it that crosses the branch steeply, and so measures arc length.
    pub fn load_line(&self) -> LoadLine {
        let fall = self.lambda.max(0.0) / USUAL_TRAVEL + 2.0 * (-self.lambda_rate).max(0.0);
        LoadLine {
            lambda: self.lambda,
            capacitance: self.capacitance,
            slope: fall / self.capacitance_rate,
            about: self.about,
        }
    }
}

/// Downhill to the nearest stable state.
pub struct Descent<'a, S> {
    pub line: LoadLine,
    /// For the last step.
    pub precision: f64,
    pub most_steps: usize,
    /// Which way to leave an unstable state: 1 with the load, or -1 against it.
    pub lean: f64,
    /// Asked in each state on the way. False gives up there.
    pub goes_on: &'a mut dyn FnMut(&S, &[f64]) -> bool,
}

impl<S: Statics> Descent<'_, S> {
    /// If it finds none, it gives where it got to.
    pub fn settle(self, statics: &mut S, mut x: Vec<f64>) -> Result<State, Vec<f64>> {
        statics.linearise(self.line.about, self.line.lambda);
        statics.begin(self.line.lambda);
        let (line, most) = (self.line, self.most_steps);
        let mut search = Search { descent: self, statics, balance: Balance::default(), push: NUDGE, trial: None };
        if !newton(&mut search, &mut x, most) {
            return Err(x);
        }
        let (tangent, mut balance) = (line.tangent_at(search.balance.capacitance), search.balance);
        if line.slope != 0.0 && statics.linearise(tangent.lambda, tangent.lambda) {
            balance = statics.evaluate(&x);
        }
        let Balance { capacitance, load, .. } = balance;
        let Response { solution, unstable } = statics.respond(tangent, &load, DIRECTION_RESIDUAL);
        let (rise, direction) = match unstable {
            Some(mode) => (0.0, mode),
            None => (1.0, solution),
        };
        let gain = dot(&load, &direction);
        let length = statics.distance(&direction).copysign(gain);
        Ok(State {
            x,
            lambda: tangent.lambda,
            capacitance,
            rates: scaled(length.recip(), &direction),
            lambda_rate: (rise - line.slope * gain) / length,
            capacitance_rate: gain / length,
            about: tangent.lambda,
        })
    }
}

struct Search<'a, 'b, S> {
    descent: Descent<'a, S>,
    statics: &'b mut S,
    balance: Balance,
    /// In gaps, for the next unstable mode.
    push: f64,
    /// The last step, while it may still be shortened, and the most energy that it may leave.
    trial: Option<(Vec<f64>, f64)>,
}

impl<S: Statics> Search<'_, '_, S> {
    /// Downhill along an unstable `mode`. Where that is level, it goes the way that the descent leans.
    fn push_along(&mut self, mode: &[f64], downhill: f64) -> Vec<f64> {
        let sign = if downhill == 0.0 { self.descent.lean * dot(mode, &self.balance.load) } else { downhill };
        let push = scaled((self.push / self.statics.distance(mode)).copysign(sign), mode);
        let share = self.statics.longest_step(&push).min(1.0);
        self.push = (3.0 * share * self.push).clamp(NUDGE, LONGEST_PUSH);
        scaled(share, &push)
    }
}

impl<S: Statics> Equations for Search<'_, '_, S> {
    fn iterate(&mut self, x: &[f64]) -> Option<Iterate> {
        self.balance = self.statics.evaluate(x);
        let Descent { line, precision, .. } = self.descent;
        let energy = self.balance.energy - line.work_to(self.balance.capacitance);
        if !energy.is_finite() || !(self.descent.goes_on)(self.statics, x) {
            return None;
        }
        if let Some((step, ceiling)) = self
            .trial
            .take()
            .filter(|(step, ceiling)| energy > *ceiling && self.statics.distance(step) > SHORTEST_TRIAL)
        {
            self.trial = Some((scaled(SHORTENED, &step), ceiling));
            self.push = NUDGE;
            return Some(Iterate { step: scaled(SHORTENED - 1.0, &step), energy: Some(energy), is_last: false });
        }
        let tangent = line.tangent_at(self.balance.capacitance);
        let force = self.balance.unbalanced(tangent.lambda);
        let Response { solution, unstable } = self.statics.respond(tangent, &force, FORCING);
        let share = self.statics.longest_step(&solution).min(1.0);
        let mut iterate = Iterate { step: scaled(share, &solution), energy: Some(energy), is_last: false };
        if let Some(mode) = unstable {
            add_multiple(&mut iterate.step, 1.0, &self.push_along(&mode, dot(&force, &mode)));
            iterate.step = scaled(self.statics.longest_step(&iterate.step).min(1.0), &iterate.step);
        } else if share == 1.0 {
            match self.statics.convergence(&solution, precision) {
                Convergence::NotYet => {}
                Convergence::Tightened => iterate.energy = None,
                Convergence::Reached => match self.statics.hidden_instability(tangent) {
                    Some(mode) => {
                        add_multiple(&mut iterate.step, 1.0, &self.push_along(&mode, 0.0));
                        iterate.energy = None;
                    }
                    None => {
                        self.balance.capacitance += dot(&self.balance.load, &solution);
                        iterate.is_last = true;
                    }
                },
            }
        }
        self.trial =
            iterate.energy.map(|energy| (iterate.step.clone(), energy + MOST_RISE * dot(&force, &iterate.step).abs()));
        Some(iterate)
    }

    fn retreat(&mut self) {
        (self.push, self.trial) = (NUDGE, None);
    }
}
