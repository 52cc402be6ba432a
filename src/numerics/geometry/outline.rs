//! The standard shapes, each as a closed chain of curves.

use std::f64::consts::TAU;

use nalgebra::Matrix2;

use super::{Curve, Harmonic, Point};

/// The sides come in the order bottom, right, top, left.
pub fn rectangle(center: Point, width: f64, height: f64) -> Vec<Curve> {
    let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)];
    polygon(&corners.map(|(x, y)| center + Point::new(x * width, y * height)))
}

pub fn circle(center: Point, radius: f64) -> Vec<Curve> {
    ellipse(center, [radius, radius], 0.0)
}

/// The first semi-axis points at `angle` radians from the x axis.
pub fn ellipse(center: Point, [a, b]: [f64; 2], angle: f64) -> Vec<Curve> {
    let (sin, cos) = angle.sin_cos();
    let axes = Matrix2::new(a * cos, -b * sin, a * sin, b * cos);
    vec![Curve::Arc { center, axes, start: 0.0, sweep: TAU }]
}

/// Side i runs from vertex i to the next.
pub fn polygon(vertices: &[Point]) -> Vec<Curve> {
    let side = |i: usize| Curve::Line([vertices[i], vertices[(i + 1) % vertices.len()]]);
    (0..vertices.len()).map(side).collect()
}

/// The mean radius is the `cos` of the harmonic of order 0.
pub fn polar(center: Point, radius: Vec<Harmonic>) -> Vec<Curve> {
    vec![Curve::Polar { center, radius, start: 0.0, sweep: TAU }]
}

/// The closed chain, running anticlockwise if it is an outline and clockwise if it is a hole.
pub fn oriented(chain: Vec<Curve>, is_hole: bool) -> Vec<Curve> {
    if runs_backwards(&chain, is_hole) { chain.iter().rev().map(Curve::reversed).collect() } else { chain }
}

pub(super) fn runs_backwards(chain: &[Curve], is_hole: bool) -> bool {
    (enclosed_area(chain) > 0.0) == is_hole
}

/// Negative if the closed chain runs clockwise.
pub fn enclosed_area<'a>(chain: impl IntoIterator<Item = &'a Curve>) -> f64 {
    let mut origin = None;
    chain.into_iter().map(|curve| curve.swept_area(*origin.get_or_insert_with(|| curve.point(0.0)))).sum()
}
