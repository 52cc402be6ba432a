//! An anchor that is flush with a T or an L leaves parts of the plate that touch at a corner. Each is clamped there,
//! so they do not act on each other, but a mesh cannot have two vertices in one place.

use std::f64::consts::PI;

use rstar::AABB;

use super::pieces::CONTACT;
use super::{Curve, Edge, Plate, Support};

/// Well clear of contact, and far below any tolerance on the normalised plate.
const CLEARANCE: f64 = 5.0 * CONTACT;

impl Plate {
    /// Draws each such corner back along one of its sides.
    pub(super) fn with_corners_parted(self) -> Self {
        let touching: Vec<usize> = (0..self.sides().len()).filter(|&side| self.touches_at_start(side)).collect();
        if touching.is_empty() {
            return self;
        }
        let mut edges: Vec<Vec<Edge>> = self.sides().iter().map(|side| vec![side.edge()]).collect();
        for index in touching {
            let previous = self.sides()[index].previous;
            let [before, after] = [previous, index].map(|side| edges[side][0].curve.clone());
            let [end, start] = [1.0 - CLEARANCE / before.jet(1.0)[1].norm(), CLEARANCE / after.jet(0.0)[1].norm()];
            let (mut before, mut after) = (before.part([0.0, end]), after.part([start, 1.0]));
            let ends = [before.point(1.0), after.point(0.0)];
            match (&mut before, &mut after) {
                (Curve::Line([_, to]), _) => *to = ends[1],
                (_, Curve::Line([from, _])) => *from = ends[0],
                _ => edges[previous].push(Edge { curve: Curve::Line(ends), support: Support::Clamped }),
            }
            (edges[previous][0].curve, edges[index][0].curve) = (before, after);
        }
        self.with_edges(self.rings().iter().map(|ring| edges[ring.clone()].concat()).collect())
    }

    fn touches_at_start(&self, index: usize) -> bool {
        let side = &self.sides()[index];
        let is_held = [side.support, self.sides()[side.previous].support].contains(&Support::Clamped);
        let corner = side.curve.point(0.0);
        let mut near = self.pieces.locate_in_envelope_intersecting(AABB::from_point(corner.into()));
        is_held
            && side.corner_angle < PI
            && near.any(|piece| {
                let curve = &self.sides()[piece.side].curve;
                ![index, side.previous].contains(&piece.side)
                    && (curve.point(curve.nearest_within(piece.span, corner)) - corner).norm() < CONTACT
            })
    }
}
