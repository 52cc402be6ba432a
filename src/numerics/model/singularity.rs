//! How u behaves at a corner, or where the kind of edge changes.
//!
//! For Navier edges u goes as r^λ, and for real ones as r^(1 + λ), with exponents after Williams (1951), here as
//! simple curves that stay at or under his.

use std::f64::consts::PI;

use crate::geometry::Support::{Clamped, Free, Navier, SimplySupported};
use crate::geometry::{Plate, Point, Side};

/// No mesh resolves a weaker exponent. A simple support has one at each vertex of a polygon that traces a curve.
pub const WEAKEST_EXPONENT: f64 = 0.15;

/// λ at the start of `side`.
pub fn exponent(plate: &Plate, side: &Side) -> f64 {
    let ratio = PI / side.corner_angle;
    match (plate.sides()[side.previous].support, side.support) {
        // Beside a Navier edge a free one is a mirror, which doubles the angle.
        (Navier, Navier) | (Free, Free) => ratio,
        (Clamped, Clamped) => ratio.powf(1.5).max(0.5),
        (SimplySupported, SimplySupported) => (ratio - 1.0).abs().min((2.0 * ratio - 1.0).abs()),
        (Free, _) | (_, Free) => ratio / 2.0,
        _ => ratio * ratio.max(1.0) / 2.0,
    }
}

/// The corners at which a stress can be infinite, so that its peak there depends on the mesh.
pub fn sharp_corners(plate: &Plate) -> Vec<Point> {
    let is_sharp = |side: &&Side| {
        let is_joint = side.starts_at_corner() || plate.sides()[side.previous].support != side.support;
        is_joint && exponent(plate, side) < 1.0 + 1e-6
    };
    let joints = plate.division.joints.iter().zip(plate.division.corners());
    let of_regions = joints.filter_map(|(&joint, is_corner)| is_corner.then_some(joint));
    plate.sides().iter().filter(is_sharp).map(|side| side.curve.point(0.0)).chain(of_regions).collect()
}
