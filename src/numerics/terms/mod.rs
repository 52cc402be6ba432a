//! The terms of the plate's equation, one to a file. A term knows nothing of the question that is asked.
//!
//! A vector has an entry for each node, and then any further unknowns that bending has, which only steps in the
//! neutral plane touch too.

mod adhesion;
mod contact;
mod electrostatics;
mod facing;
mod film;
mod fluid;
mod in_plane;
mod inertia;
mod navier;
mod neutral_offset;
mod obstacles;
mod plate_bending;
mod prestress;
mod steady_load;
mod stop_points;
mod stretching;
mod term;
#[cfg(test)]
mod tests;
mod top_degree;

pub use contact::Contact;
pub use electrostatics::Electrostatics;
pub use facing::{NearContact, PointLoads};
pub use film::{Film, FilmState};
pub use fluid::{Fluid, ROUNDS_FOR_SOUND, Radiation};
pub use in_plane::InPlane;
pub use inertia::Inertia;
pub use navier::NavierBending;
pub use neutral_offset::NeutralOffset;
pub use obstacles::{Obstacles, Touch};
pub use plate_bending::PlateBending;
pub use prestress::Prestress;
pub use steady_load::SteadyLoad;
pub use stop_points::StopPoints;
pub use stretching::Stretching;
pub use term::Term;
pub use top_degree::TopDegree;
