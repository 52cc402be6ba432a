//! The device as plain data, and what follows from it without a mesh.

mod device;
mod elasticity;
mod electrode;
mod fringe_point;
pub mod fringing;
mod layer;
pub mod load_law;
mod motion;
#[cfg(test)]
pub mod samples;
mod section;
pub mod singularity;
mod stop;
mod symmetry;
pub mod vents;
mod warnings;

pub use device::{DrivenLoad, Model};
pub use elasticity::{Elasticity, isotropic_moduli};
pub use electrode::{Ceiling, Electrode};
pub use fringe_point::FringePoint;
pub use layer::{layer_width, widest_layer};
pub use motion::{Gas, Medium, Motion};
pub use section::{Face, Section};
pub use stop::Stop;
pub use warnings::model_warnings;
