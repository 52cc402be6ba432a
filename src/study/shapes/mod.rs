//! Shapes as users write them: of the plate, and of the regions that hold, load or thicken it.

pub mod geometry;
mod path;
mod polar;
mod region;
mod shape;

pub(crate) use region::Regions;
