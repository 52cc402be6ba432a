//! Where the copies of a shape or a group lie, relative to the first.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::Matrix2;

use numerics::geometry::{Bounds, Point};

#[derive(Clone)]
pub enum Copies {
    /// From one column to the next, and from one row to the next.
    Grid { counts: [usize; 2], steps: [Point; 2] },
    /// With their bounds.
    Listed(Arc<[Point]>, Bounds),
}

impl Copies {
    pub const ONE: Self = Self::Grid { counts: [1, 1], steps: [Point::new(0.0, 0.0); 2] };

    pub fn listed(shifts: Vec<Point>) -> Self {
        let bounds = Bounds::around(shifts.iter().copied());
        Self::Listed(shifts.into(), bounds)
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Grid { counts, .. } => counts[0].saturating_mul(counts[1]),
            Self::Listed(shifts, _) => shifts.len(),
        }
    }

    /// Of all the copies of something whose first has the bounds `first`.
    pub fn spread(&self, first: Bounds) -> Bounds {
        let shifts = match self {
            Self::Grid { counts, steps } => {
                let [across, up] = [0, 1].map(|axis| steps[axis] * (counts[axis] - 1) as f64);
                Bounds::around([Point::zeros(), across, up, across + up])
            }
            Self::Listed(_, bounds) => *bounds,
        };
        Bounds { low: first.low + shifts.low, high: first.high + shifts.high }
    }

    /// The shifts that may bring `first` into `window`. A grid gives few others, however large it is.
    pub fn near(&self, first: Bounds, window: Bounds) -> Box<dyn Iterator<Item = Point> + '_> {
        match self {
            Self::Listed(shifts, _) => Box::new(shifts.iter().copied()),
            Self::Grid { counts, steps } => {
                let [columns, rows] =
                    ranges(*counts, *steps, Bounds { low: window.low - first.high, high: window.high - first.low });
                let rows = if columns.is_empty() { 0..0 } else { rows };
                Box::new(rows.flat_map(move |row| {
                    columns.clone().map(move |column| steps[0] * column as f64 + steps[1] * row as f64)
                }))
            }
        }
    }
}

/// The columns and rows whose shifts can lie within `shifts`.
fn ranges(counts: [usize; 2], steps: [Point; 2], shifts: Bounds) -> [Range<usize>; 2] {
    // The step of a single row or column means nothing, so it is taken across the other.
    let across = |other: Point| if other == Point::zeros() { Point::x() } else { Point::new(-other.y, other.x) };
    let axes = match counts {
        [1, 1] => return [0..1, 0..1],
        [1, _] => [across(steps[1]), steps[1]],
        [_, 1] => [steps[0], across(steps[0])],
        _ => steps,
    };
    let Some(inverse) = Matrix2::from_columns(&axes).try_inverse() else { return counts.map(|count| 0..count) };
    let indices = Bounds::around(shifts.corners().map(|corner| inverse * corner)).grown(1e-6);
    [0, 1].map(|axis| indices.low[axis].ceil() as usize..((indices.high[axis] + 1.0) as usize).min(counts[axis]))
}
