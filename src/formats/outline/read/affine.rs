//! Maps x ↦ `linear` · x + `shift` of the plane, under which every curve keeps its kind.

use std::ops::Mul;

use nalgebra::Matrix2;

use numerics::geometry::{Bounds, Curve, Point};

#[derive(Debug, Clone, Copy)]
pub struct Affine {
    pub linear: Matrix2<f64>,
    pub shift: Point,
}

impl Affine {
    pub fn identity() -> Self {
        Self::scaling(1.0, 1.0)
    }

    pub fn scaling(x: f64, y: f64) -> Self {
        Self { linear: Matrix2::new(x, 0.0, 0.0, y), shift: Point::zeros() }
    }

    pub fn translation(shift: Point) -> Self {
        Self { linear: Matrix2::identity(), shift }
    }

    /// Exact for right angles, so that shapes that abut still do.
    pub fn rotation(degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let (sin, cos) = if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) };
        Self { linear: Matrix2::new(cos, -sin, sin, cos), shift: Point::zeros() }
    }

    pub fn point(&self, point: Point) -> Point {
        self.linear * point + self.shift
    }

    pub fn bounds(&self, bounds: Bounds) -> Bounds {
        if bounds.is_empty() { bounds } else { Bounds::around(bounds.corners().map(|corner| self.point(corner))) }
    }

    pub fn inverse(&self) -> Option<Self> {
        let linear = self.linear.try_inverse()?;
        Some(Self { linear, shift: -(linear * self.shift) })
    }

    pub fn curve(&self, curve: &Curve) -> Curve {
        match *curve {
            Curve::Line(points) => Curve::Line(points.map(|point| self.point(point))),
            Curve::Cubic(points) => Curve::Cubic(points.map(|point| self.point(point))),
            Curve::Arc { center, axes, start, sweep } => {
                Curve::Arc { center: self.point(center), axes: self.linear * axes, start, sweep }
            }
            Curve::Polar { .. } => unreachable!("no file format has polar curves"),
        }
    }
}

/// The right factor acts first.
impl Mul for Affine {
    type Output = Self;

    fn mul(self, first: Self) -> Self {
        Self { linear: self.linear * first.linear, shift: self.point(first.shift) }
    }
}
