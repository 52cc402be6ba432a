//! Makes an anchor flush with the plate wherever the grid has left it a hair off. Otherwise it would leave a sliver
//! of plate along its edge, or miss the edge that it abuts.

use super::piece::Piece;
use numerics::geometry::{Bounds, Curve, Point, distance_to_segment, fraction_along, outline};

/// Of `reach`. A corner that would move less is flush already.
const FLUSH: f64 = 1e-3;

/// The anchor's rings, if any corner had to move, with the place of the first.
pub fn snapped(anchor: &Piece, plate: &Piece, reach: f64) -> Option<(Vec<Vec<Curve>>, Point)> {
    let mut moved = None;
    let mut snap = |ring: &Vec<Curve>| {
        let corners = ring.iter().all(Curve::is_straight).then(|| snapped_corners(ring, plate, reach))?;
        moved = moved.or(Some(corners.iter().find(|(_, distance)| *distance > FLUSH * reach)?.0));
        let mut corners: Vec<Point> = corners.into_iter().map(|(corner, _)| corner).collect();
        corners.dedup();
        Some(outline::polygon(&corners))
    };
    let rings = anchor.rings.iter().map(|ring| snap(ring).unwrap_or_else(|| ring.clone())).collect();
    moved.map(|place| (rings, place))
}

/// Each with how far it lies from the ring as drawn. The plate's corners that lie along a side are added to it.
fn snapped_corners(ring: &[Curve], plate: &Piece, reach: f64) -> Vec<(Point, f64)> {
    let mut corners = Vec::new();
    for side in ring {
        let ends = [side.point(0.0), side.point(1.0)];
        let starts = plate.sides_near(Bounds::around(ends), reach).map(|[start, _]| start);
        let mut along: Vec<Point> = starts.filter(|&corner| distance_to_segment(ends, corner) <= reach).collect();
        along.sort_by(|&a, &b| fraction_along(ends, a).total_cmp(&fraction_along(ends, b)));
        let is_at = |end: Point, corner: &Point| (corner - end).norm() <= reach;
        let start =
            along.iter().copied().find(|corner| is_at(ends[0], corner)).or_else(|| plate.edge_near(ends[0], reach));
        let start = start.unwrap_or(ends[0]);
        corners.push((start, (start - ends[0]).norm()));
        along.retain(|corner| !is_at(ends[0], corner) && !is_at(ends[1], corner));
        corners.extend(along.into_iter().map(|corner| (corner, distance_to_segment(ends, corner))));
    }
    corners
}
