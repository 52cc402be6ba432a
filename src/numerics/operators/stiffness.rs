//! What time stepping and steady states need of a plate's stiffness K, however it is held.

use crate::numerics::fem::Space;
use crate::numerics::geometry::Plate;

pub trait Stiffness {
    /// Prepares to solve with M + `shift` K.
    fn factorise(&mut self, shift: f64);

    /// Leaves the held nodes of `solution` as they are.
    fn solve(&mut self, right_side: &[f64], solution: &mut [f64]);

    /// Moves to a refinement of its space, where it has yet to be factorised.
    fn follow(&mut self, plate: &Plate, refined: &Space);
}
