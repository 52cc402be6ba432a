//! Plates as exact curves: checked, oriented with the material on the left, and normalised.

mod bias;
pub mod boolean;
mod borders;
mod bounds;
mod check;
mod curve;
mod cusps;
mod division;
mod edge;
mod frame;
mod offset;
pub mod outline;
mod pieces;
mod plate;
mod point;
mod polygon;
pub mod quadrature;
#[cfg(test)]
pub mod random;
mod region;
#[cfg(test)]
pub mod samples;
mod smoothing;
mod support;
mod symmetry;
#[cfg(test)]
mod tests;
mod thinning;
mod touching_corners;

pub use bias::{Biased, Loss};
pub use bounds::Bounds;
pub use check::{GeometryError, GeometryFault};
pub use curve::{Curve, Harmonic};
pub use division::Division;
pub use edge::{Edge, Support};
pub use frame::Frame;
pub use plate::{Plate, Side};
pub use point::{Point, angle_between, circumcentre, distance_to_segment, fraction_along, left_of};
pub use polygon::{clipped, edges_of, encloses};
pub use region::Region;
pub use symmetry::Isometry;
pub use thinning::thinned;
