//! Continuous Lagrange elements of any degree on curved triangles.

mod basis;
mod bending;
mod coverage;
mod kirchhoff;
mod lanes;
mod laplace;
mod load;
mod minimum;
mod navier;
mod probe;
mod reference;
mod refine;
mod space;
#[cfg(test)]
mod tests;

pub use basis::Basis;
pub use bending::{Bending, bending_of, stretch_of};
pub use load::WeakForms;
pub use probe::{Place, Probe};
pub use space::Space;
