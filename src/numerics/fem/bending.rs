//! What time stepping and steady states need of a plate's stiffness K, however it is held.

use nalgebra::DMatrix;

use super::Space;
use super::kirchhoff::{self, KirchhoffPlate};
use super::navier::NavierPlate;
use crate::numerics::geometry::{Plate, Support};

pub trait Bending {
    /// Prepares to solve with M + `shift` K.
    fn factorise(&mut self, shift: f64);

    /// Leaves the held nodes of `solution` as they are.
    fn solve(&mut self, right_side: &[f64], solution: &mut [f64]);

    /// Moves to a refinement of its space, where it has yet to be factorised.
    fn follow(&mut self, plate: &Plate, refined: &Space);
}

pub fn bending_of(plate: &Plate, space: &Space) -> Box<dyn Bending> {
    match plate.has(Support::Navier) {
        true => Box::new(NavierPlate::new(space, plate.tension())),
        false => Box::new(KirchhoffPlate::new(plate, space)),
    }
}

/// u ↦ S u, where S is what a unit tension adds to K.
pub fn stretch_of<'a>(plate: &Plate, space: &'a Space) -> impl Fn(&[f64]) -> Vec<f64> + use<'a> {
    let matrices: Vec<DMatrix<f64>> = kirchhoff::stretching(plate, space);
    move |u| space.apply(u, |element, matrix| matrix.copy_from_slice(matrices[element].as_slice()))
}
