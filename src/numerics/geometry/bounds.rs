//! Upright boxes round shapes.

use super::{Curve, Point};

/// Empty if `low` exceeds `high`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    pub const EMPTY: Self =
        Self { low: Point::new(f64::INFINITY, f64::INFINITY), high: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY) };
    /// Finite, so that it can be turned and moved, and beyond any drawing.
    pub const ALL: Self = Self { low: Point::new(-1e60, -1e60), high: Point::new(1e60, 1e60) };

    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { low: point, high: point }))
    }

    /// Never too small, and at most a few percent too large.
    pub fn of_curves<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Self {
        let of_curve = |curve: &Curve| match curve {
            Curve::Line(ends) => Self::around(*ends),
            Curve::Cubic(points) => Self::around(*points),
            _ => {
                let sampled = Self::around(curve.samples(2 * curve.feature_count().min(1000)));
                // An arc bulges by a twentieth of a chord that spans a sixteenth of a turn.
                sampled.grown(0.02 * sampled.size().max((curve.point(1.0) - curve.point(0.0)).norm() * 2.5))
            }
        };
        curves.into_iter().map(of_curve).fold(Self::EMPTY, Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.inf(&other.low), high: self.high.sup(&other.high) }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { low: self.low.sup(&other.low), high: self.high.inf(&other.high) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    pub fn is_empty(&self) -> bool {
        self.low.x > self.high.x || self.low.y > self.high.y
    }

    pub fn meets(&self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    pub fn holds(&self, other: Self) -> bool {
        self.union(other) == *self
    }

    /// The longer side; 0 if it is empty.
    pub fn size(&self) -> f64 {
        (self.high - self.low).max().max(0.0)
    }

    /// Anticlockwise.
    pub fn corners(&self) -> [Point; 4] {
        [self.low, Point::new(self.high.x, self.low.y), self.high, Point::new(self.low.x, self.high.y)]
    }

    /// Left, bottom, right and top.
    pub fn to_array(self) -> [f64; 4] {
        [self.low.x, self.low.y, self.high.x, self.high.y]
    }
}
