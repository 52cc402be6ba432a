//! A multifrontal LDLᵀ factorisation for symmetric matrices that are sums of element matrices,
//! real (`P` = 1) or complex symmetric (`P` = 2, real and imaginary part).
//!
//! No library factorises complex symmetric matrices. It does not pivot, which is safe when some
//! rotation e^{iθ} A has a positive definite real part.

mod analysis;
mod conjugate_gradients;
pub mod dense;
mod elimination;
mod factor;
mod ordering;
pub mod power;
#[cfg(test)]
mod tests;
mod tile;

pub use analysis::Analysis;
pub use conjugate_gradients::{Operator, Response, conjugate_gradients};
pub use factor::Factor;
