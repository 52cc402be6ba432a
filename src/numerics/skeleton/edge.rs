//! The edge as rings of pieces, each nearly straight and of monotone curvature. A re-entrant corner becomes a
//! fan of normals, so that the normal jumps only at convex corners.

use std::ops::Range;

use nalgebra::Rotation2;

use super::monotone::monotone_cuts;
use crate::geometry::{Curve, Plate, Point, angle_between, distance_to_segment, left_of};

/// The most that a tangent leans from its piece's chord, in radians.
const MAX_LEAN: f64 = 0.1;
/// Cusps never become straight, so halving has to stop.
const SHORTEST_SPAN: f64 = 1e-7;
/// A joint that turns by less than this, in radians, cuts into a disk by less than `ROUNDING`.
const SMOOTH_TURN: f64 = 1e-6;
const ROUNDING: f64 = 1e-12;

/// A point of the edge with one of its inward normals.
#[derive(Debug, Clone, Copy)]
pub struct Site {
    pub piece: usize,
    /// From 0 to 1 over the piece.
    pub along: f64,
    pub point: Point,
    pub normal: Point,
    /// Positive on a convex edge, and 0 in a fan.
    pub curvature: f64,
    /// The rate of arc length with `along`.
    pub speed: f64,
}

impl Site {
    pub fn inward(&self, distance: f64) -> Point {
        self.point + self.normal * distance
    }

    /// Positive where the edge runs away from `target`, and 0 where the normal's line meets it.
    pub fn recession(&self, target: Point) -> f64 {
        (self.point - target).perp(&self.normal)
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Shape {
    Line,
    Curved {
        side: usize,
        span: [f64; 2],
    },
    /// The normal turns by this angle, which is negative.
    Fan {
        turn: f64,
    },
}

#[derive(Debug, Clone)]
pub struct Piece {
    pub shape: Shape,
    pub ends: [Site; 2],
    /// A bound on how far the piece strays from its chord.
    pub bulge: f64,
    pub ring: usize,
    /// The turn of the convex corner at its start, or 0.
    pub corner: f64,
    /// The curvature of the smooth curve that this piece only approximates.
    pub drawn_curvature: Option<f64>,
}

impl Piece {
    pub fn chord(&self) -> [Point; 2] {
        [self.ends[0].point, self.ends[1].point]
    }

    /// False only if no point of the piece is within `reach` of `target`.
    pub fn may_reach(&self, target: Point, reach: f64) -> bool {
        let [from, to] = self.chord();
        let margin = reach + self.bulge;
        let gap = (from.inf(&to) - target).sup(&(target - from.sup(&to))).sup(&Point::zeros());
        gap.norm_squared() <= margin * margin && distance_to_segment([from, to], target) <= margin
    }
}

#[derive(Debug, Clone)]
pub struct Edge {
    curves: Vec<Curve>,
    pub pieces: Vec<Piece>,
    /// The pieces of the outline, then of each hole.
    pub rings: Vec<Range<usize>>,
    /// How far the edge may seem to cut into a disk through rounding and gaps at joints.
    pub slack: f64,
}

impl Edge {
    pub fn new(plate: &Plate) -> Self {
        let sides = plate.sides();
        let curves = sides.iter().map(|side| side.curve.clone()).collect();
        let mut edge = Self { curves, pieces: Vec::new(), rings: Vec::new(), slack: ROUNDING };
        for range in plate.rings() {
            let first = edge.pieces.len();
            for index in range.clone() {
                let before = site_on(&edge.curves[sides[index].previous], [0.0, 1.0], 0, 1.0);
                let start = site_on(&edge.curves[index], [0.0, 1.0], 0, 0.0);
                edge.slack = edge.slack.max(2.0 * (start.point - before.point).norm());
                let turn = angle_between(before.normal, start.normal);
                if turn < -SMOOTH_TURN {
                    edge.push_fan(Site { point: start.point, ..before }, turn);
                }
                let first_of_side = edge.pieces.len();
                edge.push_side(index);
                edge.pieces[first_of_side].corner = if turn > SMOOTH_TURN { turn } else { 0.0 };
            }
            edge.rings.push(first..edge.pieces.len());
        }
        edge
    }

    fn push(&mut self, shape: Shape, ends: [Site; 2], bulge: f64) {
        let ends = [0, 1].map(|end| Site { piece: self.pieces.len(), along: end as f64, ..ends[end] });
        self.pieces.push(Piece { shape, ends, bulge, ring: self.rings.len(), corner: 0.0, drawn_curvature: None });
    }

    fn push_fan(&mut self, start: Site, whole_turn: f64) {
        let count = (-whole_turn / (2.0 * MAX_LEAN)).ceil();
        let turn = whole_turn / count;
        let spoke = |i: usize| Site { normal: Rotation2::new(turn * i as f64) * start.normal, curvature: 0.0, ..start };
        for i in 0..count as usize {
            self.push(Shape::Fan { turn }, [spoke(i), spoke(i + 1)], 0.0);
        }
    }

    fn push_side(&mut self, side: usize) {
        let curve = self.curves[side].clone();
        if curve.is_straight() {
            return self.push(Shape::Line, [0.0, 1.0].map(|along| site_on(&curve, [0.0, 1.0], 0, along)), 0.0);
        }
        let mut pending: Vec<[f64; 2]> = monotone_cuts(&curve).windows(2).rev().map(|w| [w[0], w[1]]).collect();
        while let Some(span) = pending.pop() {
            let ends = [0.0, 1.0].map(|along| site_on(&curve, span, 0, along));
            let chord = ends[1].point - ends[0].point;
            let [first, second] = ends.map(|end| angle_between(left_of(chord), end.normal).abs());
            let lean = first.max(second);
            if lean > MAX_LEAN && span[1] - span[0] > SHORTEST_SPAN {
                let middle = span[0].midpoint(span[1]);
                pending.extend([[middle, span[1]], [span[0], middle]]);
            } else {
                self.push(Shape::Curved { side, span }, ends, 0.5 * chord.norm() * lean);
            }
        }
    }

    pub fn site(&self, piece: usize, along: f64) -> Site {
        let Piece { shape, ends: [from, to], .. } = &self.pieces[piece];
        match *shape {
            Shape::Line => Site { along, point: from.point.lerp(&to.point, along), ..*from },
            Shape::Fan { turn } => Site { along, normal: Rotation2::new(turn * along) * from.normal, ..*from },
            Shape::Curved { side, span } => site_on(&self.curves[side], span, piece, along),
        }
    }

    /// The piece that comes `steps` after `piece` on its ring, for at most one lap.
    pub fn after(&self, piece: usize, steps: usize) -> usize {
        let ring = &self.rings[self.pieces[piece].ring];
        if piece + steps < ring.end { piece + steps } else { piece + steps - ring.len() }
    }

    /// The curvature that a boundary layer feels at `site`.
    pub fn felt_curvature(&self, site: &Site) -> f64 {
        self.pieces[site.piece].drawn_curvature.unwrap_or(site.curvature)
    }
}

fn site_on(curve: &Curve, span: [f64; 2], piece: usize, along: f64) -> Site {
    let t = span[0] * (1.0 - along) + span[1] * along;
    let [point, velocity, acceleration] = curve.jet(t);
    let speed = velocity.norm();
    // A cubic may stand still at an end.
    let (tangent, curvature) = match speed > 1e-6 * acceleration.norm() {
        true => (velocity / speed, velocity.perp(&acceleration) / speed.powi(3)),
        false => (curve.tangent(t), curve.curvature(t)),
    };
    Site { piece, along, point, normal: left_of(tangent), curvature, speed: speed * (span[1] - span[0]) }
}
