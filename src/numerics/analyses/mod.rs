//! The questions. Each says what to solve, and what to read off. They take and give the user's units.

mod buckling;
pub mod circuit;
mod cost;
mod limiters;
mod margin;
mod modes;
mod pull_in;
pub mod ramp;
pub mod response;
mod rough;
pub mod run;
pub(super) mod steady;
pub mod step_support;
mod stress;
#[cfg(test)]
mod tests;
pub mod waveform;

pub use buckling::{Buckling, buckling};
pub use cost::{Cost, CostModel};
pub use limiters::{StopSpecification, place_stops};
pub use margin::share_borne;
pub use modes::{Bias, modes};
#[cfg(test)]
pub use pull_in::PullIn;
pub use pull_in::{Instability, SMOOTHING_TOLERANCES, SteadyState, pull_in};
pub use rough::RoughPlate;
pub use stress::PeakStress;
