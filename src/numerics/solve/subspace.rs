//! A few shapes V, orthonormal under the stiffness: Vᵀ K V = I.

use crate::linear::dense::{add_multiple, dot};
use crate::system::{STATIC_SHIFT, System};

/// A shape that keeps less than this share of its length when the others are taken out is only rounding.
const DEPENDENT: f64 = 1e-9;

#[derive(Default)]
pub struct Subspace {
    pub shapes: Vec<Vec<f64>>,
    /// K V.
    pub forces: Vec<Vec<f64>>,
}

impl Subspace {
    /// Adds what it lacks of the steady response to `force`, unless the root of that part's energy is `negligible`.
    /// The `system` must be factorised for `STATIC_SHIFT`.
    pub fn add_response(&mut self, system: &mut System, mut force: Vec<f64>, negligible: f64) -> bool {
        force.resize(system.size(), 0.0);
        let mut held = 0.0;
        for (shape, known) in self.shapes.iter().zip(&self.forces) {
            let share = dot(shape, &force);
            add_multiple(&mut force, -share, known);
            held += share * share;
        }
        let mut shape = vec![0.0; force.len()];
        system.solve(&force, &mut shape);
        shape.iter_mut().for_each(|entry| *entry *= STATIC_SHIFT);
        let least_energy = negligible.powi(2).max(DEPENDENT.powi(2) * held);
        dot(&shape, &force).abs() > least_energy && self.add(system, shape, least_energy)
    }

    /// Adds what it lacks of `shape`, if that has more than `least_energy`.
    ///
    /// K is applied afresh to each new shape, so rounding in a factor only slows the growth a little.
    pub fn add(&mut self, system: &System, mut shape: Vec<f64>, least_energy: f64) -> bool {
        let mut held = 0.0;
        for (known, force) in self.shapes.iter().zip(&self.forces) {
            let share = dot(&shape, force);
            add_multiple(&mut shape, -share, known);
            held += share * share;
        }
        let force = system.stiffness(&shape);
        let energy = dot(&shape, &force);
        if energy.is_nan() || energy <= least_energy.max(DEPENDENT.powi(2) * held) {
            return false;
        }
        // Where most of it has cancelled, rounding has left some of the others in it.
        if energy < 1e-4 * held {
            return self.add(system, shape, least_energy);
        }
        let normalised = |vector: Vec<f64>| vector.into_iter().map(|entry| entry * energy.sqrt().recip()).collect();
        self.shapes.push(normalised(shape));
        self.forces.push(normalised(force));
        true
    }
}
