//! Continuous Lagrange elements of any degree on curved triangles. No physics is here.

pub mod basis;
mod derivatives;
mod descent;
mod function;
pub mod lanes;
mod laplace;
mod minima;
mod mirror;
pub mod reference;
mod refine;
mod sampler;
mod space;

pub use basis::Basis;
pub use derivatives::{Derivatives, Tensor};
pub use function::{Function, Place};
pub use laplace::Laplace;
pub use minima::{Minimum, deepest, minima_below, under_lowest_node};
pub use sampler::Sampler;
pub use space::Space;
