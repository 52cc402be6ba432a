//! How fine a solve must be, and how far to trust it.

mod corners;
pub mod cost;
mod graded_mesh;
pub mod indicator;
mod ladder;
mod level;
mod marking;
mod mesh_plan;
mod simplified;
mod sizing;
mod wall_layers;

pub use ladder::{Expected, Rung, climb, error_estimate};
#[cfg(test)]
pub use level::LEVELS;
pub use level::Level;
pub use mesh_plan::{Discretisation, Goal, MeshPlan};
pub use simplified::Simplified;
pub use sizing::first_mesh;
