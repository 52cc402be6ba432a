//! The pull of what a plate has landed on. It acts only for as long as the plate touches that.
//!
//! On the substrate it is a cohesive zone, with the energy -Γ (1 - z / δ)² for each unit of area that has a clearance z
//! below the range δ. As δ falls, that tends to the work Γ for the area of contact. A stop pulls with its whole force,
//! shared among the points that are nearest to it.

use super::obstacles::{Obstacles, Touch};
use crate::model::Model;

/// In air gaps: a plate that is this near to something may touch it, and the points that are this near to the nearest
/// share a stop's pull.
const WITHIN_REACH: f64 = 2e-3;
const AS_NEAR: f64 = 1e-3;

pub struct Adhesion {
    /// δ.
    pub range: f64,
    air_gap: f64,
    /// Γ times the area of each quadrature point; and each stop's whole pull.
    works: Vec<f64>,
    stop_pulls: Vec<f64>,
    /// For the substrate and then each stop, whether it holds the plate.
    holds: Vec<bool>,
    /// On each point of the stops, the first of which is this constraint.
    stop_loads: Vec<f64>,
    first_of_stops: usize,
    /// The lowest thing that the plate can be touching as a solve starts. It may come very near to others.
    pub lowest_touch: Touch,
}

impl Adhesion {
    /// It holds nothing yet.
    pub fn new(model: &Model, obstacles: &Obstacles, range: f64) -> Self {
        let areas = obstacles.points.quadrature.areas.as_flattened();
        Self {
            range,
            air_gap: 1.0 - model.floor,
            works: areas.iter().map(|area| model.adhesion * area).collect(),
            stop_pulls: model.stops.iter().map(|stop| stop.adhesion).collect(),
            holds: vec![false; 1 + model.stops.len()],
            stop_loads: vec![0.0; obstacles.of_stops().len()],
            first_of_stops: obstacles.of_stops().start,
            lowest_touch: Touch::BareElectrode,
        }
    }

    pub fn holds_on_substrate(&self) -> bool {
        self.holds[0] && self.works[0] > 0.0
    }

    /// The pull of the substrate on a constraint that touches it, whether or not it holds yet.
    pub fn at_contact(&self, constraint: usize) -> f64 {
        self.works.get(constraint).map_or(0.0, |work| 2.0 * work / self.range)
    }

    /// The energy at a constraint, its pull, and the stiffness that this takes away.
    pub fn law(&self, constraint: usize, clearance: f64) -> [f64; 3] {
        let of_stop = constraint.checked_sub(self.first_of_stops).and_then(|point| self.stop_loads.get(point));
        let (pull, left) = (self.at_contact(constraint), 1.0 - clearance / self.range);
        match of_stop {
            Some(load) => [load * clearance, *load, 0.0],
            None if !self.holds[0] || left <= 0.0 => [0.0; 3],
            None if left >= 1.0 => [pull * (clearance - self.range / 2.0), pull, 0.0],
            None => [-pull * self.range * left * left / 2.0, pull * left, pull / self.range],
        }
    }

    /// At the start of a solve, when it is not known what touches.
    pub fn catch(&mut self, obstacles: &Obstacles, clearances: &[f64]) {
        let (reach, lowest) = (WITHIN_REACH * self.air_gap, self.lowest_touch);
        let may_touch = |own: usize| clearances[own] < reach && obstacles.constraints[own].obstacle <= lowest;
        self.hold(obstacles, clearances, may_touch);
    }

    /// Lets all that the plate `touches` hold it. False if that changes nothing.
    pub fn hold(&mut self, obstacles: &Obstacles, clearances: &[f64], touches: impl Fn(usize) -> bool) -> bool {
        let on_substrate = |own: usize| obstacles.constraints[own].obstacle == Touch::Substrate && touches(own);
        let mut holds = vec![false; self.holds.len()];
        holds[0] = self.works[0] > 0.0 && (0..self.first_of_stops).any(on_substrate);
        let points = || obstacles.of_stops().zip(&obstacles.stop_points.stops);
        let mut nearest = vec![f64::INFINITY; self.stop_pulls.len()];
        for (constraint, &stop) in points() {
            holds[1 + stop] |= self.stop_pulls[stop] > 0.0 && touches(constraint);
            nearest[stop] = nearest[stop].min(clearances[constraint]);
        }
        let share = |(constraint, &stop): (usize, &usize)| {
            (1.0 - (clearances[constraint] - nearest[stop]) / (AS_NEAR * self.air_gap)).max(0.0)
        };
        let mut totals = vec![0.0; nearest.len()];
        points().for_each(|point| totals[*point.1] += share(point));
        let load = |point @ (_, &stop): (usize, &usize)| {
            f64::from(holds[1 + stop]) * self.stop_pulls[stop] * share(point) / totals[stop]
        };
        self.stop_loads = points().map(load).collect();
        std::mem::replace(&mut self.holds, holds) != self.holds
    }
}
