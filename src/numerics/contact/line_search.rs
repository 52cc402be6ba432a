//! How far to go along a direction: to the first minimum of the energy, but never past a state that might hold.

use super::energy::{Energy, Evaluated};
use crate::numerics::linear::dense::dot;
use crate::numerics::operators::Stiffness;

/// The most that one step moves a node, in air gaps, and the share of a node's own gap that it may close.
pub const LONGEST_STEP: f64 = 0.15;
const MOST_CLOSED: f64 = 0.4;
/// How far a step may push the plate into a stop, in air gaps. The next step takes it out again.
const DEEPEST_OVERLAP: f64 = 0.02;
/// The search ends where the slope has fallen to this share.
const FLAT: f64 = 0.15;
const MAX_TRIALS: usize = 40;

/// Whether points that do not touch yet count in the energy.
#[derive(Clone, Copy, PartialEq)]
pub enum NewContacts {
    /// Then the energy is sure to fall, but the step ends at the first few.
    Resist,
    Ignored,
}

pub fn step_length(energy: &mut Energy, at: &Evaluated, direction: &[f64], new_contacts: NewContacts) -> f64 {
    let (samples, moves) = (energy.points.sample(direction), energy.obstacles.sample(direction));
    let longest = longest_step(energy, at, direction, &moves);
    let stretched = energy.stretching.as_mut().zip(at.strained.as_ref());
    let [linear, square, cube] = stretched.map_or([0.0; 3], |(stretching, state)| stretching.along(state, direction));
    let (constant, linear) = (dot(&at.elastic, direction), linear + dot(&energy.stiffness.apply(direction), direction));
    let slope = |length: f64| {
        let u: Vec<f64> = at.samples.iter().zip(&samples).map(|(u, rate)| energy.limited(u + length * rate)).collect();
        let mut slope = constant + length * (linear + length * (square + length * cube));
        slope -= at.lambda * dot(&energy.points.loads(&u).forces, &samples);
        for (point, (clearance, rate)) in at.clearances.iter().zip(&moves).enumerate() {
            if at.touches[point] || new_contacts == NewContacts::Resist {
                slope += energy.obstacles.stiffnesses[point] * (clearance + length * rate).min(0.0) * rate;
            }
        }
        slope
    };
    first_zero(slope, dot(&at.gradient, direction), longest)
}

fn longest_step(energy: &Energy, at: &Evaluated, direction: &[f64], moves: &[f64]) -> f64 {
    let mut longest = LONGEST_STEP / energy.size_of(direction.iter().copied(), &at.x);
    for ((level, clearance), rate) in energy.obstacles.levels().zip(&at.clearances).zip(moves) {
        if *rate < 0.0 {
            let (clearance, overlap) = (clearance.max(0.0), DEEPEST_OVERLAP * (1.0 - energy.floor));
            let gap = (1.0 + level + clearance).max(overlap / 2.0);
            longest = longest.min((MOST_CLOSED * gap).min(clearance + overlap) / -rate);
        }
    }
    longest
}

/// Of a function that starts at `first`, below zero. Newton's method puts it at 1.
fn first_zero(slope: impl Fn(f64) -> f64, first: f64, longest: f64) -> f64 {
    let (mut below, mut above, mut length) = ((0.0, first), None, longest.min(1.0));
    for trial in 0..MAX_TRIALS {
        let here = slope(length);
        if here.abs() <= -FLAT * first || (here < 0.0 && length == longest) || first >= 0.0 {
            break;
        }
        if here < 0.0 {
            below = (length, here);
        } else {
            above = Some((length, here));
        }
        length = match above {
            None => longest.min(2.0 * length),
            Some((far, _)) if trial % 2 == 1 => below.0.midpoint(far),
            Some((far, there)) => below.0 + (far - below.0) * below.1 / (below.1 - there),
        };
    }
    length
}
