//! The loads that need no voltage. Their energy is -b · u, with b · v = ∫ (moment Δv - pressure v).

use super::{Inertia, PlateBending, Term};
use crate::linear::dense::{add_multiple, dot};
use crate::model::{DrivenLoad, Model};

pub struct SteadyLoad {
    /// b.
    pub force: Vec<f64>,
}

impl SteadyLoad {
    /// For vectors of this `size`. A moment needs `bending` with real edges.
    pub fn new(model: &Model, inertia: &Inertia, bending: Option<&PlateBending>, size: usize) -> Self {
        let mut force = vec![0.0; size];
        inertia.with_densities(model, |section| [section.pressure, 0.0]).add_tangent(
            &vec![1.0; size],
            -1.0,
            &mut force,
        );
        bending.iter().for_each(|bending| bending.add_moments(model, &mut force));
        Self { force }
    }

    /// For λ = 1.
    pub fn driven(model: &Model, load: DrivenLoad, inertia: &Inertia, size: usize) -> Self {
        let (mut force, is_weight) = (vec![0.0; size], load == DrivenLoad::Weight);
        let shares = inertia.with_densities(model, |section| [if is_weight { section.mass } else { 1.0 }, 0.0]);
        shares.add_tangent(&vec![1.0; size], -1.0, &mut force);
        Self { force }
    }
}

impl Term for SteadyLoad {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        add_multiple(sum, -weight, &self.force);
        -dot(&self.force, x)
    }

    fn add_tangent(&self, _: &[f64], _: f64, _: &mut [f64]) {}
}
