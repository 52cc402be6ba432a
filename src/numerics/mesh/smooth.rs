//! Evens out a mesh by moving inner vertices to the mean of their neighbours.

use super::{Mesh, signed_area};
use crate::geometry::Point;

const PASSES: usize = 3;

impl Mesh {
    /// A move is kept only if it improves the worst of the triangles that it changes.
    pub(super) fn smooth(&mut self) {
        let mut rings: Vec<Vec<[u32; 2]>> = vec![Vec::new(); self.vertices.len()];
        for &[a, b, c] in &self.triangles {
            for (vertex, opposite) in [(a, [b, c]), (b, [c, a]), (c, [a, b])] {
                rings[vertex as usize].push(opposite);
            }
        }
        let fixed = self.boundary.iter().chain(&self.borders).flat_map(|segment| segment.ends);
        fixed.for_each(|vertex| rings[vertex as usize].clear());
        for _ in 0..PASSES {
            for (vertex, ring) in rings.iter().enumerate().filter(|(_, ring)| !ring.is_empty()) {
                let at = |vertex: u32| self.vertices[vertex as usize];
                let worst = |apex| ring.iter().map(|&[b, c]| smallest_sine([apex, at(b), at(c)])).fold(1.0, f64::min);
                let centre = ring.iter().map(|&[b, _]| at(b)).sum::<Point>() / ring.len() as f64;
                if worst(centre) > worst(self.vertices[vertex]) {
                    self.vertices[vertex] = centre;
                }
            }
        }
    }
}

/// The sine of the smallest angle; negative for an inverted triangle.
pub(super) fn smallest_sine([a, b, c]: [Point; 3]) -> f64 {
    let [ab, bc, ca] = [b - a, c - b, a - c].map(|edge| edge.norm_squared());
    2.0 * signed_area([a, b, c]) / (ab * bc).max(bc * ca).max(ca * ab).sqrt()
}
