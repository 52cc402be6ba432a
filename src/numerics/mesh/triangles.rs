//! A mesh, and the measures of one triangle.

use crate::geometry::{Point, left_of};

/// Straight-sided triangles. A finite element space bends those on a curved edge.
#[derive(Debug, Clone)]
pub struct Mesh {
    pub vertices: Vec<Point>,
    /// Anticlockwise. Edge k of a triangle runs from its corner k to the next.
    pub triangles: Vec<[u32; 3]>,
    pub boundary: Vec<Segment>,
    /// Between regions. A refinement has none, since it takes its shape and its regions from the first mesh.
    pub borders: Vec<Segment>,
}

/// A mesh edge on the edge of the plate, which lies on its left, or on a border between regions.
#[derive(Debug, Clone, Copy)]
pub struct Segment {
    pub ends: [u32; 2],
    /// The plate's curve, and the parameters of the two ends along it.
    pub side: usize,
    pub span: [f64; 2],
}

impl Mesh {
    pub fn corners(&self, triangle: usize) -> [Point; 3] {
        self.triangles[triangle].map(|vertex| self.vertices[vertex as usize])
    }
}

/// Positive if the corners run anticlockwise.
pub fn signed_area([a, b, c]: [Point; 3]) -> f64 {
    (b - a).perp(&(c - a)) / 2.0
}

pub fn barycentric([a, b, c]: [Point; 3], point: Point) -> [f64; 3] {
    let whole = signed_area([a, b, c]);
    [[point, b, c], [a, point, c], [a, b, point]].map(|part| signed_area(part) / whole)
}

pub fn edge_lengths([a, b, c]: [Point; 3]) -> [f64; 3] {
    [b - a, c - b, a - c].map(|edge| edge.norm())
}

/// The gradients of the three barycentric coordinates.
#[inline]
pub fn hat_gradients([a, b, c]: [Point; 3]) -> [Point; 3] {
    let scale = 0.5 / signed_area([a, b, c]);
    [left_of(c - b) * scale, left_of(a - c) * scale, left_of(b - a) * scale]
}
