//! A valid plate in normalised coordinates.

use std::f64::consts::PI;
use std::ops::Range;

use rstar::RTree;

use super::check::{self, CONTACT, GeometryError, GeometryFault};
use super::pieces::{EdgePoint, Piece};
use super::{Curve, Frame, Point, angle_between, left_of};
use crate::numerics::quadrature::gauss_legendre;

/// A joint that turns by less than this many radians is smooth.
const SMOOTH_TURN: f64 = 1e-4;
/// What rounding can do to a normalised coordinate.
const ROUNDING: f64 = 1e-12;

/// One curve of the edge. The plate lies on its left.
#[derive(Debug, Clone)]
pub struct Side {
    pub curve: Curve,
    /// 0 on the outline, and 1 + i on hole i.
    pub ring: usize,
    pub previous: usize,
    pub next: usize,
    /// The angle that the plate fills at the start of this side: π at a smooth joint.
    pub corner_angle: f64,
}

impl Side {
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
    tension: f64,
}

impl Plate {
    /// Takes closed chains of curves in the user's coordinates, each in either direction.
    /// Curves of no length are dropped.
    pub fn new(outer: Vec<Curve>, holes: Vec<Vec<Curve>>) -> Result<Self, GeometryError> {
        let frame = Frame::around(outer.iter().flat_map(|curve| curve.samples(8 * curve.feature_count())));
        check::frame(&frame, &outer)?;
        let (mut sides, mut rings, mut area) = (Vec::new(), Vec::new(), 0.0);
        for (ring, curves) in std::iter::once(outer).chain(holes).enumerate() {
            let place = curves.first().map_or(Point::zeros(), |curve| curve.point(0.0));
            let refuse = |fault| GeometryError { fault, ring, place: place.into() };
            let mut curves: Vec<Curve> =
                curves.iter().map(|curve| curve.normalised(&frame).straightened(ROUNDING)).collect();
            if !curves.iter().all(|curve| curve.samples(8).all(|point| point.norm() < 1e6)) {
                return Err(refuse(GeometryFault::HoleOutside));
            }
            curves.retain(|curve| curve.samples(3).any(|point| (point - curve.point(0.0)).norm() > 4.0 * CONTACT));
            if check::is_flat(&curves) {
                return Err(refuse(GeometryFault::NoArea));
            }
            let enclosed: f64 = curves.iter().map(swept_area).sum();
            if (enclosed > 0.0) != (ring == 0) {
                curves = curves.iter().rev().map(Curve::reversed).collect();
            }
            area += if ring == 0 { enclosed.abs() } else { -enclosed.abs() };
            rings.push(sides.len()..sides.len() + curves.len());
            sides.extend(linked(&curves, ring, sides.len()));
        }
        let pieces = sides.iter().enumerate().flat_map(|(index, side)| Piece::cut(&side.curve, index));
        let plate = Self { frame, pieces: RTree::bulk_load(pieces.collect()), sides, rings, area, tension: 0.0 };
        check::plate(&plate)?;
        Ok(plate)
    }

    /// Adds -T Δu to Δ²u, for T in the user's units.
    pub fn with_tension(self, tension: f64) -> Self {
        Self { tension: tension * self.frame.scale.powi(2), ..self }
    }

    /// T on the normalised plate.
    pub fn tension(&self) -> f64 {
        self.tension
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

fn linked(curves: &[Curve], ring: usize, first: usize) -> impl Iterator<Item = Side> + '_ {
    let count = curves.len();
    curves.iter().enumerate().map(move |(i, curve)| {
        let previous = (i + count - 1) % count;
        Side {
            curve: curve.clone(),
            ring,
            previous: first + previous,
            next: first + (i + 1) % count,
            corner_angle: PI - angle_between(curves[previous].tangent(1.0), curve.tangent(0.0)),
        }
    })
}

/// ½ ∫ γ × γ′ dt, which sums to the signed area round a closed chain.
fn swept_area(curve: &Curve) -> f64 {
    let (count, rule) = (curve.feature_count(), gauss_legendre(6));
    let term = |span: usize, &(x, weight): &(f64, f64)| {
        let [point, velocity, _] = curve.jet((span as f64 + x) / count as f64);
        weight * point.perp(&velocity)
    };
    (0..count).flat_map(|span| rule.iter().map(move |node| term(span, node))).sum::<f64>() / (2 * count) as f64
}
