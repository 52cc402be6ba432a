//! The vertices on the plate's edge. Those where two sides meet are pinned; the rest slide along their side.

use crate::fem::Space;
use crate::geometry::Point;
use crate::mesh::Segment;

/// Indexed like the boundary segments, each of which stands for the vertex at its start.
pub struct BoundaryVertices {
    /// The direction in which a vertex of the reference mesh may slide.
    pub tangents: Vec<Option<Point>>,
    /// The curvature vector of the reference mesh's edge where that is concave, and zero elsewhere.
    pub hollows: Vec<Point>,
    /// The length of each segment in the reference mesh.
    lengths: Vec<f64>,
}

impl BoundaryVertices {
    pub fn new(space: &Space) -> Self {
        let segments = &space.mesh.boundary;
        let chord = |index: usize| {
            let [from, to] = segments[index].ends.map(|end| space.positions[end as usize]);
            to - from
        };
        // A move parallel to the line between its neighbours keeps the area, so a uniform mesh stays at rest.
        let tangent =
            |index: usize| (segments[index].span[0] > 0.0).then(|| (chord(index - 1) + chord(index)).normalize());
        let hollow = |index: usize| {
            if segments[index].span[0] == 0.0 || chord(index - 1).perp(&chord(index)) >= 0.0 {
                return Point::zeros();
            }
            let (before, after) = (chord(index - 1), chord(index));
            (after.normalize() - before.normalize()) / before.norm().midpoint(after.norm())
        };
        Self {
            tangents: (0..segments.len()).map(tangent).collect(),
            hollows: (0..segments.len()).map(hollow).collect(),
            lengths: (0..segments.len()).map(|index| chord(index).norm()).collect(),
        }
    }

    /// The curve parameters of the next mesh, after `share` of the `drift` of these vertices. This is the
    /// interpolation from ξ to x in one dimension, so the vertices stay on the true curve and in order.
    pub fn slide(&self, segments: &[Segment], drift: &[Point], share: f64) -> Vec<f64> {
        let slid = |index: usize| match self.tangents.get(index) {
            Some(Some(tangent)) => share * tangent.dot(&drift[index]),
            _ => 0.0,
        };
        let length = |index: usize| self.lengths[index] + slid(index + 1) - slid(index);
        let parameter = |mut index: usize| {
            // How far ξ̂ lies past the start of computational segment `index`.
            let mut past = -slid(index);
            while past < 0.0 && segments[index].span[0] > 0.0 {
                index -= 1;
                past += length(index);
            }
            while past > length(index) && segments[index].span[1] < 1.0 {
                past -= length(index);
                index += 1;
            }
            let [from, to] = segments[index].span;
            from + (to - from) * past / length(index)
        };
        (0..segments.len()).map(parameter).collect()
    }
}
