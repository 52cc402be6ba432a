//! How fine a solve must be, and how far to trust it.

mod convergence;
mod corners;
mod further_errors;
mod graded_mesh;
pub mod indicator;
mod level;
mod marking;
mod mesh_plan;
mod simplified;
mod sizing;
mod wall_layers;

pub use convergence::{Converged, Expected, Pass, converge, error_estimate};
pub use level::{LEVELS, Level, first_level};
pub use mesh_plan::{Goal, MeshPlan};
pub use simplified::Simplified;
pub use sizing::first_mesh;
pub use wall_layers::add_wall_layers;
