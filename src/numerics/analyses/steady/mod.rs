//! The steady states of a plate that touches nothing, which several questions start from.

mod branch;
mod equilibrium;
mod symmetry;

pub use branch::{Branch, End, Station};
pub use equilibrium::{Equilibrium, settle};
pub use symmetry::Symmetry;
