//! What time stepping and steady states need of a plate's stiffness K, however it is held.

use super::Space;
use super::navier::NavierPlate;
use crate::numerics::geometry::Plate;

pub trait Bending {
    /// Prepares to solve with M + `shift` K.
    fn factorise(&mut self, shift: f64);

    /// Leaves the held nodes of `solution` as they are.
    fn solve(&mut self, right_side: &[f64], solution: &mut [f64]);

    /// S u, where S is what a unit tension adds to K.
    fn stretch(&self, space: &Space, u: &[f64]) -> Vec<f64>;
}

pub fn bending_of(plate: &Plate, space: &Space) -> Box<dyn Bending> {
    Box::new(NavierPlate::new(space, plate.tension()))
}
