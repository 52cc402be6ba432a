//! The region outside which there is no load, as polygons that follow its curves closely.

use rstar::RTree;
use rstar::primitives::Line;

use super::boolean::{self, FLATNESS, Part};
use super::{Curve, Point};

#[derive(Debug, Clone)]
pub struct Electrode {
    /// With the load on their left.
    pub rings: Vec<Vec<Point>>,
    edges: RTree<Line<[f64; 2]>>,
}

impl Electrode {
    /// The union of closed chains that have their material on the left.
    pub fn new(chains: &[Vec<Curve>]) -> Self {
        let flatten = |Part { curve, .. }: &Part| -> Vec<Point> {
            curve.flat_spans(FLATNESS).into_iter().map(|span| curve.point(span[0])).collect()
        };
        let pieces = boolean::difference(chains, &[]);
        let rings: Vec<Vec<Point>> =
            pieces.iter().flatten().map(|ring| ring.iter().flat_map(flatten).collect()).collect();
        let edges = rings.iter().flat_map(|ring| edges_of(ring)).map(|[from, to]| Line::new(from.into(), to.into()));
        Self { edges: RTree::bulk_load(edges.collect()), rings }
    }

    pub fn distance_to_edge(&self, point: Point) -> f64 {
        self.edges.nearest_neighbor_with_distance_2(point.into()).map_or(f64::INFINITY, |(_, square)| square.sqrt())
    }
}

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
