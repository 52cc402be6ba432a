//! The region that layers fill: their filled shapes, and their strokes as the chosen rule fills them.

use super::chain::{self, Chained};
use super::nest::by_even_odd;
use super::notes::{counted_note, note};
use super::precision::Precision;
use super::read::{Format, Layer, Painted};
use super::repair::untwisted;
use super::selection::Fill;
use numerics::geometry::boolean::{Part, difference_within};
use numerics::geometry::{Curve, Point, outline};
use study::result::OutlineNote;

/// Two regions whose areas differ by more than this share are not the same.
const SAME_AREA: f64 = 1e-5;

/// Closed chains with the region on their left.
type Rings = Vec<Vec<Curve>>;

#[derive(Clone, Copy)]
pub struct Reading {
    pub format: Format,
    pub fill: Fill,
    pub precision: Precision,
}

impl Reading {
    pub fn region(&self, layers: &[Layer], notes: &mut Vec<OutlineNote>) -> Rings {
        let first_note = notes.len();
        let chained = chain::chain(&strokes(layers, notes), self.precision.join, self.precision.grid_gap);
        // A viewer joins nothing.
        if self.format != Format::Svg || self.fill == Fill::EvenOdd {
            notes.extend(chaining_notes(&chained));
        }
        let outlines = self.filled(layers, chained.loops, notes);
        let solids = layers.iter().flat_map(|layer| &layer.solids).flat_map(|rings| by_even_odd(rings.clone()));
        let mut twists = Vec::new();
        let solids = self.untwisted(solids, &mut twists);
        notes.extend(counted_note("crossing_outlines", &twists, |n| {
            format!("{n} shapes cross themselves, and all that they enclose was filled")
        }));
        let name = layers.iter().map(|layer| layer.name.as_str()).collect::<Vec<_>>().join(",");
        notes[first_note..].iter_mut().for_each(|note| note.layer = Some(name.clone()).filter(|name| !name.is_empty()));
        outlines.into_iter().chain(solids).collect()
    }

    fn untwisted(&self, rings: impl IntoIterator<Item = Vec<Curve>>, twists: &mut Vec<Point>) -> Rings {
        rings.into_iter().flat_map(|ring| untwisted(ring, self.precision.exact(), twists)).collect()
    }

    fn filled(&self, layers: &[Layer], loops: Rings, notes: &mut Vec<OutlineNote>) -> Rings {
        let as_drawn = match self.format {
            Format::Svg => Some(self.painted(layers)),
            Format::Dxf => {
                let solids = loops.iter().map(|ring| outline::oriented(ring.clone(), false));
                Some(self.untwisted(solids, &mut Vec::new()))
            }
            _ => None,
        };
        let nested = by_even_odd(loops);
        let even_odd = self.untwisted(nested.clone(), &mut Vec::new());
        let united = self.unite(&even_odd, &[]);
        if self.fill == Fill::EvenOdd {
            notes.extend(crossing(&nested, &united));
        }
        let Some(as_drawn) = as_drawn else { return even_odd };
        let [nested, drawn] = [&united, &self.unite(&as_drawn, &[])].map(|rings| area(rings));
        // A picture of bare lines has only the one reading.
        if (nested - drawn).abs() > SAME_AREA * nested.max(drawn) && (drawn > 0.0 || self.fill == Fill::AsDrawn) {
            let hole = even_odd.iter().find(|ring| outline::enclosed_area(*ring) < 0.0).or(even_odd.first());
            let used = match self.fill {
                Fill::EvenOdd => "The first was used: set `fill` to `as_drawn` if shapes within others are not holes",
                Fill::AsDrawn => "The second was used",
            };
            let message = format!(
                "nested by even-odd the outlines fill an area of {nested:.6e}, and as drawn {drawn:.6e}. {used}"
            );
            notes.push(note("fill_differs", message, hole.map(|ring| ring[0].point(0.0))));
        }
        if self.fill == Fill::AsDrawn { as_drawn } else { even_odd }
    }

    fn unite(&self, kept: &[Vec<Curve>], removed: &[Vec<Curve>]) -> Rings {
        let rings = difference_within(kept, removed, self.precision.exact()).into_iter().flatten();
        rings.map(|ring| ring.into_iter().map(|Part { curve, .. }| curve).collect()).collect()
    }

    /// Each shape covers those before it.
    fn painted(&self, layers: &[Layer]) -> Rings {
        let mut shapes: Vec<&Painted> = layers.iter().flat_map(|layer| &layer.painted).collect();
        shapes.sort_by_key(|shape| shape.order);
        let mut region = Vec::new();
        for coat in shapes.chunk_by(|a, b| a.erases == b.erases) {
            let rings: Rings = coat.iter().flat_map(|shape| self.inside(shape)).collect();
            if coat[0].erases {
                region = self.unite(&region, &rings);
            } else {
                region.extend(rings);
            }
        }
        region
    }

    fn inside(&self, shape: &Painted) -> Rings {
        if shape.is_even_odd || shape.rings.len() == 1 {
            return self.untwisted(by_even_odd(shape.rings.clone()), &mut Vec::new());
        }
        // By the nonzero rule only the directions of the rings relative to each other count.
        let reversed = |ring: &Vec<Curve>| ring.iter().rev().map(Curve::reversed).collect();
        let rings =
            if area(&shape.rings) < 0.0 { shape.rings.iter().map(reversed).collect() } else { shape.rings.clone() };
        self.unite(&rings, &[])
    }
}

fn area(rings: &[Vec<Curve>]) -> f64 {
    rings.iter().map(outline::enclosed_area).sum()
}

/// Broken lines are only for the eye, unless they are all that there is.
fn strokes<'a>(layers: &'a [Layer], notes: &mut Vec<OutlineNote>) -> Vec<&'a Vec<Curve>> {
    let dashed: Vec<&Vec<Curve>> = layers.iter().flat_map(|layer| &layer.dashed).collect();
    let places: Vec<Point> = dashed.iter().map(|chain| chain[0].point(0.0)).collect();
    if layers.iter().all(|layer| layer.strokes.is_empty() && layer.solids.is_empty()) {
        notes.extend(counted_note("dashed_lines", &places, |n| {
            format!("all {n} strokes are dashed, and were read as outlines")
        }));
        return dashed;
    }
    notes.extend(counted_note("dashed_lines", &places, |n| format!("{n} dashed or centre lines were skipped")));
    layers.iter().flat_map(|layer| &layer.strokes).collect()
}

fn chaining_notes(chained: &Chained) -> impl Iterator<Item = OutlineNote> {
    let gaps: Vec<Point> = chained.gaps.iter().map(|gap| gap.1).collect();
    let found = [
        counted_note("closed_gaps", &gaps, |n| {
            format!("{n} gaps were closed; the widest, here, was {:.2e}", chained.gaps[0].0)
        }),
        counted_note("duplicates", &chained.duplicates, |n| {
            format!("{n} curves or outlines were drawn twice, and count once")
        }),
        counted_note("open_strokes", &chained.loose_ends, |n| {
            format!("strokes that do not close were dropped, with {n} loose ends; `join` closes wider gaps")
        }),
        counted_note("junctions", &chained.junctions, |n| {
            format!("more than two strokes meet at {n} points, so check the plates")
        }),
    ];
    found.into_iter().flatten()
}

/// Outlines cross if uniting them changes their area. They do so at a corner of the union that none of them has.
fn crossing(outlines: &[Vec<Curve>], united: &[Vec<Curve>]) -> Option<OutlineNote> {
    if (area(united) - area(outlines)).abs() <= SAME_AREA * area(united) {
        return None;
    }
    let corners =
        rstar::RTree::bulk_load(outlines.iter().flatten().map(|curve| <[f64; 2]>::from(curve.point(0.0))).collect());
    let reach_squared = 1e-8 * area(united).abs();
    let is_new = |point: &Point| corners.locate_within_distance((*point).into(), reach_squared).next().is_none();
    let place = united.iter().flatten().map(|curve| curve.point(0.0)).find(is_new);
    let message = "outlines cross themselves or each other, and what they enclose was united";
    Some(note("crossing_outlines", message, place.or(Some(outlines[0][0].point(0.0)))))
}
