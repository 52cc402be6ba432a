//! The weak forms, one to a file.

mod coverage;
mod in_plane;
mod kirchhoff;
mod load;
mod navier;
mod prestress;
mod stiffness;
mod subspace;
#[cfg(test)]
pub mod tests;

use super::fem::Space;
use super::geometry::{Plate, Support};
use kirchhoff::KirchhoffPlate;
pub use load::{Load, LoadPoints};
use navier::NavierPlate;
pub use prestress::Prestress;
pub use stiffness::{STATIC_SHIFT, Stiffness, TopDegree};
pub use subspace::{Subspace, combination, noise};

pub fn stiffness_of(plate: &Plate, space: &Space) -> Box<dyn Stiffness> {
    match plate.has(Support::Navier) {
        true => Box::new(NavierPlate::new(space, plate.tension())),
        false => Box::new(KirchhoffPlate::new(plate, space)),
    }
}
