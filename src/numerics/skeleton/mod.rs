//! Skeleton theory: where a plate touches down when ε is small, from its shape alone.
//!
//! The edge sends a trough inward, at distance z₀ φ(t; ε) with φ = √ε (1 - (1 - 3t)^⅓)^¼. That curve is the
//! firefront. It runs into itself on the skeleton, the centres of the disks that touch the edge twice, and there
//! the troughs add up. `docs/theory.md` has the theory and the method.

mod axis;
mod bridges;
mod chebyshev;
mod curvature;
mod division;
mod edge;
mod expansion;
mod firefront;
mod monotone;
mod partition;
mod polyline;
mod prediction;
mod profile;
mod pruning;
mod strip;
#[cfg(test)]
mod tests;
mod theory;
mod touching;
mod troughs;

pub use prediction::{Candidate, Prediction, Regime};
pub use theory::Skeleton;
