//! What is solved: M u′ = -ε² K u + f(u), on a plate with its supports.

pub mod fringing;
mod layer;
pub mod load_law;
pub mod singularity;
pub mod vents;
mod warnings;

pub use layer::{layer_width, widest_layer};
pub use warnings::model_warnings;
