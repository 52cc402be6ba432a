//! Newton's method.
//!
//! Steps are taken whole, so that a row of points can land at once though the energy then rises for a while. If it
//! fails to fall again, the iteration goes back to its lowest state and takes a shorter step from there.

use crate::linear::dense::add_multiple;

/// Steps that may pass without a new lowest energy.
const PATIENCE: usize = 10;
/// What is left of the step from the lowest state, each time that it is taken again.
const RETREAT: f64 = 0.3;

pub trait Equations {
    /// Moves to `x`. `None` gives up there.
    fn iterate(&mut self, x: &[f64]) -> Option<Iterate>;

    /// Told when the steps since the lowest state have been taken back.
    fn retreat(&mut self) {}
}

pub struct Iterate {
    pub step: Vec<f64>,
    /// What the solution makes least. `None` if there is no such thing, or if it changes with this step.
    pub energy: Option<f64>,
    pub is_last: bool,
}

/// False if it gives up, or needs more than `most` steps.
pub fn newton(equations: &mut impl Equations, x: &mut Vec<f64>, most: usize) -> bool {
    let (mut lowest, mut since) = (None::<(f64, Vec<f64>, Vec<f64>)>, 0);
    for _ in 0..most {
        let Some(Iterate { mut step, energy, is_last }) = equations.iterate(x) else { return false };
        match (energy, &mut lowest) {
            (Some(energy), Some((least, ..))) if energy >= *least && (since < PATIENCE || is_last) => since += 1,
            (Some(energy), Some((least, start, first_step))) if energy >= *least => {
                first_step.iter_mut().for_each(|entry| *entry *= RETREAT);
                x.clone_from(start);
                step.clone_from(first_step);
                equations.retreat();
            }
            _ => (lowest, since) = (energy.map(|energy| (energy, x.clone(), step.clone())), 0),
        }
        add_multiple(x, 1.0, &step);
        if is_last {
            return true;
        }
    }
    false
}
