//! What a reader draws, and the curves that several formats share.

use nalgebra::Matrix2;

use super::affine::Affine;
use numerics::geometry::{Curve, Point};

#[derive(Clone)]
pub enum Shape {
    Stroke(Vec<Curve>),
    /// A stroke in a broken line, as centre lines and hidden edges are drawn.
    Dashed(Vec<Curve>),
    Solid(Vec<Vec<Curve>>),
    /// What an SVG viewer fills. The same curves come as strokes too.
    Painted(Painted),
}

impl Shape {
    pub fn chains(&self) -> &[Vec<Curve>] {
        match self {
            Self::Stroke(chain) | Self::Dashed(chain) => std::slice::from_ref(chain),
            Self::Solid(rings) | Self::Painted(Painted { rings, .. }) => rings,
        }
    }

    fn chains_mut(&mut self) -> &mut [Vec<Curve>] {
        match self {
            Self::Stroke(chain) | Self::Dashed(chain) => std::slice::from_mut(chain),
            Self::Solid(rings) | Self::Painted(Painted { rings, .. }) => rings,
        }
    }

    pub fn curve_count(&self) -> usize {
        self.chains().iter().map(Vec::len).sum()
    }

    pub fn mapped(mut self, map: &Affine) -> Self {
        self.chains_mut().iter_mut().flatten().for_each(|curve| *curve = map.curve(curve));
        self
    }

    /// `None` if it has nothing but dots.
    pub fn without_dots(mut self) -> Option<Self> {
        self.chains_mut().iter_mut().for_each(|chain| chain.retain(|curve| !is_dot(curve)));
        if let Self::Solid(rings) | Self::Painted(Painted { rings, .. }) = &mut self {
            rings.retain(|ring| !ring.is_empty());
        }
        (self.curve_count() > 0).then_some(self)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Painted {
    pub rings: Vec<Vec<Curve>>,
    /// Otherwise the rule is nonzero.
    pub is_even_odd: bool,
    /// White paint covers what lies under it.
    pub erases: bool,
    /// Its place among all that the file paints.
    pub order: usize,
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
