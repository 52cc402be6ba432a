//! The region that layers fill: outlines nest by even-odd, and filled shapes add up.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeObject};

use super::read::Layer;
use super::{chain, counted_note};
use crate::numerics::geometry::{Curve, Frame, Point, boolean, edges_of, encloses, outline};
use crate::study::result::OutlineNote;

/// Of an outline's size, for telling inside from outside.
const FLATNESS: f64 = 1e-5;
/// How many points of an outline vote on whether it lies within another, which it may touch.
const VOTERS: usize = 7;
/// Outlines that cross change the area by more than this share.
const OVERLAP: f64 = 1e-5;

/// Closed chains with the region on their left.
pub fn region(layers: &[&Layer], notes: &mut Vec<OutlineNote>) -> Vec<Vec<Curve>> {
    let strokes: Vec<&Vec<Curve>> = layers.iter().flat_map(|layer| &layer.strokes).collect();
    let size = Frame::around(strokes.iter().copied().flatten().flat_map(|curve| curve.samples(4))).scale;
    let chained = chain::chain(&strokes, size);
    let gaps: Vec<Point> = chained.gaps.iter().map(|gap| gap.1).collect();
    let outlines = by_even_odd(chained.loops);
    let found = [
        counted_note("closed_gaps", &gaps, |n| {
            format!("{n} gaps were closed; the widest, here, was {:.2e}", chained.gaps[0].0)
        }),
        counted_note("duplicates", &chained.duplicates, |n| {
            format!("{n} curves or outlines were drawn twice, and count once")
        }),
        counted_note("open_strokes", &chained.loose_ends, |n| {
            format!("strokes that do not close were dropped, with {n} loose ends")
        }),
        counted_note("junctions", &chained.junctions, |n| {
            format!("more than two strokes meet at {n} points, so check the plates")
        }),
        counted_note("crossing_outlines", crossing(&outlines).as_slice(), |_| {
            "outlines cross themselves or each other, and what they enclose was united".into()
        }),
    ];
    let layer = layers.iter().map(|layer| layer.name.as_str()).collect::<Vec<_>>().join(",");
    notes.extend(
        found
            .into_iter()
            .flatten()
            .map(|note| OutlineNote { layer: Some(layer.clone()).filter(|l| !l.is_empty()), ..note }),
    );
    let solids = layers.iter().flat_map(|layer| &layer.solids).flat_map(|rings| by_even_odd(rings.clone()));
    outlines.into_iter().chain(solids).collect()
}

/// A point where the outlines cross, if uniting them changes their area.
fn crossing(outlines: &[Vec<Curve>]) -> Option<Point> {
    let rings = boolean::difference(outlines, &[]).concat();
    let united: f64 = rings.iter().map(|ring| outline::enclosed_area(ring.iter().map(|part| &part.curve))).sum();
    let drawn: f64 = outlines.iter().map(outline::enclosed_area).sum();
    let sources: Vec<&Curve> = outlines.iter().flatten().collect();
    let cut_ends = rings.iter().flatten().map(|part| (part.curve.point(0.0), sources[part.source]));
    let mut cuts = cut_ends
        .filter(|(point, whole)| [0.0, 1.0].iter().all(|&t| (whole.point(t) - point).norm() > 1e-4 * united.sqrt()));
    ((united - drawn).abs() > OVERLAP * united).then(|| cuts.next().map_or(sources[0].point(0.0), |cut| cut.0))
}

fn by_even_odd(mut rings: Vec<Vec<Curve>>) -> Vec<Vec<Curve>> {
    rings.retain(|ring| !ring.is_empty());
    if rings.len() <= 1 {
        return rings.into_iter().map(|ring| outline::oriented(ring, false)).collect();
    }
    let polygons: Vec<Vec<Point>> = rings.iter().map(|ring| polygon_of(ring)).collect();
    let areas: Vec<f64> = rings.iter().map(|ring| outline::enclosed_area(ring).abs()).collect();
    let boxes = polygons.iter().enumerate().map(|(index, polygon)| {
        let corners: Vec<[f64; 2]> = polygon.iter().map(|&point| point.into()).collect();
        GeomWithData::new(Rectangle::from_aabb(AABB::from_points(&corners)), index)
    });
    let boxes = RTree::bulk_load(boxes.collect());
    let depth = |ring: usize| {
        let sides: Vec<Point> = edges_of(&polygons[ring]).map(|[from, to]| (from + to) / 2.0).collect();
        let voters: Vec<Point> = (0..VOTERS).map(|i| sides[i * sides.len() / VOTERS]).collect();
        let around =
            boxes.locate_in_envelope_intersecting(<[f64; 2]>::from(voters[0]).envelope()).map(|entry| entry.data);
        let holds = |&other: &usize| {
            areas[other] > areas[ring]
                && 2 * voters.iter().filter(|&&voter| encloses(&polygons[other], voter)).count() > VOTERS
        };
        around.filter(holds).count()
    };
    rings.into_iter().enumerate().map(|(index, ring)| outline::oriented(ring, depth(index) % 2 == 1)).collect()
}

fn polygon_of(ring: &[Curve]) -> Vec<Point> {
    let flatness =
        FLATNESS * Frame::around(ring.iter().flat_map(|curve| curve.samples(4))).scale.max(f64::MIN_POSITIVE);
    ring.iter().flat_map(|curve| curve.flat_spans(flatness).into_iter().map(|span| curve.point(span[0]))).collect()
}
