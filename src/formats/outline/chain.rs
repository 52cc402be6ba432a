//! Joins loose curves end to end into closed outlines, across small gaps.

use std::collections::HashSet;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use numerics::geometry::{Curve, Frame, Point};

/// Relative to half the drawing's size: the widest gap that is closed, and the distance that counts as none.
const WIDEST_GAP: f64 = 5e-4;
const NO_GAP: f64 = 1e-8;
/// How many near ends each end considers, which bounds the work where many coincide.
const CANDIDATES: usize = 6;

#[derive(Default)]
pub struct Chained {
    pub loops: Vec<Vec<Curve>>,
    /// The widest first.
    pub gaps: Vec<(f64, Point)>,
    pub duplicates: Vec<Point>,
    pub loose_ends: Vec<Point>,
    /// Where more than two curves meet.
    pub junctions: Vec<Point>,
}

/// End 2 i is the start of curve i, and 2 i + 1 its end.
struct Ends {
    points: Vec<Point>,
    /// For each, the others within reach and their distances.
    near: Vec<Vec<(usize, f64)>>,
}

/// Ends are joined across `join` if it is given, and otherwise across a share of the drawing's size or `grid_gap`.
pub fn chain(strokes: &[&Vec<Curve>], join: Option<f64>, grid_gap: f64) -> Chained {
    let size = size_of(strokes);
    let (mut chained, mut loose, mut seen) = (Chained::default(), Vec::new(), HashSet::new());
    let mut is_new = |curves: &[Curve]| {
        let cell = |point: Point| [point.x, point.y].map(|x| (x / (10.0 * NO_GAP * size)).round() as i64);
        let mut cells: Vec<[i64; 2]> = curves.iter().flat_map(|curve| curve.samples(4)).map(cell).collect();
        cells.sort_unstable();
        cells.dedup();
        seen.insert(cells)
    };
    for stroke in strokes {
        let has_length =
            |curve: &&Curve| curve.samples(3).any(|point| (point - curve.point(0.0)).norm() > NO_GAP * size);
        let curves: Vec<Curve> = stroke.iter().filter(has_length).cloned().collect();
        let Some((first, last)) = curves.first().zip(curves.last()) else { continue };
        let is_closed = (first.point(0.0) - last.point(1.0)).norm() <= NO_GAP * size;
        for group in curves.chunks(if is_closed { curves.len() } else { 1 }) {
            match (is_new(group), is_closed) {
                (false, _) => chained.duplicates.push(group[0].point(0.5)),
                (true, true) => chained.loops.push(group.to_vec()),
                (true, false) => loose.push(group[0].clone()),
            }
        }
    }
    let ends = Ends::of(&loose, join.map_or((WIDEST_GAP * size).max(grid_gap), |join| 1.01 * join + NO_GAP * size));
    let is_dropped = ends.prune(&mut chained.loose_ends);
    let partners = ends.pair(&is_dropped, NO_GAP * size, &mut chained.junctions);
    chained.walk(&loose, &partners, is_dropped, NO_GAP * size);
    chained.gaps.sort_by(|a, b| b.0.total_cmp(&a.0));
    chained
}

/// Half the drawing's size, unless its shapes lie so far apart that their length says more of them.
fn size_of(strokes: &[&Vec<Curve>]) -> f64 {
    let curves = || strokes.iter().copied().flatten();
    let length = |curve: &Curve| {
        curve.samples(4).zip(curve.samples(4).skip(1)).map(|(from, to)| (to - from).norm()).sum::<f64>()
    };
    Frame::around(curves().flat_map(|curve| curve.samples(4))).scale.min(curves().map(length).sum::<f64>() / 4.0)
}

impl Ends {
    fn of(curves: &[Curve], reach: f64) -> Self {
        let points: Vec<Point> = curves.iter().flat_map(|curve| [curve.point(0.0), curve.point(1.0)]).collect();
        let entries = points.iter().enumerate().map(|(end, &point)| GeomWithData::new(<[f64; 2]>::from(point), end));
        let tree = RTree::bulk_load(entries.collect());
        let mut near = vec![Vec::new(); points.len()];
        for (end, &point) in points.iter().enumerate() {
            for (other, square) in tree.nearest_neighbor_iter_with_distance_2(point.into()).take(CANDIDATES) {
                // A curve may close on itself only if it goes much further than the gap.
                let is_own = other.data / 2 == end / 2;
                let goes_round = || (curves[end / 2].point(0.5) - point).norm() > 5.0 * square.sqrt();
                let is_known = near[end].iter().any(|&(known, _)| known == other.data);
                if square.sqrt() <= reach && other.data != end && !is_known && (!is_own || goes_round()) {
                    near[end].push((other.data, square.sqrt()));
                    near[other.data].push((end, square.sqrt()));
                }
            }
        }
        Self { points, near }
    }

    /// Which curves lead nowhere, or only to others that do.
    fn prune(&self, loose_ends: &mut Vec<Point>) -> Vec<bool> {
        let mut is_dropped = vec![false; self.points.len() / 2];
        let mut pending: Vec<usize> = (0..self.points.len()).filter(|&end| self.near[end].is_empty()).collect();
        loose_ends.extend(pending.iter().map(|&end| self.points[end]));
        while let Some(end) = pending.pop() {
            let is_alone = self.near[end].iter().all(|&(other, _)| is_dropped[other / 2]);
            if is_alone && !std::mem::replace(&mut is_dropped[end / 2], true) {
                pending.extend(self.near[end ^ 1].iter().map(|&(other, _)| other));
            }
        }
        is_dropped
    }

    /// The nearest ends pair first, so that a short curve is not skipped.
    fn pair(&self, is_dropped: &[bool], no_gap: f64, junctions: &mut Vec<Point>) -> Vec<Option<usize>> {
        let mut pairs = Vec::new();
        for end in (0..self.points.len()).filter(|end| !is_dropped[end / 2]) {
            let live = || self.near[end].iter().filter(|(other, _)| !is_dropped[other / 2]);
            pairs.extend(live().filter(|&&(other, _)| end < other).map(|&(other, gap)| (gap, end, other)));
            let touching: Vec<usize> = live().filter(|(_, gap)| *gap <= no_gap).map(|&(other, _)| other).collect();
            junctions
                .extend((touching.len() > 1 && touching.iter().all(|&other| end < other)).then_some(self.points[end]));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut partners = vec![None; self.points.len()];
        for (_, end, other) in pairs {
            if partners[end].is_none() && partners[other].is_none() {
                (partners[end], partners[other]) = (Some(other), Some(end));
            }
        }
        partners
    }
}

impl Chained {
    fn walk(&mut self, curves: &[Curve], partners: &[Option<usize>], mut is_used: Vec<bool>, no_gap: f64) {
        for first in 0..curves.len() {
            let (mut entry, mut chain) = (Some(2 * first), Vec::new());
            while let Some(end) = entry.filter(|end| !std::mem::replace(&mut is_used[end / 2], true)) {
                chain.push(if end % 2 == 0 { curves[end / 2].clone() } else { curves[end / 2].reversed() });
                entry = partners[end ^ 1];
            }
            match chain.last() {
                Some(_) if entry == Some(2 * first) => self.close(chain, no_gap),
                Some(last) => self.loose_ends.push(last.point(1.0)),
                None => {}
            }
        }
    }

    /// Moves an end across each gap: a line's or a cubic's if there is one, which changes the shape least.
    fn close(&mut self, mut chain: Vec<Curve>, no_gap: f64) {
        for i in 0..chain.len() {
            let next = (i + 1) % chain.len();
            let (end, start) = (chain[i].point(1.0), chain[next].point(0.0));
            if (end - start).norm() > no_gap {
                self.gaps.push(((end - start).norm(), end));
            }
            if let Curve::Line([point, _]) | Curve::Cubic([point, ..]) = &mut chain[next] {
                *point = end;
            } else if let Curve::Line([_, point]) | Curve::Cubic([.., point]) = &mut chain[i] {
                *point = start;
            }
        }
        self.loops.push(chain);
    }
}
