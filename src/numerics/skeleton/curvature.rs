//! Where the curvature κ of the edge peaks, and what curve a chain of short sides stands for.

use super::edge::{Edge, Piece, Shape, Site};
use super::monotone::LEVEL;
use crate::geometry::angle_between;

/// A corner that turns by less than this, in radians, is part of a drawn curve: a 32-gon's turn by 0.196.
pub const SHALLOW_TURN: f64 = 0.2;
/// Sides of one drawn curve differ in length by less than this factor from their neighbours.
const LENGTH_RATIO: f64 = 4.0;
/// A drawn curve is measured over this length on each hand, so that rounded coordinates do not show as curvature.
const BASELINE: f64 = 0.1;
/// An outline whose curvature varies by less than this fraction is a circle: four Bézier arcs vary by 0.03.
const ROUNDNESS: f64 = 0.04;

/// The middle of each convex stretch of a ring where `curvature` peaks. A piece that starts with a turn above
/// `smooth_turn` starts with a corner, which outdoes any peak beside it.
pub fn peaks(edge: &Edge, ring: usize, smooth_turn: f64, curvature: impl Fn(&Site) -> f64) -> Vec<Site> {
    // Runs of level curvature, with their first and last places counted in pieces.
    let mut runs: Vec<(f64, [f64; 2])> = Vec::new();
    let is_level = |a: f64, b: f64| (a - b).abs() < LEVEL * (1.0 + a.abs().min(b.abs()));
    let pieces = &edge.pieces[edge.rings[ring].clone()];
    for (index, piece) in pieces.iter().enumerate() {
        if piece.corner > smooth_turn {
            runs.push((f64::INFINITY, [index as f64; 2]));
        }
        // Just inside the piece, since the curvature may jump at its ends.
        for (end, inside) in piece.ends.iter().zip([1e-9, 1.0 - 1e-9]) {
            let (value, place) = (curvature(end), index as f64 + inside);
            match runs.last_mut() {
                Some(run) if is_level(run.0, value) => run.1[1] = place,
                _ => runs.push((value, [place; 2])),
            }
        }
    }
    if let [first, .., last] = &mut runs[..]
        && is_level(first.0, last.0)
    {
        last.1[1] = first.1[1] + pieces.len() as f64;
        runs.remove(0);
    }
    let count = runs.len();
    let is_peak = |&i: &usize| {
        runs[i].0.is_finite() && runs[i].0 > runs[(i + 1) % count].0.max(runs[(i + count - 1) % count].0).max(0.0)
    };
    let middle = |i: usize| {
        let place = runs[i].1[0].midpoint(runs[i].1[1]);
        edge.site(edge.after(edge.rings[ring].start, place as usize % pieces.len()), place.fract())
    };
    (0..count).filter(is_peak).map(middle).collect()
}

/// The curvature of the outline, if it is a circle or is drawn as one.
pub fn of_round_outline(edge: &Edge) -> Option<f64> {
    let pieces = &edge.pieces[edge.rings[0].clone()];
    let values = || pieces.iter().flat_map(|piece| &piece.ends).map(|end| edge.felt_curvature(end));
    let (least, most) = (values().fold(f64::INFINITY, f64::min), values().fold(0.0, f64::max));
    let is_round = most - least < ROUNDNESS * most && pieces.iter().all(|piece| piece.corner < SHALLOW_TURN);
    is_round.then(|| values().sum::<f64>() / (2 * pieces.len()) as f64)
}

/// Gives each side of a finely drawn polygon, and the fan after it, the curvature of the curve drawn.
pub fn recognise_drawn_curves(edge: &mut Edge) {
    for ring in edge.rings.clone() {
        let indices: Vec<usize> = ring.filter(|&i| !matches!(edge.pieces[i].shape, Shape::Fan { .. })).collect();
        let sides: Vec<&Piece> = indices.iter().map(|&i| &edge.pieces[i]).collect();
        let curvatures: Vec<Option<f64>> = (0..sides.len()).map(|i| drawn_through(&sides, i)).collect();
        for (index, curvature) in indices.into_iter().zip(curvatures) {
            let following = edge.after(index, 1);
            edge.pieces[index].drawn_curvature = curvature;
            if matches!(edge.pieces[following].shape, Shape::Fan { .. }) {
                edge.pieces[following].drawn_curvature = curvature;
            }
        }
    }
    if let Some(curvature) = of_round_outline(edge) {
        edge.pieces[edge.rings[0].clone()].iter_mut().for_each(|piece| piece.drawn_curvature = Some(curvature));
    }
}

/// The curvature of the circle through the middles of a straight side and of one some way off on each hand.
fn drawn_through(sides: &[&Piece], index: usize) -> Option<f64> {
    let (count, side) = (sides.len(), sides[index]);
    if !matches!(side.shape, Shape::Line) {
        return None;
    }
    let length = |piece: &Piece| (piece.ends[1].point - piece.ends[0].point).norm();
    let middle = |piece: &Piece| (piece.ends[0].point + piece.ends[1].point) / 2.0;
    let [before, after] = [count - 1, 1].map(|stride| {
        let nth = |steps: usize| sides[(index + steps * stride) % count];
        let continues = |&steps: &usize| {
            (1.0 / LENGTH_RATIO..LENGTH_RATIO).contains(&(length(nth(steps)) / length(nth(steps - 1))))
                && (nth(steps).ends[0].normal - side.ends[0].normal).norm() < SHALLOW_TURN
                && (middle(nth(steps - 1)) - middle(side)).norm() < BASELINE
        };
        (1..count).take_while(continues).last().map(|steps| middle(nth(steps)))
    });
    let (before, after) = (before?, after?);
    Some(2.0 * angle_between(middle(side) - before, after - middle(side)).sin() / (after - before).norm())
}
