//! Downhill to the nearest stable state, by Newton's method with conjugate gradients.
//!
//! Steps overrun new contacts, so that whole rows of nodes land at once. If the energy then fails to fall, the descent
//! goes back to its lowest state and takes steps that are sure to lower it.

use super::energy::{Energy, Evaluated};
use super::line_search::{LONGEST_STEP, NewContacts, step_length};
use crate::numerics::linear::dense::{add_multiple, dot};
use crate::numerics::operators::noise;

/// The share of the residual that one of Newton's steps leaves.
const FORCING: f64 = 0.03;
/// Conjugate gradients cannot bring noise down to this share without meeting an unstable mode that holds more of it.
const STABILITY_RESIDUAL: f64 = 2e-3;
const MAX_GRADIENT_STEPS: usize = 60;
/// With stretching, more than so many show that the factor's stress is out of date.
const STALE_STEPS: usize = 14;
/// Steps that may pass without a new lowest energy, and the sure steps that follow them.
const PATIENCE: usize = 5;
const SURE_STEPS: usize = 3;
/// Small steps in a row after which points that still land and lift no longer matter.
const QUIET_STEPS: usize = 3;
/// The push off an unstable state, in air gaps.
const NUDGE: f64 = 2e-3;

pub struct Descent<'a> {
    /// In air gaps, for the last step.
    pub precision: f64,
    pub max_steps: usize,
    /// Which way to leave an unstable state: 1 with the load, or -1 against it.
    pub lean: f64,
    /// Asked after each step, with whether it met an unstable mode. True ends the descent there.
    pub is_enough: &'a mut dyn FnMut(&Evaluated, bool) -> bool,
}

pub enum Outcome {
    Stable,
    Interrupted,
    Unsettled,
}

/// What conjugate gradients find for one right side.
struct Solved {
    solution: Vec<f64>,
    /// A direction in which the energy curves down, if they meet one.
    unstable: Option<Vec<f64>>,
}

impl Descent<'_> {
    pub fn run(&mut self, energy: &mut Energy, x: Vec<f64>, lambda: f64) -> (Evaluated, Outcome) {
        let mut here = energy.evaluate(x, lambda);
        let mut lowest = (here.energy, here.x.clone());
        let (mut stale, mut sure_steps, mut quiet, mut reach) = (0, 0, 0, 4.0 * NUDGE);
        let mut fewest = usize::MAX;
        for _ in 0..self.max_steps {
            energy.prepare(&here);
            let force: Vec<f64> = here.gradient.iter().map(|entry| -entry).collect();
            let Solved { solution: mut direction, unstable } = solve(energy, &here, force, FORCING);
            if let Some(mode) = &unstable {
                add_multiple(&mut direction, reach / energy.size_of(mode.iter().copied(), &here.x), mode);
            }
            let size = energy.size_of(direction.iter().copied(), &here.x);
            let new_contacts = if sure_steps > 0 { NewContacts::Resist } else { NewContacts::Ignored };
            let length = if size > 0.0 { step_length(energy, &here, &direction, new_contacts) } else { 0.0 };
            reach = (2.0 * length * size).clamp(NUDGE, LONGEST_STEP);
            add_multiple(&mut here.x, length, &direction);
            let touched = std::mem::take(&mut here.touches);
            here = energy.evaluate(here.x, lambda);
            if (self.is_enough)(&here, unstable.is_some()) {
                return (here, Outcome::Interrupted);
            }

            // A plate that peels off does so by steps that are small until the last point lifts.
            let (is_small, touching) =
                (size * length.max(1.0) < self.precision, here.touches.iter().filter(|t| **t).count());
            (quiet, fewest) = match is_small {
                true if touching >= fewest => (quiet + 1, fewest),
                _ => (0, touching),
            };
            if quiet >= QUIET_STEPS || (is_small && here.touches == touched) {
                let Some(mode) = self.unstable_mode(energy, &here) else { return (here, Outcome::Stable) };
                if (self.is_enough)(&here, true) {
                    return (here, Outcome::Interrupted);
                }
                add_multiple(&mut here.x, 1.0, &mode);
                here = energy.evaluate(here.x, lambda);
                (lowest.0, quiet) = (f64::INFINITY, 0);
            }

            sure_steps = usize::saturating_sub(sure_steps, 1);
            if here.energy < lowest.0 {
                (lowest, stale) = ((here.energy, here.x.clone()), 0);
            } else if stale < PATIENCE {
                stale += 1;
            } else {
                (here, sure_steps, stale) = (energy.evaluate(lowest.1.clone(), lambda), SURE_STEPS, 0);
            }
        }
        (here, Outcome::Unsettled)
    }

    /// As a small push.
    fn unstable_mode(&self, energy: &mut Energy, at: &Evaluated) -> Option<Vec<f64>> {
        energy.prepare(at);
        let mut forces: Vec<f64> =
            energy.obstacles.areas.iter().zip(noise()).map(|(area, share)| area * share).collect();
        forces.resize(at.x.len(), 0.0);
        let mode = solve(energy, at, forces, STABILITY_RESIDUAL).unstable?;
        let with_load = dot(&energy.points.sample(&mode), &at.loads.forces);
        let scale = (NUDGE / energy.size_of(mode.iter().copied(), &at.x)).copysign(self.lean * with_load);
        Some(mode.iter().map(|entry| scale * entry).collect())
    }
}

/// Until the residual has fallen to this `share`, or the energy is seen to curve down.
fn solve(energy: &mut Energy, at: &Evaluated, mut residual: Vec<f64>, share: f64) -> Solved {
    let (mut solution, mut direction) = (vec![0.0; residual.len()], energy.respond(&residual));
    let first = dot(&residual, &direction);
    let mut last = first;
    for step in 0..MAX_GRADIENT_STEPS {
        if last <= share * share * first {
            break;
        }
        if step == STALE_STEPS {
            energy.forget_stress();
        }
        let product = energy.tangent(at, &direction);
        let curvature = dot(&product, &direction);
        if curvature <= 0.0 {
            return Solved { solution, unstable: Some(direction) };
        }
        add_multiple(&mut solution, last / curvature, &direction);
        add_multiple(&mut residual, -last / curvature, &product);
        let mut next = energy.respond(&residual);
        let now = dot(&residual, &next);
        add_multiple(&mut next, now / last, &direction);
        (direction, last) = (next, now);
    }
    Solved { solution, unstable: None }
}
