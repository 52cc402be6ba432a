//! Replaces rows of teeth that are too fine to matter by straight edges.
//!
//! An edge that moves by e, where the plate is w across, changes the pull-in voltage by at most about 2 e / w. A notch
//! counts by its depth, since the material beside it carries no stress, and a bump by its area.

use std::f64::consts::TAU;

use rstar::AABB;

use super::{Curve, Edge, Plate, Point, Side, Support, check, left_of};

/// Fewer sides than this are not worth a change to the plate.
const FEWEST_SIDES: usize = 16;
/// No tooth may stand out by more than this share of the plate's width, however slim it is.
const TALLEST_TOOTH: f64 = 0.05;
/// Places along a chord at which the plate's width is measured.
const WIDTH_SAMPLES: u32 = 16;

pub struct Smoothed {
    pub plate: Plate,
    /// Relative, in the pull-in voltage.
    pub error: f64,
    pub removed_sides: usize,
    /// On the first edge that was changed.
    pub place: Point,
}

impl Plate {
    /// `None` if there are no teeth that can go within an error of `allowed`.
    pub fn smoothed(&self, allowed: f64) -> Option<Smoothed> {
        // Borders end on the edges as they were drawn.
        self.division.regions.is_empty().then_some(())?;
        let (mut rings, mut error, mut place) = (Vec::new(), 0.0f64, None);
        for ring in self.rings() {
            let mut edges = Vec::new();
            let is_alike = |a: &Side, b: &Side| a.support == b.support;
            let mut pending: Vec<&[Side]> = self.sides()[ring.clone()].chunk_by(is_alike).rev().collect();
            while let Some(sides) = pending.pop() {
                // A simple support is changed by any corner, however small.
                if sides.len() < FEWEST_SIDES || !matches!(sides[0].support, Support::Free | Support::Clamped) {
                    edges.extend(sides.iter().map(Side::edge));
                } else if let Some(own) = self.error_of_chord(sides).filter(|own| *own <= allowed) {
                    error = error.max(own);
                    place.get_or_insert(sides[sides.len() / 2].curve.point(0.0));
                    edges.push(Edge { curve: Curve::Line(ends(sides)), support: sides[0].support });
                } else {
                    let (first, second) = sides.split_at(furthest_joint(sides));
                    pending.extend([second, first]);
                }
            }
            rings.push(edges);
        }
        let (place, plate) = (place?, self.with_edges(rings));
        let removed_sides = self.sides().len() - plate.sides().len();
        check::edges(&plate, &|_| false).is_ok().then_some(Smoothed { plate, error, removed_sides, place })
    }

    /// `None` unless the sides wind about their chord, which those of a traced curve do not.
    fn error_of_chord(&self, sides: &[Side]) -> Option<f64> {
        let [from, to] = ends(sides);
        let (length, inward) = ((to - from).norm(), left_of(to - from).try_normalize(0.0)?);
        let depth = |point: Point| (point - from).dot(&inward);
        let (mut notch, mut tooth, mut area, mut winding) = (0.0f64, 0.0f64, 0.0, 0.0);
        for side in sides {
            let chords = if side.curve.is_straight() { 1 } else { 2 * side.curve.feature_count() };
            for (start, end) in side.curve.samples(chords).zip(side.curve.samples(chords).skip(1)) {
                (notch, tooth) = (notch.max(depth(end)), tooth.max(-depth(end)));
                area += (-depth((start + end) / 2.0)).max(0.0) * (end - start).perp(&inward).abs();
            }
            winding += (side.corner_angle - TAU / 2.0).abs();
        }
        if winding < 2.0 * TAU || notch.max(tooth) > TALLEST_TOOTH * length {
            return None;
        }
        let starts = (0..WIDTH_SAMPLES).map(|i| from.lerp(&to, (f64::from(i) + 0.5) / f64::from(WIDTH_SAMPLES)));
        let beyond_teeth = 1.01 * notch + 0.01 * tooth;
        let width = starts.map(|start| self.reach(start + inward * beyond_teeth, inward)).fold(f64::INFINITY, f64::min);
        (tooth < TALLEST_TOOTH * width).then(|| 2.0 * (notch + area / length) / width)
    }

    /// How far a ray goes before it meets an edge.
    fn reach(&self, start: Point, direction: Point) -> f64 {
        // No normalised plate is longer.
        let end = start + direction * 3.0;
        let near = self.pieces.locate_in_envelope_intersecting(AABB::from_corners(start.into(), end.into()));
        let hits = near.filter_map(|piece| {
            let [a, b] = piece.ends.map(|point| direction.perp(&(point - start)));
            (a * b <= 0.0 && a != b).then(|| (piece.ends[0].lerp(&piece.ends[1], a / (a - b)) - start).dot(&direction))
        });
        hits.filter(|distance| *distance > 0.0).reduce(f64::min).unwrap_or(0.0)
    }
}

fn ends(sides: &[Side]) -> [Point; 2] {
    [sides[0].curve.point(0.0), sides[sides.len() - 1].curve.point(1.0)]
}

/// Douglas and Peucker's split, but only at an end of a long side, so that it does not fall on the tip of a tooth.
fn furthest_joint(sides: &[Side]) -> usize {
    let length = |side: &Side| (side.curve.point(1.0) - side.curve.point(0.0)).norm();
    let (chord, mean) = (ends(sides), sides.iter().map(length).sum::<f64>() / sides.len() as f64);
    let distance = |joint: usize| super::distance_to_segment(chord, sides[joint].curve.point(0.0));
    let joints = (1..sides.len()).filter(|&joint| length(&sides[joint]).max(length(&sides[joint - 1])) >= mean);
    let furthest = joints.max_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    // Where the teeth themselves stray furthest, halves keep the work in proportion.
    furthest.filter(|&joint| distance(joint) > mean).unwrap_or(sides.len() / 2)
}
