//! Steady states, K u = λ F(u) with λ = 1/ε², and where they end: pull-in and buckling.

mod branch;
mod buckling;
mod linearised;
mod pull_in;
#[cfg(test)]
mod tests;

pub use buckling::buckling_tension;
pub use pull_in::{PullIn, SteadyState, pull_in};

use super::operators::{Load, Stiffness};
use super::run::STOP_GAP;
use linearised::Linearised;

const MAX_NEWTON_STEPS: usize = 30;
/// No steady state of a plate is stable this close to the substrate.
const LEAST_GAP: f64 = 0.1;

/// The stable steady state that Newton's method reaches from `u`, if there is one.
/// `stiffness` is left factorised for another shift.
pub fn settle(stiffness: &mut dyn Stiffness, forms: &mut Load, epsilon: f64, u: &[f64]) -> Option<Vec<f64>> {
    let (mut system, mut u) = (Linearised::new(stiffness, forms, epsilon * epsilon), u.to_vec());
    for _ in 0..MAX_NEWTON_STEPS {
        let [offset, _] = system.loads(&u)?;
        let next = system.solve(&u, epsilon.powi(-2), &offset)?;
        let next: Vec<f64> = next.iter().map(|x| x / (epsilon * epsilon)).collect();
        let has_converged = largest_difference(&next, &u) <= 1e-7 * next.iter().fold(0.0, |most, u| u.abs().max(most));
        u = next;
        if has_converged {
            // Beyond an electrode, such a state can lie below the substrate.
            return u.iter().all(|u| 1.0 + u > STOP_GAP).then_some(u);
        }
    }
    None
}

fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
