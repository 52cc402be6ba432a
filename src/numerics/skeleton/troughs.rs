//! The places where the theory expects a trough, ranked by the composite expansion.
//!
//! On the skeleton they are where the radius equals φ (z₀ + α φ κ), with κ the mean curvature of the two edges,
//! and the middles of pockets that the firefront has already closed. On the firefront they face peaks of curvature.

use super::Skeleton;
use super::axis::Axis;
use super::curvature::{self, SHALLOW_TURN};
use super::edge::{Edge, Shape, Site};
use super::expansion::Layer;
use super::pruning::NEGLIGIBLE;
use crate::geometry::{Plate, Point};

/// Depths within this tie: near touchdown the flat middle sinks this far in the solver's default tie window.
pub const TIE: f64 = 1e-4;
/// About how many points stand for a ring-shaped trough.
const RING_SAMPLES: usize = 256;

#[derive(Debug, Clone, Copy)]
pub struct Trough {
    pub point: Point,
    pub depth: f64,
}

/// Deepest first, and never none.
pub fn ranked(skeleton: &Skeleton, plate: &Plate, layer: &Layer) -> Vec<Trough> {
    let Skeleton { edge, axis, .. } = skeleton;
    let mut places = on_skeleton(axis, layer);
    places.extend(on_firefront(edge, plate, layer));
    if places.is_empty() {
        places.push(axis.disk(axis.widest).center);
    }
    // Rounded, so that sorting keeps the samples of a ring in order.
    let sound = |point: Point| Trough { point, depth: (layer.deflection(edge, point) * 1e8).round() / 1e8 };
    let troughs: Vec<Trough> = places.into_iter().map(sound).collect();
    let mut troughs = merged(&troughs, layer.resolution(), sound);
    troughs.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    // A place that the edges hold above the flat middle is no trough.
    troughs.truncate(troughs.partition_point(|trough| trough.depth < (-layer.sag).max(troughs[0].depth + TIE)));
    troughs
}

fn on_skeleton(axis: &Axis, layer: &Layer) -> Vec<Point> {
    // How far the skeleton is ahead of the trough, at each end of a link.
    let leads = |link: usize| {
        let link = &axis.links[link];
        [0, 1].map(|end| axis.disk(link.ends[end]).radius - layer.trough_distance(link.curvatures[end]))
    };
    let mut places = Vec::new();
    let mut is_seen = vec![false; axis.attached.len()];
    // Along the branches, so that the samples of a ring come in order.
    for node in axis.branches().into_iter().flatten().filter(|&node| !std::mem::replace(&mut is_seen[node], true)) {
        let (disk, links) = (axis.disk(node), &axis.attached[node]);
        let (mut passed, mut is_widest) = (0, true);
        for &link in links {
            let (end, other) = (usize::from(axis.links[link].ends[1] == node), axis.disk(axis.beyond(link, node)));
            let [here, there] = [leads(link)[end], leads(link)[1 - end]];
            if here <= 0.0 && there > 0.0 {
                places.push(disk.center.lerp(&other.center, here / (here - there)));
            }
            passed += usize::from(here <= 0.0);
            is_widest &= other.radius <= disk.radius * (1.0 + 1e-9);
        }
        // Where the curvature jumps, the trough may have passed on one side of a node and not on the other.
        if passed > 0 && (is_widest || passed < links.len()) {
            places.push(disk.center);
        }
    }
    places
}

fn on_firefront(edge: &Edge, plate: &Plate, layer: &Layer) -> Vec<Point> {
    let peaks = |ring: usize| curvature::peaks(edge, ring, SHALLOW_TURN, |site| edge.felt_curvature(site));
    let mut sites: Vec<Site> = (0..edge.rings.len()).flat_map(peaks).collect();
    if curvature::of_round_outline(edge).is_some() {
        let outline = edge.rings[0].clone();
        for piece in outline.clone().step_by(outline.len().div_ceil(RING_SAMPLES)) {
            let is_curved = matches!(edge.pieces[piece].shape, Shape::Curved { .. });
            let count = if is_curved { RING_SAMPLES.div_ceil(outline.len()) } else { 1 };
            sites.extend((0..count).map(|i| edge.site(piece, (i as f64 + 0.5) / count as f64)));
        }
    }
    let trough_facing = |site: &Site| {
        let distance = layer.trough_distance(edge.felt_curvature(site));
        let point = site.inward(distance);
        let (nearest, clearance) = plate.nearest_edge(point);
        (clearance > (1.0 - NEGLIGIBLE) * distance && plate.is_inward_of(nearest, point)).then_some(point)
    };
    sites.iter().filter_map(trough_facing).collect()
}

/// Within `resolution`, a deeper trough swallows a shallower one, and equal ones meet in their middle.
fn merged(troughs: &[Trough], resolution: f64, sound: impl Fn(Point) -> Trough) -> Vec<Trough> {
    let is_near = |a: &Trough, b: &Trough| (a.point - b.point).norm_squared() < resolution * resolution;
    let is_swallowed =
        |trough: &Trough| troughs.iter().any(|other| other.depth < trough.depth - TIE && is_near(trough, other));
    let mut left: Vec<Trough> = troughs.iter().filter(|trough| !is_swallowed(trough)).copied().collect();
    let mut result = Vec::new();
    while let Some(&first) = left.first() {
        let (mut group, mut is_grouped) = (vec![first], vec![false; left.len()]);
        is_grouped[0] = true;
        let mut searched = 0;
        while let Some(&member) = group.get(searched) {
            for (other, is_grouped) in left.iter().zip(&mut is_grouped) {
                if !*is_grouped && is_near(&member, other) {
                    *is_grouped = true;
                    group.push(*other);
                }
            }
            searched += 1;
        }
        let middle = group.iter().map(|trough| trough.point).sum::<Point>() / group.len() as f64;
        let mut flags = is_grouped.iter();
        let members: Vec<Trough> = left.extract_if(.., |_| flags.next() == Some(&true)).collect();
        // A group wider than a square of that side is a valley, and keeps its samples.
        let is_compact =
            members.iter().all(|trough| 2.0 * (trough.point - middle).norm_squared() < resolution * resolution);
        if members.len() > 1 && is_compact { result.push(sound(middle)) } else { result.extend(members) }
    }
    result
}
