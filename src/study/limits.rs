//! The bounds on a request. `docs/reference.md` lists them.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

pub const NAME_CHARACTERS: usize = 200;
pub const HARMONIC_ORDERS: RangeInclusive<u32> = 1..=100;
/// Of ε / L², where L is half the longer side of the plate's bounding box.
pub const LARGEST_EPSILON: f64 = 1e12;
pub const FEWEST_PAPER_TRIANGLES: usize = 50;
/// The paper's method may have this many times more triangles, since each has far fewer unknowns.
pub const PAPER_TRIANGLE_FACTOR: usize = 2;
pub const TOLERANCE: RangeInclusive<f64> = 1e-7..=1e-3;
pub const POISSON_RATIO: RangeInclusive<f64> = -0.99..=0.5;
pub const TIE_WINDOW: RangeInclusive<f64> = 0.0..=1e-2;

/// The bounds that an operator may change.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    /// Of the JSON's lists and objects.
    pub nesting: usize,
    pub holes: usize,
    /// Vertices and segments over all shapes.
    pub curves: usize,
    /// Also of variants, times the runs of each.
    pub runs: usize,
    pub snapshots: usize,
    /// Of ε / L².
    pub smallest_epsilon: f64,
    /// Of the adaptive method's mesh.
    pub triangles: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            nesting: 32,
            holes: 10_000,
            curves: 100_000,
            runs: 10_000,
            snapshots: 200,
            smallest_epsilon: 1e-7,
            triangles: 100_000,
        }
    }
}

impl Limits {
    /// For a request that was accepted earlier, perhaps under other limits.
    pub fn only_triangles(triangles: usize) -> Self {
        let any = usize::MAX;
        Self { nesting: any, holes: any, curves: any, runs: any, snapshots: any, smallest_epsilon: 0.0, triangles }
    }
}

pub const STOPS: usize = 2000;
/// Each keeps a field.
pub const RAMP_VALUES: usize = 200;
/// At each bias, and in all.
pub const MODES: usize = 30;
pub const MODE_SHAPES: usize = 300;
/// In one `vary`.
pub const POINTERS: usize = 50;
/// Each has a section, and each pair of them a step.
pub const REGIONS: usize = 16;
pub const QUALITY_FACTOR: RangeInclusive<f64> = 1.0..=1e12;
pub const ELECTRODES: usize = 16;
pub const ELECTRODE_NAME_CHARACTERS: usize = 40;
pub const DRIVE: RangeInclusive<f64> = -100.0..=100.0;
pub const FREQUENCIES: usize = 2000;
pub const HERTZ: RangeInclusive<f64> = 1e-3..=1e12;
pub const WAVEFORM_POINTS: usize = 10_000;
pub const WAVEFORM_STATES: usize = 2000;
/// Of the first mode, in a waveform: for a plate that rings on, and for one whose swings die away.
pub const PERIODS: [f64; 2] = [5e3, 1e5];
pub const PARAMETERS: usize = 100;
pub const FORMULA_CHARACTERS: usize = 200;
pub const STRETCHES: usize = 50;
pub const POINTER_CHARACTERS: usize = 200;
/// Of a search for holes. Each hole adds two runs to each of its steps.
pub const STEERED_HOLES: usize = 12;
pub const STEERED_LOADS: usize = 50;
pub const TARGETS: usize = 12;
