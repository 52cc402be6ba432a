//! A valid plate in normalised coordinates.

use std::f64::consts::PI;
use std::ops::Range;

use rstar::RTree;

use super::outline::enclosed_area;
use super::pieces::{EdgePoint, Piece};
use super::{Curve, Division, Edge, Frame, Point, Support, angle_between, left_of};

/// A joint that turns by less than this many radians is smooth.
const SMOOTH_TURN: f64 = 1e-4;

/// One curve of the edge. The plate lies on its left.
#[derive(Debug, Clone)]
pub struct Side {
    pub curve: Curve,
    pub support: Support,
    /// 0 on the outline, and 1 + i on hole i.
    pub ring: usize,
    pub previous: usize,
    pub next: usize,
    /// The angle that the plate fills at the start of this side: π at a smooth joint.
    pub corner_angle: f64,
}

impl Side {
    pub(super) fn edge(&self) -> Edge {
        Edge { curve: self.curve.clone(), support: self.support }
    }

    pub fn starts_at_corner(&self) -> bool {
        (self.corner_angle - PI).abs() > SMOOTH_TURN
    }
}

#[derive(Debug, Clone)]
pub struct Plate {
    frame: Frame,
    sides: Vec<Side>,
    rings: Vec<Range<usize>>,
    pub(super) pieces: RTree<Piece>,
    area: f64,
    part_count: usize,
    /// A point of each anchor that holds nothing.
    pub idle_anchors: Vec<Point>,
    /// Whether it has faults under anchors, so that it can be drawn and anchored but not solved.
    pub has_flaws: bool,
    pub division: Division,
}

impl Plate {
    pub(super) fn assemble(frame: Frame, edges: Vec<Vec<Edge>>, part_count: usize) -> Self {
        let (mut sides, mut rings) = (Vec::new(), Vec::new());
        for (ring, edges) in edges.iter().enumerate() {
            rings.push(sides.len()..sides.len() + edges.len());
            sides.extend(linked(edges, ring, sides.len()));
        }
        let pieces = sides.iter().enumerate().flat_map(|(index, side)| Piece::cut(&side.curve, index));
        Self {
            frame,
            pieces: RTree::bulk_load(pieces.collect()),
            area: sides.iter().map(|side| side.curve.swept_area(Point::zeros())).sum(),
            sides,
            rings,
            part_count,
            idle_anchors: Vec::new(),
            has_flaws: false,
            division: Division::default(),
        }
    }

    /// The same plate within other edges.
    pub(super) fn with_edges(&self, edges: Vec<Vec<Edge>>) -> Self {
        Self { idle_anchors: self.idle_anchors.clone(), ..Self::assemble(self.frame, edges, self.part_count) }
    }

    /// All that lies on the plate's side of one ring.
    pub(super) fn ring_alone(&self, ring: usize) -> Self {
        Self::assemble(self.frame, vec![self.sides[self.rings[ring].clone()].iter().map(Side::edge).collect()], 1)
    }

    /// The first of the parts that anchors leave.
    pub fn first_part(&self) -> Self {
        let edges = |ring: &Range<usize>| self.sides[ring.clone()].iter().map(Side::edge).collect::<Vec<_>>();
        let is_hole = |ring: &Vec<Edge>| enclosed_area(ring.iter().map(|edge| &edge.curve)) < 0.0;
        let holes = self.rings[1..].iter().map(edges).take_while(is_hole);
        Self::assemble(self.frame, [edges(&self.rings[0])].into_iter().chain(holes).collect(), 1)
    }

    /// Anchors can part a plate. Its rings then come part by part.
    pub fn is_connected(&self) -> bool {
        self.part_count == 1
    }

    /// The length of the whole edge, to about a part in a thousand.
    pub fn perimeter(&self) -> f64 {
        self.pieces.iter().map(Piece::length).sum()
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    pub fn sides(&self) -> &[Side] {
        &self.sides
    }

    /// The sides of the outline, then of each hole.
    pub fn rings(&self) -> &[Range<usize>] {
        &self.rings
    }

    pub fn area(&self) -> f64 {
        self.area
    }

    pub fn point_at(&self, place: EdgePoint) -> Point {
        self.sides[place.side].curve.point(place.t)
    }

    /// The nearest place on the edge, and the distance to it.
    pub fn nearest_edge(&self, point: Point) -> (EdgePoint, f64) {
        self.nearest_edge_where(point, |_| true).expect("a plate has an edge")
    }

    /// The same among the sides that are `wanted`.
    pub fn nearest_edge_where(&self, point: Point, wanted: impl Fn(&Side) -> bool) -> Option<(EdgePoint, f64)> {
        let mut best: Option<(EdgePoint, f64)> = None;
        for (piece, bound) in self.pieces.nearest_neighbor_iter_with_distance_2(point.into()) {
            if best.is_some_and(|(_, distance)| bound >= distance * distance) {
                break;
            }
            let side = &self.sides[piece.side];
            if wanted(side) {
                let t = side.curve.nearest_within(piece.span, point);
                let distance = (side.curve.point(t) - point).norm();
                if best.is_none_or(|(_, least)| distance < least) {
                    best = Some((EdgePoint { side: piece.side, t }, distance));
                }
            }
        }
        best
    }

    pub fn holds(&self, point: Point) -> bool {
        self.is_inward_of(self.nearest_edge(point).0, point)
    }

    /// Whether `point` is on the plate's side of the edge at `nearest`, its nearest place there.
    pub fn is_inward_of(&self, nearest: EdgePoint, point: Point) -> bool {
        let side = &self.sides[nearest.side];
        let mut along = side.curve.tangent(nearest.t);
        if nearest.t == 0.0 {
            along += self.sides[side.previous].curve.tangent(1.0);
        } else if nearest.t == 1.0 {
            along += self.sides[side.next].curve.tangent(0.0);
        }
        left_of(along).dot(&(point - self.point_at(nearest))) > 0.0
    }
}

fn linked(edges: &[Edge], ring: usize, first: usize) -> impl Iterator<Item = Side> + '_ {
    let count = edges.len();
    edges.iter().enumerate().map(move |(i, Edge { curve, support })| {
        let previous = (i + count - 1) % count;
        Side {
            curve: curve.clone(),
            support: *support,
            ring,
            previous: first + previous,
            next: first + (i + 1) % count,
            corner_angle: PI - angle_between(edges[previous].curve.tangent(1.0), curve.tangent(0.0)),
        }
    })
}
