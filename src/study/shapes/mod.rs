//! Shapes as users write them: of the plate, and of the regions that hold, load or thicken it.

pub mod geometry;
mod path;
mod polar;
mod region;
mod shape;
mod stretch;
pub mod written;

pub(crate) use region::Regions;
pub(crate) use shape::{SHAPE_KINDS, Shape};
pub use stretch::Stretch;
