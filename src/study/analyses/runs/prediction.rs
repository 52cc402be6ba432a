//! Sets the skeleton theory's prediction against the simulation.

use super::result::{Candidate, Prediction, Regime, SetKind, TouchdownSet};
use numerics::geometry::{Point, distance_to_segment};
use numerics::skeleton;

/// Samples of a curve are neighbours if they are within this many median steps of each other.
const NEIGHBOUR_STEPS: f64 = 3.0;

/// The prediction with its distances, and the firefront apart.
pub fn compare(theory: skeleton::Prediction, simulated: Option<&TouchdownSet>) -> (Prediction, Vec<Vec<[f64; 2]>>) {
    let pieces = simulated.map(pieces_of).unwrap_or_default();
    let candidate = |candidate: &skeleton::Candidate| Candidate {
        point: candidate.point,
        depth: candidate.depth,
        distance: distance_to(&pieces, candidate.point),
    };
    let prediction = Prediction {
        regime: match theory.regime {
            skeleton::Regime::Skeleton => Regime::Skeleton,
            skeleton::Regime::Firefront => Regime::Firefront,
            skeleton::Regime::NotApplicable => Regime::NotApplicable,
        },
        reason: theory.reason,
        distance: simulated.and_then(|simulated| set_distance(&theory.points, simulated)),
        points: theory.points,
        candidates: theory.candidates.iter().map(candidate).collect(),
        firefront_distance: theory.firefront_distance,
        arrival_time: theory.arrival_time,
    };
    (prediction, theory.firefront)
}

pub fn unavailable(reason: String) -> Prediction {
    Prediction {
        regime: Regime::NotApplicable,
        reason: Some(reason),
        points: Vec::new(),
        distance: None,
        candidates: Vec::new(),
        firefront_distance: None,
        arrival_time: None,
    }
}

/// Hausdorff's distance. Against a curve it is one-sided, or it would measure the spacing of the samples.
pub fn set_distance(predicted: &[[f64; 2]], simulated: &TouchdownSet) -> Option<f64> {
    let furthest = |points: &[[f64; 2]], pieces: &[[Point; 2]]| {
        points.iter().filter_map(|&point| distance_to(pieces, point)).reduce(f64::max)
    };
    let from_simulated = furthest(predicted, &pieces_of(simulated))?;
    match simulated.kind {
        SetKind::Curve => Some(from_simulated),
        SetKind::Points => Some(from_simulated.max(furthest(&simulated.points, &dots(predicted))?)),
    }
}

fn distance_to(pieces: &[[Point; 2]], point: [f64; 2]) -> Option<f64> {
    pieces.iter().map(|&ends| distance_to_segment(ends, point.into())).reduce(f64::min)
}

/// Points as segments of no length.
fn dots(points: &[[f64; 2]]) -> Vec<[Point; 2]> {
    points.iter().map(|&point| [point.into(); 2]).collect()
}

fn pieces_of(set: &TouchdownSet) -> Vec<[Point; 2]> {
    let mut pieces = dots(&set.points);
    if set.kind == SetKind::Curve && !set.points.is_empty() {
        let following = set.points.iter().cycle().skip(1);
        let mut chords: Vec<[Point; 2]> =
            set.points.iter().zip(following).map(|(&a, &b)| [a.into(), b.into()]).collect();
        let length = |[from, to]: &[Point; 2]| (to - from).norm();
        chords.sort_by(|a, b| length(a).total_cmp(&length(b)));
        let longest = NEIGHBOUR_STEPS * length(&chords[chords.len() / 2]);
        pieces.extend(chords.into_iter().filter(|chord| length(chord) <= longest));
    }
    pieces
}
