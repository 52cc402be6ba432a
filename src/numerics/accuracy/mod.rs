//! How fine a solve must be, and how far to trust it.

mod corners;
pub mod indicator;
mod ladder;
mod level;
mod sizing;

pub use ladder::climb;
pub use level::{LEVELS, Level};
pub use sizing::first_space;
