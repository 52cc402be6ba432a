//! Continuous Lagrange elements of any degree on curved triangles. No physics is here.

pub mod basis;
mod coverage;
mod derivatives;
mod descent;
mod function;
mod gradients;
pub mod lanes;
mod laplace;
mod minima;
mod mirror;
mod points;
mod quadrature;
pub mod reference;
mod refine;
mod sampler;
#[cfg(test)]
pub mod samples;
mod space;
#[cfg(test)]
mod tests;

pub use basis::Basis;
pub use coverage::Coverage;
pub use derivatives::{Derivatives, Tensor};
pub use function::{Function, Place};
pub use gradients::{Gradients, Tensors, Vectors, flux, fluxes};
pub use laplace::Laplace;
pub use minima::{Minimum, deepest, minima_below, under_lowest_node};
pub use points::Points;
pub use quadrature::Quadrature;
pub use sampler::Sampler;
pub use space::Space;
