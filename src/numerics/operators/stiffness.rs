//! What time stepping and steady states need of a plate's stiffness K, however it is held.
//!
//! A vector has an entry for each node, and then any further unknowns that the method has, which carry no mass. A
//! vector that ends early is zero from there on.

use std::any::Any;

use crate::numerics::fem::Space;
use crate::numerics::geometry::Plate;
use crate::numerics::linear::dense::add_multiple;

/// A shift c at which c K outweighs M in every mode, even on very soft springs. So a solve gives K⁻¹ b / c.
pub const STATIC_SHIFT: f64 = 1e10;

/// For each element, the part of an energy that its top degree holds.
#[derive(Clone)]
pub struct TopDegree {
    pub energies: Vec<f64>,
    /// The same, but less where the energy falls so fast with the degree that the next would hold far less again.
    pub tails: Vec<f64>,
}

impl TopDegree {
    /// Where nothing is known of the lower degrees.
    pub fn without_decay(energies: Vec<f64>) -> Self {
        Self { tails: energies.clone(), energies }
    }

    pub fn scaled(self, weight: f64) -> Self {
        Self::without_decay(vec![0.0; self.tails.len()]).plus(weight, &self)
    }

    /// In each element, the greater.
    pub fn most(mut self, other: Self) -> Self {
        let pairs = self.energies.iter_mut().zip(other.energies).chain(self.tails.iter_mut().zip(other.tails));
        pairs.for_each(|(own, other)| *own = own.max(other));
        self
    }

    pub fn plus(mut self, weight: f64, other: &Self) -> Self {
        add_multiple(&mut self.energies, weight, &other.energies);
        add_multiple(&mut self.tails, weight, &other.tails);
        self
    }
}

pub trait Stiffness: Any {
    /// The length of a whole vector.
    fn size(&self) -> usize;

    /// Prepares to solve with M + `shift` K.
    fn factorise(&mut self, shift: f64);

    /// Leaves the held nodes of `solution` as they are.
    ///
    /// Small elements that ride on a soft support act as springs of rounding error. Where there are any, this serves
    /// only to find new shapes for a [`super::Subspace`], which is free of that error.
    fn solve(&mut self, right_side: &[f64], solution: &mut [f64]);

    /// Whether the matrix that was last factorised is positive definite. With Navier edges a tension cannot undo that,
    /// and a compression is checked beforehand.
    fn is_definite(&self) -> bool {
        true
    }

    /// K x, for a whole vector, with rounding as small as the bending and not as large as the deflection.
    fn apply(&mut self, x: &[f64]) -> Vec<f64>;

    /// Of x · K x. `None` if the mesh is fixed in advance.
    fn top_degree_energies(&self, _space: &Space, _x: &[f64]) -> Option<TopDegree> {
        None
    }

    /// Moves to a refinement of its space, where it has yet to be factorised.
    fn follow(&mut self, plate: &Plate, coarse: &Space, refined: &Space);
}
