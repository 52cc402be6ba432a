//! Steady states, K u + G(u) = b + λ F(u) with λ = 1/ε², and where they end: pull-in and buckling; and vibration about them.
//!
//! A plate below pull-in moves in very few shapes. So the equations are solved on a small subspace, which grows by
//! solves with K until the whole problem's residual is small.

mod branch;
mod buckling;
mod deformation;
mod eigenmodes;
mod equilibrium;
mod modes;
mod pull_in;
mod quality;
mod reduced;
mod reduced_stretching;
mod rest;
mod rough;
mod swing;
mod symmetry;
#[cfg(test)]
mod tests;

pub use buckling::{Buckling, buckling};
pub use deformation::Deformation;
pub use equilibrium::settle;
pub use modes::{Bias, modes};
#[cfg(test)]
pub use pull_in::PullIn;
pub use pull_in::{Instability, SMOOTHING_TOLERANCES, SteadyState, pull_in};
pub use rough::{RoughPlate, with_working_tension};
