//! The fringing field, as a capacitance along each free edge of the plate and each edge of its electrode:
//!
//! ```text
//! C(u) = ∫ 1 / (1 + u) dA + ∮ c(1 + u; thickness, width, slot) ds.
//! ```
//!
//! The load is the derivative of C, so the two always agree. The line integral is taken at points that do not depend
//! on the mesh. `benches/fringing.py` compares it with fields solved in three dimensions.

mod surroundings;
mod table;
#[cfg(test)]
mod tests;
mod walls;

use super::{FringePoint, Model};
use crate::geometry::outline::enclosed_area;
use crate::geometry::{Curve, Plate, Point, Region, Side, Support, distance_to_segment, edges_of, left_of, thinned};
use surroundings::Surroundings;
use walls::Walls;

/// From each stretch of edge. With so many, the mean slot is right to about a percent.
pub const RAYS: usize = 48;
/// A side is cut into stretches of about this many times the gap and the thickness, each with its own surroundings.
const STRETCH_LENGTH: f64 = 2.0;
const MOST_STRETCHES: usize = 24;
/// On the normalised plate, each pair of points stands for at most this length.
const PIECE_LENGTH: f64 = 0.02;
/// In gaps. A plate's edge that is within this of the electrode's is flush with it.
const FLUSH: f64 = 0.01;
/// Of the chords that stand for an electrode's curves here. Each chord costs a fan of rays and two points.
const MOST_STRAYING: f64 = 1e-4;
/// The share of its fringe that an edge keeps when the other conductor ends there too; and the overhang, in gaps and
/// thicknesses, at which it has won back half of the rest.
const FLUSH_SHARE: f64 = 0.5;
const HALF_OVERHANG: f64 = 0.35;
/// Of the fringe's force: at any edge; and further where an electrode ends nearby.
const LEAST_UNCERTAINTY: f64 = 0.06;
const ELECTRODE_UNCERTAINTY: f64 = 0.25;

/// On the normalised plate.
#[derive(Debug, Clone, Copy)]
pub struct Conductor {
    /// As the field sees it.
    pub gap: f64,
    pub thickness: f64,
    /// How much thicker dielectrics are than the air that stands in for them.
    pub hidden_thickness: f64,
}

struct Survey<'a> {
    model: &'a Model,
    conductor: Conductor,
    rays: usize,
    metal: Walls,
    electrode: Option<Walls>,
    points: Vec<FringePoint>,
}

/// For the electrode in this `region`, or everywhere. `drawn` has the anchored parts too, which shield their neighbours.
pub fn points(
    model: &Model,
    region: Option<&Region>,
    drawn: &Plate,
    conductor: Conductor,
    rays: usize,
) -> Vec<FringePoint> {
    let (plate, metal) = (&*model.plate, Walls::of_plate(drawn));
    let flatness = MOST_STRAYING.min(FLUSH * conductor.gap / 3.0);
    let coarser = |ring: &Vec<Point>| thinned(&[ring, &ring[..1]].concat(), flatness, distance_to_segment).split_off(1);
    let rings: Vec<Vec<Point>> = region.iter().flat_map(|region| &region.rings).map(coarser).collect();
    let electrode = region.is_some().then(|| Walls::of_electrode(&rings));
    let mut survey = Survey { model, conductor, rays, metal, electrode, points: Vec::new() };
    for ring in plate.rings() {
        survey.add_ring(&plate.sides()[ring.clone()]);
    }
    for ends in rings.iter().flat_map(|ring| edges_of(ring)) {
        survey.add_electrode_side(&Curve::Line(ends));
    }
    survey.points
}

impl Survey<'_> {
    fn add_ring(&mut self, sides: &[Side]) {
        let free = sides.iter().filter(|side| side.support == Support::Free);
        let stretches: Vec<Curve> = free.flat_map(|side| self.stretches(&side.curve)).collect();
        let mut seen: Vec<_> =
            stretches.iter().map(|stretch| Surroundings::of(stretch, &self.metal, self.rays)).collect();
        // Round a hole the slots must add up to its area, which takes out most of the rays' error.
        let area = -enclosed_area(sides.iter().map(|side| &side.curve));
        let by_rays: f64 =
            stretches.iter().zip(&seen).map(|(stretch, seen)| stretch.rough_length() * seen.mean_slot() / 2.0).sum();
        if (area / by_rays - 1.0).abs() < 0.25 && sides.iter().all(|side| side.support == Support::Free) {
            seen.iter_mut().flat_map(|seen| &mut seen.slots).for_each(|(slot, _)| *slot *= area / by_rays);
        }
        let flush = FLUSH * self.conductor.gap;
        for (stretch, seen) in stretches.iter().zip(seen) {
            let overhang = |start: Point, outward: Point| match &self.electrode {
                None => Some(f64::INFINITY),
                Some(electrode) => overhang(electrode, start - outward * flush, outward),
            };
            let section = self.model.section_at(stretch.point(0.5) + left_of(stretch.tangent(0.5)) * flush);
            let points = self.points_along(stretch, &seen, self.conductor.thickness * section.thickness, 0.0, overhang);
            self.points.extend(points);
        }
    }

    /// The electrode is a thin sheet with no other conductor beside it.
    fn add_electrode_side(&mut self, side: &Curve) {
        let (Some(electrode), flush) = (&self.electrode, FLUSH * self.conductor.gap) else { return };
        let Some(side) = within_reach(side) else { return };
        for stretch in self.stretches(&side) {
            let overhang = |start: Point, outward: Point| {
                let beyond = start + outward * flush;
                let can_move = self.model.plate.holds(beyond);
                can_move.then(|| overhang(&self.metal, beyond, outward)).flatten()
            };
            let seen = Surroundings::of(&stretch, electrode, self.rays);
            let points = self.points_along(&stretch, &seen, 0.0, ELECTRODE_UNCERTAINTY / 2.0, overhang);
            self.points.extend(points);
        }
    }

    fn stretches(&self, side: &Curve) -> Vec<Curve> {
        // Rounding must not give equal sides different counts.
        let count = side.rough_length() / (STRETCH_LENGTH * (self.conductor.gap + self.conductor.thickness)) - 1e-6;
        parts(side, (count.ceil() as usize).min(MOST_STRETCHES).max(side.feature_count()))
    }

    /// `overhang` says, from a place and its outward normal, how far the other conductor reaches on, if it is there.
    fn points_along(
        &self,
        stretch: &Curve,
        seen: &Surroundings,
        thickness: f64,
        uncertainty: f64,
        overhang: impl Fn(Point, Point) -> Option<f64>,
    ) -> Vec<FringePoint> {
        let Conductor { gap, hidden_thickness, .. } = self.conductor;
        let profile = table::profile(&seen.capacitances(thickness, gap));
        // The field is solved across an endless edge, and with air in place of any dielectric.
        let uncertainty = uncertainty + LEAST_UNCERTAINTY + gap + hidden_thickness / (gap + hidden_thickness) / 2.0;
        let overhang_at = |curve: &Curve, t: f64| overhang(curve.point(t), -left_of(curve.tangent(t)));
        let mut points = Vec::new();
        for piece in parts(stretch, (stretch.rough_length() / PIECE_LENGTH - 1e-6).ceil() as usize) {
            let Some(piece) = part_where(&piece, |t| overhang_at(&piece, t).is_some()) else { continue };
            for t in [-1.0, 1.0].map(|sign| 0.5 + sign / 12f64.sqrt()) {
                let lost = 1.0 / (1.0 + overhang_at(&piece, t).unwrap_or(0.0) / (HALF_OVERHANG * (gap + thickness)));
                let weight = gap * piece.jet(t)[1].norm() / 2.0 * (1.0 - (1.0 - FLUSH_SHARE) * lost);
                points.push(FringePoint {
                    place: piece.point(t),
                    profile: profile.map(|logarithm| logarithm + weight.ln()),
                    uncertainty: uncertainty + ELECTRODE_UNCERTAINTY * lost.sqrt(),
                });
            }
        }
        points
    }
}

fn overhang(walls: &Walls, start: Point, outward: Point) -> Option<f64> {
    let end = || walls.cast(start, outward, |hit| !hit.is_entering).filter(|hit| !hit.is_held);
    walls.holds(start).then(|| end().map_or(f64::INFINITY, |hit| hit.distance))
}

/// The part of a straight side that passes near the normalised plate, however large the electrode is.
fn within_reach(side: &Curve) -> Option<Curve> {
    const RADIUS: f64 = 1.5;
    let (start, along) = (side.point(0.0), side.point(1.0) - side.point(0.0));
    let nearest = -start.dot(&along) / along.norm_squared();
    let half = (RADIUS * RADIUS - (start + along * nearest).norm_squared()).max(0.0).sqrt() / along.norm();
    let [from, to] = [nearest - half, nearest + half].map(|t| t.clamp(0.0, 1.0));
    (from < to).then(|| side.part([from, to]))
}

/// Of a piece so short that `holds` changes at most once along it.
fn part_where(piece: &Curve, holds: impl Fn(f64) -> bool) -> Option<Curve> {
    // At its very ends it may turn a corner.
    let [mut inside, mut outside] = match [holds(0.01), holds(0.99)] {
        [true, true] => return Some(piece.clone()),
        [false, false] => return None,
        [true, false] => [0.0, 1.0],
        [false, true] => [1.0, 0.0],
    };
    let start: f64 = inside;
    for _ in 0..20 {
        let middle = f64::midpoint(inside, outside);
        *if holds(middle) { &mut inside } else { &mut outside } = middle;
    }
    (inside != start).then(|| piece.part([start.min(inside), start.max(inside)]))
}

fn parts(curve: &Curve, count: usize) -> Vec<Curve> {
    let count = count.max(1);
    (0..count).map(|index| curve.part([index, index + 1].map(|end| end as f64 / count as f64))).collect()
}
