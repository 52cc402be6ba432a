//! Polygons as lists of their vertices.

use super::Point;

pub fn edges_of(ring: &[Point]) -> impl Iterator<Item = [Point; 2]> + '_ {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to])
}

/// The part of a polygon within a convex, anticlockwise `window`, by Sutherland and Hodgman's method. It may have
/// edges that run out and back, which add nothing to an integral.
pub fn clipped(ring: &[Point], window: &[Point]) -> Vec<Point> {
    let mut polygon = ring.to_vec();
    for [start, end] in edges_of(window) {
        let mut kept = Vec::new();
        for [from, to] in edges_of(&polygon) {
            let [depth, next_depth] = [from, to].map(|point| (end - start).perp(&(point - start)));
            kept.extend((depth >= 0.0).then_some(from));
            kept.extend((depth * next_depth < 0.0).then(|| from.lerp(&to, depth / (depth - next_depth))));
        }
        polygon = kept;
    }
    polygon
}

pub fn encloses(polygon: &[Point], point: Point) -> bool {
    let is_crossed = |[from, to]: &[Point; 2]| {
        (from.y > point.y) != (to.y > point.y) && ((to - from).perp(&(point - from)) > 0.0) == (to.y > from.y)
    };
    edges_of(polygon).filter(is_crossed).count() % 2 == 1
}
