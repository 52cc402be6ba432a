//! Triangulations of a plate.

mod bisect;
mod boundary;
mod edges;
mod generate;
mod grading;
mod sizing;
mod smooth;
#[cfg(test)]
mod tests;
mod triangles;

pub use edges::Edges;
pub use generate::triangulate;
pub use sizing::Sizing;
pub use triangles::{Mesh, Segment, barycentric, edge_lengths, hat_gradients, signed_area};
