//! One connected piece of a region, and where it lies.

use std::cell::OnceCell;

use rstar::RTree;
use rstar::primitives::Line;

use super::nest::polygon_of;
use numerics::geometry::outline::enclosed_area;
use numerics::geometry::{Bounds, Curve, Point, distance_to_segment, edges_of, encloses, fraction_along};

#[derive(Debug, Clone)]
pub struct Piece {
    /// The outline, then the holes.
    pub rings: Vec<Vec<Curve>>,
    pub area: f64,
    pub bounds: Bounds,
    polygons: Vec<Vec<Point>>,
    edges: OnceCell<RTree<Line<[f64; 2]>>>,
}

impl Piece {
    pub fn new(rings: Vec<Vec<Curve>>) -> Self {
        let polygons: Vec<Vec<Point>> = rings.iter().map(|ring| polygon_of(ring)).collect();
        let (area, bounds) = (rings.iter().map(enclosed_area).sum(), Bounds::around(polygons[0].iter().copied()));
        Self { rings, area, bounds, polygons, edges: OnceCell::new() }
    }

    pub fn sides(&self) -> impl Iterator<Item = [Point; 2]> + '_ {
        self.polygons.iter().flat_map(|polygon| edges_of(polygon))
    }

    fn edges(&self) -> &RTree<Line<[f64; 2]>> {
        self.edges.get_or_init(|| {
            RTree::bulk_load(self.sides().map(|[from, to]| Line::new(from.into(), to.into())).collect())
        })
    }

    /// The sides that may come within `reach` of a box.
    pub fn sides_near(&self, bounds: Bounds, reach: f64) -> impl Iterator<Item = [Point; 2]> + '_ {
        let Bounds { low, high } = bounds.grown(reach);
        let near = self.edges().locate_in_envelope_intersecting(rstar::AABB::from_corners(low.into(), high.into()));
        near.map(|line| [line.from.into(), line.to.into()])
    }

    /// The nearest place on its edge, if there is one within `reach`.
    pub fn edge_near(&self, point: Point, reach: f64) -> Option<Point> {
        let feet = self
            .sides_near(Bounds::around([point]), reach)
            .map(|ends| ends[0].lerp(&ends[1], fraction_along(ends, point)));
        feet.filter(|foot| (foot - point).norm() <= reach)
            .min_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()))
    }

    pub fn holds(&self, point: Point) -> bool {
        self.bounds.meets(Bounds::around([point]))
            && self.polygons.iter().filter(|polygon| encloses(polygon, point)).count() % 2 == 1
    }

    /// Whether the two overlap, or come within `reach` of each other.
    pub fn touches(&self, other: &Self, reach: f64) -> bool {
        let meets_side =
            |side: [Point; 2]| self.sides_near(Bounds::around(side), reach).any(|own| are_near(own, side, reach));
        self.bounds.grown(reach).meets(other.bounds)
            && (other.sides().any(meets_side) || self.holds(other.polygons[0][0]) || other.holds(self.polygons[0][0]))
    }

    /// The middle of the longest stretch of it on a few level lines.
    pub fn inner_point(&self) -> Point {
        // Off the round fractions, where corners lie.
        let heights = [0.497, 0.247, 0.747].map(|share| self.bounds.low.lerp(&self.bounds.high, share).y);
        let stretches = heights.into_iter().rev().flat_map(|y| {
            let crossed = self.sides().filter(|[from, to]| (from.y > y) != (to.y > y));
            let mut crossings: Vec<f64> =
                crossed.map(|[from, to]| from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y)).collect();
            crossings.sort_by(f64::total_cmp);
            crossings
                .as_chunks::<2>()
                .0
                .iter()
                .map(|&[left, right]| (right - left, Point::new(left.midpoint(right), y)))
                .collect::<Vec<_>>()
        });
        stretches.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(self.polygons[0][0], |(_, middle)| middle)
    }
}

/// In the request's form.
pub fn regions(pieces: Vec<Piece>) -> serde_json::Value {
    pieces.iter().map(|piece| study::shapes::written::geometry(&piece.rings)).collect()
}

fn are_near(a: [Point; 2], b: [Point; 2], reach: f64) -> bool {
    let parts = |line: [Point; 2], ends: [Point; 2]| {
        ends.map(|end| (line[1] - line[0]).perp(&(end - line[0]))).iter().product::<f64>() < 0.0
    };
    let reaches = |line: [Point; 2], ends: [Point; 2]| ends.iter().any(|&end| distance_to_segment(line, end) <= reach);
    (parts(a, b) && parts(b, a)) || reaches(a, b) || reaches(b, a)
}
