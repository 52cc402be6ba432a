//! Continuous Lagrange elements of any degree on curved triangles.

mod basis;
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

pub use load::WeakForms;
pub use navier::NavierPlate;
pub use probe::{Place, Probe};
pub use space::Space;
