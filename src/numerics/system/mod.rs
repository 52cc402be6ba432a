//! The sum of a model's terms on one mesh. With E the energy of all but the voltage, and C the capacitance:
//!
//! ```text
//! R(x, λ) = ∇E(x) - λ ∇C(x),   and in motion   m M x″ + c M x′ + R = (the gas's pressure).
//! ```
//!
//! K is the linear stiffness, of bending, steps in the neutral plane, and the working tension. Fast paths solve with it alone.

mod assembled;
mod drive;
mod film_alone;
mod split;
mod stiffness;
mod sum;
mod tangent;
#[cfg(test)]
mod tests;

pub use film_alone::FilmFactor;
pub use stiffness::STATIC_SHIFT;
pub use sum::{Balance, Landing, System};
pub use tangent::{FilmBlock, TangentFactor, Weights};
