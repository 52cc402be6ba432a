//! How small elements must be at a corner of a Navier plate.
//!
//! There the error in the time goes as (h / degree²)^2λ, with λ the exponent of the singularity.

use std::f64::consts::PI;

use super::level::Level;

/// The error in the time that the worst corner makes when h / degree² is one layer width, as measured.
const CORNER_ERROR: f64 = 0.05;
/// On the normalised plate, smaller elements would lose their shape to rounding.
pub const SMALLEST_ELEMENT: f64 = 1e-8;

/// In layer widths.
pub fn size(exponent: f64, level: &Level) -> f64 {
    // u is smooth if the exponent is whole.
    let strength = (PI * exponent).sin().powi(2);
    (level.typical_error / (CORNER_ERROR * strength)).powf(0.5 / exponent) * level.degree.pow(2) as f64
}
