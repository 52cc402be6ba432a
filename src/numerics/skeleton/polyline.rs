//! How closely a chain of disks, joined straight in (x, y, radius), follows the curve that they lie on.

use nalgebra::Vector3;

use super::touching::Disk;
use crate::geometry;

/// A chord may stray from the curve by this fraction of the radius there,
const RELATIVE_TOLERANCE: f64 = 1e-3;
/// or by this much on the normalised plate, which bounds the points along a hairline.
const ABSOLUTE_TOLERANCE: f64 = 1e-6;
/// Dropping points may add this fraction of the tolerance.
const THINNING: f64 = 0.25;

pub fn tolerance(radius: f64) -> f64 {
    (RELATIVE_TOLERANCE * radius).max(ABSOLUTE_TOLERANCE)
}

/// How far `disk` lies from the chord between `ends`, in tolerances.
fn straying(ends: [Disk; 2], disk: Disk) -> f64 {
    let [from, to, point] =
        [ends[0], ends[1], disk].map(|disk| Vector3::new(disk.center.x, disk.center.y, disk.radius));
    let fraction = (point - from).dot(&(to - from)) / (to - from).norm_squared().max(f64::MIN_POSITIVE);
    (from.lerp(&to, fraction.clamp(0.0, 1.0)) - point).norm() / tolerance(disk.radius)
}

/// The chain without the disks that it hardly needs.
pub fn thinned(disks: &[Disk]) -> Vec<Disk> {
    if disks.len() > 1 { geometry::thinned(disks, THINNING, straying) } else { disks.to_vec() }
}
