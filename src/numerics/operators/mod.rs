//! The weak forms, one to a file.

mod coverage;
mod film;
mod in_plane;
mod kirchhoff;
mod load;
mod load_points;
mod navier;
mod obstacles;
mod prestress;
mod quadrature;
mod steady_load;
mod stiffness;
mod stops;
mod stretching;
mod subspace;
#[cfg(test)]
pub mod tests;

use super::fem::Space;
use super::geometry::{Plate, Support};
pub use film::Film;
pub use in_plane::fluxes;
pub use kirchhoff::KirchhoffPlate;
pub use load::Load;
pub use load_points::{LoadPoints, PointLoads};
use navier::NavierPlate;
pub use obstacles::Obstacles;
pub use prestress::Prestress;
pub use steady_load::steady_load;
pub use stiffness::{STATIC_SHIFT, Stiffness, TopDegree};
pub use stops::StopPoints;
pub use stretching::{Strained, Stretching};
pub use subspace::{Subspace, combination, noise};

pub fn stiffness_of(plate: &Plate, space: &Space) -> Box<dyn Stiffness> {
    match plate.has(Support::Navier) {
        true => Box::new(NavierPlate::new(space, plate.tension())),
        false => Box::new(KirchhoffPlate::new(plate, space)),
    }
}
