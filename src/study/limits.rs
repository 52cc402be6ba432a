//! The bounds on a request. `docs/api.md` lists them.

use std::ops::RangeInclusive;

pub const NAME_CHARACTERS: usize = 200;
pub const HOLES: usize = 10_000;
/// Vertices and segments over all shapes.
pub const CURVES: usize = 100_000;
pub const HARMONIC_ORDERS: RangeInclusive<u32> = 1..=100;
pub const RUNS: usize = 10_000;
pub const SNAPSHOTS: usize = 200;
/// ε / L², where L is half the longer side of the plate's bounding box.
pub const SCALED_EPSILON: RangeInclusive<f64> = 1e-7..=1e12;
pub const PAPER_TRIANGLES: RangeInclusive<usize> = 50..=200_000;
/// Fewer than the paper's method may have, since each has some twenty unknowns.
pub const ADAPTIVE_TRIANGLES: usize = 100_000;
pub const TOLERANCE: RangeInclusive<f64> = 1e-7..=1e-3;
pub const TIE_WINDOW: RangeInclusive<f64> = 0.0..=1e-2;
