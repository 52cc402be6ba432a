//! The weak forms, one to a file.

mod coverage;
mod kirchhoff;
mod load;
mod navier;
mod prestress;
mod stiffness;
#[cfg(test)]
mod tests;

use nalgebra::DMatrix;

use super::fem::Space;
use super::geometry::{Plate, Support};
use kirchhoff::KirchhoffPlate;
pub use load::Load;
use navier::NavierPlate;
pub use stiffness::Stiffness;

pub fn stiffness_of(plate: &Plate, space: &Space) -> Box<dyn Stiffness> {
    match plate.has(Support::Navier) {
        true => Box::new(NavierPlate::new(space, plate.tension())),
        false => Box::new(KirchhoffPlate::new(plate, space)),
    }
}

/// u ↦ S u, where S is what a unit tension adds to K.
pub fn prestress_of<'a>(plate: &Plate, space: &'a Space) -> impl Fn(&[f64]) -> Vec<f64> + use<'a> {
    let matrices: Vec<DMatrix<f64>> = kirchhoff::prestress(plate, space);
    move |u| space.apply(u, |element, matrix| matrix.copy_from_slice(matrices[element].as_slice()))
}
