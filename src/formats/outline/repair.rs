//! Mends what a plain union gets wrong: outlines that cross themselves, corners that only touch, and hairline cracks.

use super::arcs::merge_lines;
use super::piece::Piece;
use numerics::geometry::boolean::{Part, Tolerance, wound_positively_within};
use numerics::geometry::outline::enclosed_area;
use numerics::geometry::{Bounds, Curve, Point, angle_between, distance_to_segment, fraction_along};

/// A wedge is a crack or a needle, and no feature, if it is sharper than this in radians
const CRACK_ANGLE: f64 = 0.02;
/// and opens to less than this many times the widest gap that is closed: 20 nm on the usual grid.
const CRACK_WIDTH: f64 = 10.0;

fn reversed(ring: &[Curve]) -> Vec<Curve> {
    ring.iter().rev().map(Curve::reversed).collect()
}

/// The lobes of a ring that crosses itself, each running as the ring does on the whole. A lobe that ran the other way
/// would cancel any shape under it. Adds a place on such a lobe to `twists`.
pub fn untwisted(ring: Vec<Curve>, tolerance: Tolerance, twists: &mut Vec<Point>) -> Vec<Vec<Curve>> {
    if is_convex_polygon(&ring) || ring.len() == 1 {
        return vec![ring];
    }
    let lobes = |ring: Vec<Curve>| -> Vec<Vec<Curve>> {
        let rings = wound_positively_within(&[ring], tolerance.flatness, 0.0).into_iter().flatten();
        rings.map(|parts| parts.into_iter().map(|part| part.curve).collect()).collect()
    };
    // Equal lobes cancel, and leave only rounding to say which way the ring runs.
    let is_hole = enclosed_area(&ring) < -tolerance.join * Bounds::of_curves(&ring).size();
    let anticlockwise = if is_hole { reversed(&ring) } else { ring.clone() };
    let mut all = lobes(reversed(&anticlockwise));
    let Some(contrary) = all.first() else { return vec![ring] };
    twists.push(contrary[0].point(0.0));
    all.extend(lobes(anticlockwise));
    if is_hole { all.iter().map(|lobe| reversed(lobe)).collect() } else { all }
}

/// Or a star, which has no contrary lobe either.
fn is_convex_polygon(ring: &[Curve]) -> bool {
    let next = ring.iter().cycle().skip(1);
    let turns = ring.iter().zip(next).map(|(side, next)| side.tangent(1.0).perp(&next.tangent(0.0)));
    ring.iter().all(Curve::is_straight)
        && (turns.clone().all(|turn| turn > 0.0) || turns.clone().all(|turn| turn < 0.0))
}

/// Shapes are grown a little to close the gaps between them, which also joins corners that only touch. Shrinking the
/// piece by as much parts them again, and leaves sides that abut joined. `None` if it stays whole.
pub fn parted_at_corners(piece: &Piece, tolerance: Tolerance) -> Option<Vec<Vec<Vec<Curve>>>> {
    let reach = 2.0 * tolerance.join + tolerance.flatness;
    let is_pinched = |corner: Point| {
        let near = piece.sides_near(Bounds::around([corner]), reach);
        near.filter(|&side| distance_to_segment(side, corner) <= reach).count() > 2
    };
    piece.rings.iter().flatten().find(|curve| is_pinched(curve.point(0.0)))?;
    let parts = wound_positively_within(&piece.rings, tolerance.flatness, -tolerance.join);
    let curves = |rings: Vec<Vec<_>>| rings.into_iter().map(ring_of).collect();
    (parts.len() > 1).then(|| parts.into_iter().map(curves).collect())
}

/// Closes the cracks between sides that were meant to abut, and cuts off needles as thin. Gives their places.
pub fn close_cracks(piece: &mut Piece, widest_gap: f64) -> Vec<Point> {
    let mut places = Vec::new();
    let mut mend = |ring: &Vec<Curve>| without_cracks(ring.clone(), CRACK_WIDTH * widest_gap, &mut places);
    let rings: Vec<Option<Vec<Curve>>> = piece.rings.iter().map(&mut mend).collect();
    // A piece that is all needle is left to be refused.
    if places.is_empty() || rings[0].is_none() {
        return Vec::new();
    }
    *piece = Piece::new(rings.into_iter().flatten().collect());
    places
}

/// `None` if nothing is left of it.
fn without_cracks(mut ring: Vec<Curve>, width: f64, places: &mut Vec<Point>) -> Option<Vec<Curve>> {
    let (mut index, count_before) = (0, places.len());
    while index < ring.len() {
        let next = (index + 1) % ring.len();
        let Some(across) = across_crack(&ring[index], &ring[next], width) else {
            index += 1;
            continue;
        };
        places.push(ring[next].point(0.0));
        if ring.len() <= 3 && ring.iter().all(Curve::is_straight) {
            return None;
        }
        let (start, end) = (ring[index].point(0.0), ring[next].point(1.0));
        ring[index] = Curve::Line([start, across.unwrap_or(end)]);
        match across {
            Some(foot) => ring[next] = Curve::Line([foot, end]),
            None => drop(ring.remove(next)),
        }
        index += 1;
    }
    Some(if places.len() > count_before { merge_lines(ring) } else { ring })
}

/// If the two sides make a crack: the point on the longer that faces the shorter's end, unless that is its own end.
fn across_crack(arriving: &Curve, leaving: &Curve, width: f64) -> Option<Option<Point>> {
    let (&Curve::Line([start, tip]), &Curve::Line([_, end])) = (arriving, leaving) else { return None };
    let [near, far] = if (start - tip).norm() < (end - tip).norm() { [start, end] } else { [end, start] };
    let foot = tip.lerp(&far, fraction_along([tip, far], near));
    let is_crack = angle_between(start - tip, end - tip).abs() < CRACK_ANGLE && (near - foot).norm() <= width;
    is_crack.then_some(Some(foot).filter(|foot| (foot - far).norm() > width))
}

/// Sides that run on across a closed gap are a hair apart. A line is drawn on to meet the next.
pub fn ring_of(parts: Vec<Part>) -> Vec<Curve> {
    let mut ring: Vec<Curve> = parts.into_iter().map(|part| part.curve).collect();
    for index in 0..ring.len() {
        let next = ring[(index + 1) % ring.len()].point(0.0);
        if let Curve::Line([_, end]) = &mut ring[index] {
            *end = next;
        }
    }
    merge_lines(ring)
}
