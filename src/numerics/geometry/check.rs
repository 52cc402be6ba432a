//! What makes a set of outlines no plate.

use std::f64::consts::TAU;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, Envelope, RTree, RTreeObject};

use super::pieces::{CONTACT, Piece};
use super::{Curve, Frame, Plate, Point, distance_to_segment, fraction_along};

/// Sides that meet at a smaller angle, in radians, lie on top of each other.
const SHARPEST_ANGLE: f64 = 2e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum GeometryFault {
    /// The shape is a point or a line.
    NoArea,
    /// The coordinates overflow, or the plate is so far from the origin that rounding blurs it.
    OutOfRange,
    /// Two sides meet at no angle, so the edge runs back along itself.
    Spike,
    /// The edge crosses or touches that of `other_ring`, which may be its own.
    Crossing {
        other_ring: usize,
    },
    HoleOutside,
    HoleInHole {
        other_ring: usize,
    },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GeometryError {
    pub fault: GeometryFault,
    /// 0 for the outline, and 1 + i for hole i.
    pub ring: usize,
    /// Where, in the user's coordinates.
    pub place: [f64; 2],
}

pub fn frame(frame: &Frame, outer: &[Curve]) -> Result<(), GeometryError> {
    let place = outer.first().map_or([0.0; 2], |curve| curve.point(0.0).into());
    let fault = if outer.is_empty() || frame.scale == 0.0 {
        GeometryFault::NoArea
    } else if (1e-100..1e100).contains(&frame.scale) && frame.origin.norm() < 1e8 * frame.scale {
        return Ok(());
    } else {
        GeometryFault::OutOfRange
    };
    Err(GeometryError { fault, ring: 0, place })
}

/// Whether the curves all lie on one line.
pub fn is_flat(curves: &[Curve]) -> bool {
    let points: Vec<Point> = curves.iter().flat_map(|curve| curve.samples(7)).collect();
    let Some(&first) = points.first() else { return true };
    let reach = points.iter().map(|point| point - first).max_by(|a, b| a.norm().total_cmp(&b.norm()));
    reach.is_none_or(|reach| points.iter().all(|point| reach.perp(&(point - first)).abs() <= CONTACT * reach.norm()))
}

/// Which places, in the user's coordinates, may have faults, because they will be cut away.
pub type Excuse<'a> = &'a dyn Fn(Point) -> bool;

fn refuse(plate: &Plate, excuse: Excuse, fault: GeometryFault, ring: usize, place: Point) -> Result<(), GeometryError> {
    let place = plate.frame().restore(place);
    if excuse(place.into()) { Ok(()) } else { Err(GeometryError { fault, ring, place }) }
}

/// No edge may run back on itself, or cross or touch another.
pub fn edges(plate: &Plate, excuse: Excuse) -> Result<(), GeometryError> {
    let sides = plate.sides();
    for side in sides {
        if !(SHARPEST_ANGLE..TAU - SHARPEST_ANGLE).contains(&side.corner_angle) {
            refuse(plate, excuse, GeometryFault::Spike, side.ring, side.curve.point(0.0))?;
        }
    }
    for piece in plate.pieces.iter() {
        for other in plate.pieces.locate_in_envelope_intersecting(piece.envelope()) {
            if (other.side, other.span[0]) < (piece.side, piece.span[0])
                && let Some(place) = contact(plate, piece, other, 0)
            {
                let fault = GeometryFault::Crossing { other_ring: sides[other.side].ring };
                refuse(plate, excuse, fault, sides[piece.side].ring, place)?;
            }
        }
    }
    Ok(())
}

/// Each must lie in the outline, and in no other hole. Since no edges cross, one point of a hole speaks for all of it.
pub fn holes(plate: &Plate, excuse: Excuse) -> Result<(), GeometryError> {
    let sides = plate.sides();
    let envelopes = plate.rings().iter().map(|ring| {
        let pieces = ring.clone().flat_map(|side| Piece::cut(&sides[side].curve, side));
        pieces.fold(AABB::new_empty(), |whole, piece| whole.merged(&piece.envelope()))
    });
    let holes =
        envelopes.enumerate().skip(1).map(|(ring, envelope)| GeomWithData::new(Rectangle::from_aabb(envelope), ring));
    let holes = RTree::bulk_load(holes.collect());
    let outline = plate.ring_alone(0);
    for (ring, range) in plate.rings().iter().enumerate().skip(1) {
        let place = sides[range.start].curve.point(0.0);
        let is_excluded_by = |alone: &Plate| !alone.is_inward_of(alone.nearest_edge(place).0, place);
        if is_excluded_by(&outline) {
            refuse(plate, excuse, GeometryFault::HoleOutside, ring, place)?;
        }
        let mut around = holes.locate_all_at_point(place.into()).map(|hole| hole.data);
        if let Some(other_ring) = around.find(|&other| other != ring && is_excluded_by(&plate.ring_alone(other))) {
            refuse(plate, excuse, GeometryFault::HoleInHole { other_ring }, ring, place)?;
        }
    }
    Ok(())
}

/// Where two pieces touch, other than at a joint between them.
fn contact(plate: &Plate, a: &Piece, b: &Piece, depth: usize) -> Option<Point> {
    match (leads_to(plate, a, b), leads_to(plate, b, a)) {
        (true, false) if diverge(a, b) => return None,
        (false, true) if diverge(b, a) => return None,
        (false, false) => {
            let (gap, place) = chord_gap(a.ends, b.ends);
            if gap > a.bulge() + b.bulge() + CONTACT {
                return None;
            }
            if a.bulge() + b.bulge() < CONTACT {
                return Some(place);
            }
        }
        _ => {}
    }
    let (larger, smaller) = if a.bulge() >= b.bulge() { (a, b) } else { (b, a) };
    if depth > 60 {
        return Some(larger.ends[0]);
    }
    let halves = larger.halves(&plate.sides()[larger.side].curve);
    halves.iter().find_map(|half| contact(plate, half, smaller, depth + 1))
}

fn leads_to(plate: &Plate, first: &Piece, second: &Piece) -> bool {
    let across_joint = first.span[1] == 1.0 && second.span[0] == 0.0 && plate.sides()[first.side].next == second.side;
    across_joint || (first.side == second.side && first.span[1] == second.span[0])
}

/// Whether consecutive pieces stay in separate wedges from their joint.
fn diverge(first: &Piece, second: &Piece) -> bool {
    let opening = (first.ends[0] - first.ends[1]).angle(&(second.ends[1] - second.ends[0]));
    opening > first.lean + second.lean
}

/// The least distance between two segments, and a place where it is reached.
fn chord_gap(a: [Point; 2], b: [Point; 2]) -> (f64, Point) {
    let sides_of = |line: [Point; 2], ends: [Point; 2]| ends.map(|p| (line[1] - line[0]).perp(&(p - line[0])));
    let ([b0, b1], [a0, a1]) = (sides_of(a, b), sides_of(b, a));
    if b0 * b1 < 0.0 && a0 * a1 < 0.0 {
        let place = a[0].lerp(&a[1], a0 / (a0 - a1));
        // Rounding can make segments that are in line, but apart, seem to cross.
        return (distance_to_segment(b, place), b[0].lerp(&b[1], fraction_along(b, place)));
    }
    [(a, b[0]), (a, b[1]), (b, a[0]), (b, a[1])]
        .map(|(segment, point)| (distance_to_segment(segment, point), point))
        .into_iter()
        .fold((f64::INFINITY, a[0]), |best, next| if next.0 < best.0 { next } else { best })
}
