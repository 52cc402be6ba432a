//! An electrode or a stop, as polygons that follow its curves closely.

use rstar::RTree;
use rstar::primitives::Line;

use super::boolean::{self, FLATNESS, Part};
use super::{Bounds, Curve, Point, edges_of, encloses};

#[derive(Debug, Clone)]
pub struct Region {
    /// With the region on their left.
    pub rings: Vec<Vec<Point>>,
    edges: RTree<Line<[f64; 2]>>,
}

impl Region {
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

    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.rings.iter().flatten().copied())
    }

    pub fn holds(&self, point: Point) -> bool {
        self.rings.iter().filter(|ring| encloses(ring, point)).count() % 2 == 1
    }

    pub fn distance_to_edge(&self, point: Point) -> f64 {
        self.edges.nearest_neighbor_with_distance_2(point.into()).map_or(f64::INFINITY, |(_, square)| square.sqrt())
    }
}
