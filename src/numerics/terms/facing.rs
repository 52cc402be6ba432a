//! One electrode as the plate's points face it.

use std::sync::Arc;

use multiversion::multiversion;

use crate::fem::lanes::LANES;
use crate::linear::dense::dot;
use crate::model::{Electrode, FringePoint, Model, load_law};
use crate::run::STOP_GAP;

pub struct Facing {
    /// For each point but those of fringes, the area that it stands for over this electrode.
    pub areas: Vec<f64>,
    pub fringe: Arc<[FringePoint]>,
    pub first_of_fringe: usize,
    /// The gap is `flat_gap` + `sign` u.
    pub sign: f64,
    pub flat_gap: f64,
    /// Bare electrodes meet at a small gap, since their load has no bound.
    pub contact_gap: f64,
    pub is_bare: bool,
}

/// The force on each of some points, and its derivative.
#[derive(Default)]
pub struct PointLoads {
    pub forces: Vec<f64>,
    pub softenings: Vec<f64>,
}

/// How the load law is changed near contact.
#[derive(Clone, Copy, Default)]
pub struct NearContact {
    /// Whether contact holds the plate. Only a trial state can then pass it, and there the energy goes on along its
    /// tangent.
    pub is_held: bool,
    /// Below this gap the load is spread. That gives no answer, but a start from which to find one.
    pub reach: f64,
}

impl Facing {
    pub fn new(model: &Model, electrode: &Electrode, areas: Vec<f64>, first_of_fringe: usize) -> Self {
        let (sign, flat_gap, floor) =
            electrode.above.map_or((1.0, 1.0, model.floor), |ceiling| (-1.0, ceiling.flat, ceiling.at_contact));
        let contact_gap = if floor > 0.0 { floor } else { STOP_GAP * flat_gap };
        Self {
            areas,
            fringe: electrode.fringe.clone(),
            first_of_fringe,
            sign,
            flat_gap,
            contact_gap,
            is_bare: floor == 0.0,
        }
    }

    pub fn gap(&self, u: f64) -> f64 {
        self.flat_gap + self.sign * u
    }

    pub fn u_at(&self, gap: f64) -> f64 {
        self.sign * (gap - self.flat_gap)
    }

    /// Those that it acts on, each with its area.
    pub fn points(&self) -> impl Iterator<Item = (usize, f64)> {
        let of_fringe = (self.first_of_fringe..).take(self.fringe.len()).map(|point| (point, 0.0));
        self.areas.iter().copied().enumerate().filter(|(_, area)| *area > 0.0).chain(of_fringe)
    }

    /// Adds `weight` times its loads for `u` at the points from `first` on, and returns their capacitance.
    pub fn add_loads(&self, weight: f64, near: NearContact, first: usize, u: &[f64], loads: &mut PointLoads) -> f64 {
        let areas = self.areas.get(first..).unwrap_or_default();
        let (floor, reach) = (self.contact_gap, near.reach);
        let lowest = if near.is_held { floor - 1.0 } else { f64::NEG_INFINITY };
        let terms = Terms { weight, sign: self.sign, shift: self.flat_gap - 1.0, lowest };
        let plain = &u[..areas.len().min(u.len())];
        let mut capacitance = if reach > floor {
            let law =
                |u: f64| if 1.0 + u < reach { load_law::spread(u, floor, reach) } else { load_law::parallel_plates(u) };
            between_plates(law, plain, areas, terms, loads)
        } else {
            between_plates(load_law::parallel_plates, plain, areas, terms, loads)
        };
        let fringe = self.fringe.iter().skip(first.saturating_sub(self.first_of_fringe));
        for (i, point) in (self.first_of_fringe.saturating_sub(first)..u.len()).zip(fringe) {
            let depth = self.gap(u[i]) - 1.0;
            let [own, force, softening] = point.law(depth.max(lowest));
            capacitance += own + force * (depth - lowest).min(0.0);
            loads.forces[i] += weight * self.sign * force;
            loads.softenings[i] += if depth < lowest { 0.0 } else { weight * softening };
        }
        capacitance
    }
}

/// The law is that of an electrode below, at `sign` u + `shift`.
#[derive(Clone, Copy)]
struct Terms {
    weight: f64,
    sign: f64,
    shift: f64,
    lowest: f64,
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn between_plates(
    law: impl Fn(f64) -> [f64; 3],
    u: &[f64],
    areas: &[f64],
    terms: Terms,
    loads: &mut PointLoads,
) -> f64 {
    const BLOCK: usize = 32 * LANES;
    let (Terms { weight, sign, shift, lowest }, mut capacitances, mut total) = (terms, [0.0; BLOCK], 0.0);
    let outputs = loads.forces.chunks_mut(BLOCK).zip(loads.softenings.chunks_mut(BLOCK));
    for ((u, areas), (forces, softenings)) in u.chunks(BLOCK).zip(areas.chunks(BLOCK)).zip(outputs) {
        let outputs = capacitances.iter_mut().zip(forces.iter_mut().zip(softenings));
        for ((&u, &area), (capacitance, (force, softening))) in u.iter().zip(areas).zip(outputs) {
            // Off the electrode the plate may pass its level.
            let depth = if area > 0.0 { sign * u + shift } else { 0.0 };
            let level = if depth < lowest { lowest } else { depth };
            let [own, pressure, slope] = law(level);
            *capacitance = own + pressure * (depth - level);
            *force += weight * sign * area * pressure;
            *softening += if depth < lowest { 0.0 } else { weight * area * slope };
        }
        total += dot(&capacitances[..u.len()], areas);
    }
    total
}
