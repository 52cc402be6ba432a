//! Steady states, K u = λ F(u) with λ = 1/ε², and where they end: pull-in and buckling.
//!
//! A plate below pull-in moves in very few shapes. So the equations are solved on a small subspace, which grows by
//! solves with K until the whole problem's residual is small.

mod branch;
mod buckling;
mod equilibrium;
mod pull_in;
mod reduced;
mod symmetry;
#[cfg(test)]
mod tests;

pub use buckling::{Buckling, buckling};
pub use equilibrium::settle;
pub use pull_in::{Instability, PullIn, SMOOTHING_TOLERANCES, SteadyState, pull_in};
