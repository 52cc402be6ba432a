//! How wide the metal is behind a stretch of edge, and the opening before it, as rays from the edge find them.
//!
//! A ray at an angle θ to the normal that goes a distance ℓ sees a slot of width ℓ cos θ. Averaged over θ, that is
//! exact for a straight slot, and round a hole of any shape it integrates to twice the hole's area. So a hole that is
//! small against the gap loses no load at all, as it should.

use std::f64::consts::PI;

use nalgebra::Rotation2;

use super::table::{self, Capacitances};
use super::walls::Walls;
use crate::geometry::{Curve, Point, left_of};

/// Rays that see more than this many times the median slot look along it, or out of it, and are averaged apart.
const FAR: f64 = 3.0;
/// The field evens out what single rays see, so only this share of their spread counts. It is fitted to the fields of
/// square and round holes; with none of it their force is 1 to 2% high, and with all 2 to 3% low.
const FELT_SPREAD: f64 = 0.6;
/// Metal is never taken as wider than the normalised plate.
const WIDEST: f64 = 2.0;
/// The width matters far less than the slot, so it gets this many times fewer rays.
const INWARD_SAVING: usize = 4;
/// Spreads the rays' starts evenly along the stretch, whatever their number.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

pub struct Surroundings {
    width: f64,
    /// Each with the share of the rays that see it. An open side is infinite.
    pub slots: Vec<(f64, f64)>,
}

impl Surroundings {
    /// The conductor lies on the left of `stretch`.
    pub fn of(stretch: &Curve, walls: &Walls, rays: usize) -> Self {
        let outward = fan(stretch, rays).map(|(start, inward, cosine)| {
            walls.cast(start, -inward, |hit| hit.is_entering).map_or(f64::INFINITY, |hit| hit.distance * cosine)
        });
        let inward = fan(stretch, rays / INWARD_SAVING).filter_map(|(start, inward, cosine)| {
            let hit = walls.cast(start, inward, |hit| !hit.is_entering)?;
            (!hit.is_held).then_some(hit.distance * cosine)
        });
        let width = grouped(inward.collect()).first().map_or(WIDEST, |near| mean(near).min(WIDEST));
        let mut slots = Vec::new();
        for group in grouped(outward.collect()) {
            for half in group.chunks(group.len().div_ceil(2)) {
                let slot = (1.0 - FELT_SPREAD) * mean(&group) + FELT_SPREAD * mean(half);
                slots.push((slot, half.len() as f64 / rays as f64));
            }
        }
        Self { width, slots }
    }

    pub fn mean_slot(&self) -> f64 {
        self.slots.iter().map(|(slot, share)| slot * share).sum()
    }

    pub fn capacitances(&self, thickness: f64, gap: f64) -> Capacitances {
        let mut sum = Capacitances::default();
        for (slot, share) in &self.slots {
            let own = table::capacitances(thickness / gap, self.width / gap, slot / gap);
            sum.iter_mut().zip(own).for_each(|(sum, own)| *sum += share * own);
        }
        sum
    }
}

/// Each ray's start, its direction into the conductor, and cos θ. A stretch's mirror image gets the mirrored rays.
fn fan(stretch: &Curve, count: usize) -> impl Iterator<Item = (Point, Point, f64)> {
    (0..count).map(move |ray| {
        let from_middle = ray as f64 - (count - 1) as f64 / 2.0;
        let (angle, t) = (PI * from_middle / count as f64, (0.5 + from_middle * GOLDEN_RATIO).rem_euclid(1.0));
        (stretch.point(t), Rotation2::new(angle) * left_of(stretch.tangent(t)), angle.cos())
    })
}

/// The near, the far and the infinite ones, each in rising order.
fn grouped(mut lengths: Vec<f64>) -> Vec<Vec<f64>> {
    lengths.sort_by(f64::total_cmp);
    let near = FAR * lengths.get(lengths.partition_point(|length| length.is_finite()) / 2).unwrap_or(&0.0);
    let groups = lengths.chunk_by(|a, b| (*a <= near) == (*b <= near) && a.is_finite() == b.is_finite());
    groups.map(<[f64]>::to_vec).collect()
}

fn mean(lengths: &[f64]) -> f64 {
    lengths.iter().sum::<f64>() / lengths.len() as f64
}
