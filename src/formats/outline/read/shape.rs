//! What a reader draws, and the curves that several formats share.

use nalgebra::Matrix2;

use super::affine::Affine;
use crate::numerics::geometry::{Curve, Point};

pub enum Shape {
    Stroke(Vec<Curve>),
    Solid(Vec<Vec<Curve>>),
}

impl Shape {
    pub fn chains(&self) -> &[Vec<Curve>] {
        match self {
            Self::Stroke(chain) => std::slice::from_ref(chain),
            Self::Solid(rings) => rings,
        }
    }

    pub fn curve_count(&self) -> usize {
        self.chains().iter().map(Vec::len).sum()
    }

    pub fn mapped(&self, map: &Affine) -> Self {
        let mapped = |chain: &Vec<Curve>| chain.iter().map(|curve| map.curve(curve)).collect();
        match self {
            Self::Stroke(chain) => Self::Stroke(mapped(chain)),
            Self::Solid(rings) => Self::Solid(rings.iter().map(mapped).collect()),
        }
    }
}

/// Nothing if the ends coincide.
pub fn line(from: Point, to: Point) -> Option<Curve> {
    (from != to).then_some(Curve::Line([from, to]))
}

pub fn polyline(points: &[Point]) -> Vec<Curve> {
    points.windows(2).filter_map(|ends| line(ends[0], ends[1])).collect()
}

pub fn polygon(corners: &[Point]) -> Vec<Curve> {
    let mut sides = polyline(corners);
    sides.extend(corners.last().and_then(|&last| line(last, corners[0])));
    sides
}

/// Part of an ellipse whose axes lie along x and y.
pub fn upright_arc(center: Point, radii: Point, start: f64, sweep: f64) -> Curve {
    Curve::Arc { center, axes: Matrix2::from_diagonal(&radii), start, sweep }
}

pub fn quadratic([from, handle, to]: [Point; 3]) -> Curve {
    Curve::Cubic([from, from.lerp(&handle, 2.0 / 3.0), to.lerp(&handle, 2.0 / 3.0), to])
}

/// Whether the curve is a single point.
pub fn is_dot(curve: &Curve) -> bool {
    match curve {
        Curve::Line([from, to]) => from == to,
        Curve::Cubic(points) => points.iter().all(|point| *point == points[0]),
        Curve::Arc { axes, sweep, .. } => *sweep == 0.0 || axes.determinant() == 0.0,
        Curve::Polar { sweep, .. } => *sweep == 0.0,
    }
}
