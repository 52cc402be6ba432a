//! How small elements must be at a corner, or where the kind of edge changes.
//!
//! There the error in the time goes as (h / degree²)^2λ, with λ the exponent of the singularity.

use std::f64::consts::PI;

use super::level::Level;
use crate::numerics::geometry::Support::Free;
use crate::numerics::geometry::{Plate, Side};
use crate::numerics::model::singularity::{WEAKEST_EXPONENT, exponent};

/// The error in the time that the worst corner makes when h / degree² is one layer width, as measured.
const CORNER_ERROR: f64 = 0.05;
/// Where u is held, rounding errors are as small as u. At a free corner they grow as 1 / h².
const SMALLEST_IF_HELD: f64 = 1e-7;
const SMALLEST_IF_FREE: f64 = 5e-3;

/// In layer widths.
pub fn size(plate: &Plate, side: &Side, level: &Level) -> f64 {
    let (before, exponent) = (plate.sides()[side.previous].support, exponent(plate, side));
    // Between like edges, u is smooth if the angle divides π.
    let strength = if before == side.support { (PI * PI / side.corner_angle).sin().powi(2) } else { 1.0 };
    if exponent < WEAKEST_EXPONENT {
        return f64::INFINITY;
    }
    let smallest = if (before, side.support) == (Free, Free) { SMALLEST_IF_FREE } else { SMALLEST_IF_HELD };
    ((level.typical_error / (CORNER_ERROR * strength)).powf(0.5 / exponent) * level.degree.pow(2) as f64).max(smallest)
}
