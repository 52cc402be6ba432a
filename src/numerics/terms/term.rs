//! What every term gives: an energy, its force and its tangent.

use super::TopDegree;
use crate::linear::dense::{add_multiple, dot};

pub trait Term {
    /// Moves to the state `x`, adds `weight` times the energy's gradient to `sum`, and returns the energy.
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64;

    /// Adds `weight` times the tangent in that state, times `v`.
    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]);

    /// Adds `weight` times as much of that tangent as lies within an element, on its nodes.
    fn add_matrix(&self, _element: usize, _weight: f64, _matrix: &mut [f64]) {}

    /// The most of `step` over which that tangent can be trusted.
    fn longest_step(&self, _step: &[f64]) -> f64 {
        f64::INFINITY
    }

    /// Of x · (its gradient at x), if it tells where the mesh is too coarse.
    fn top_degree(&self, _x: &[f64]) -> Option<TopDegree> {
        None
    }
}

/// `evaluate` for a term whose energy is ½ x · (its tangent) x.
pub fn evaluate_quadratic(term: &impl Term, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
    let mut force = vec![0.0; x.len()];
    term.add_tangent(x, 1.0, &mut force);
    add_multiple(sum, weight, &force);
    dot(&force, x) / 2.0
}
