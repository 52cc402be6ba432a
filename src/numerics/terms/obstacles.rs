//! All that a plate can land on, as a list of constraints: one for each point against its stop or what lies below it,
//! and then one for each point that lies under an electrode above.
//!
//! The load acts at points that are all among these, so a plate that lies flat is held exactly, however thin its
//! dielectric.

use std::ops::Range;
use std::rc::Rc;

use super::{Electrostatics, StopPoints};
use crate::fem::{Place, Points, Quadrature, Space};
use crate::model::Model;

/// The lowest thing that the plate touches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Touch {
    Nothing,
    Stops,
    /// Or the dielectric of an electrode above.
    Substrate,
    /// With no dielectric on it.
    BareElectrode,
}

#[derive(Clone, Copy)]
pub struct Constraint {
    pub obstacle: Touch,
    /// The least u; or above, the least -u.
    pub level: f64,
    /// That which loads the point, if `pull` is not zero: its force at contact, for a unit load.
    pub electrode: usize,
    pub pull: f64,
}

pub struct Obstacles {
    /// Those of the stops come last.
    pub points: Points,
    pub stop_points: StopPoints,
    pub constraints: Vec<Constraint>,
    /// For each point, its constraint from above. It is empty if nothing is there.
    above: Vec<Option<usize>>,
}

impl Obstacles {
    pub fn new(model: &Model, space: &Space, everywhere: &Rc<Quadrature>, load: &Electrostatics) -> Self {
        let (on_edges, stop_points) = (free_edge_nodes(space), StopPoints::new(model, space));
        let places = [&load.points.places[..], &on_edges, &stop_points.places].concat();
        let points = Points::new(space, everywhere.clone(), places);
        let substrate = Constraint { obstacle: Touch::Substrate, level: model.floor - 1.0, electrode: 0, pull: 0.0 };
        let mut constraints = vec![substrate; points.count() - stop_points.places.len()];
        constraints.extend(stop_points.levels.iter().map(|&level| Constraint {
            obstacle: Touch::Stops,
            level,
            ..substrate
        }));

        // Where each of the load's points lies among these.
        let mut own_point = vec![0; load.points.first_scattered()];
        for element in 0..space.element_count() {
            load.points
                .regular_in(element)
                .zip(points.regular_in(element))
                .for_each(|(loaded, own)| own_point[loaded] = own);
        }
        let first_on_edge = points.first_scattered() + load.points.places.len();
        own_point.extend(points.first_scattered()..first_on_edge);

        let mut above = vec![None; if model.has_electrode_above() { points.count() } else { 0 }];
        for (electrode, facing) in load.facings.iter().enumerate() {
            let forces = load.only(electrode).uniform_loads(facing.u_at(facing.contact_gap)).forces;
            let loaded = facing.points().map(|(point, _)| (own_point[point], forces[point].abs()));
            let is_over = |place: &Place| model.electrodes[electrode].holds(space.position(*place));
            let is_substrate = facing.sign > 0.0 && !facing.is_bare;
            let at_edge = (first_on_edge..).zip(&on_edges).filter(|(_, place)| !is_substrate && is_over(place));
            for (point, pull) in loaded.chain(at_edge.map(|(point, _)| (point, 0.0))) {
                let obstacle = if facing.is_bare { Touch::BareElectrode } else { Touch::Substrate };
                let constraint = Constraint { obstacle, level: facing.contact_gap - facing.flat_gap, electrode, pull };
                if facing.sign > 0.0 {
                    constraints[point] = constraint;
                } else if above[point].is_none() {
                    above[point] = Some(constraints.len());
                    constraints.push(constraint);
                }
            }
        }
        Self { points, stop_points, constraints, above }
    }

    pub fn of_stops(&self) -> Range<usize> {
        self.points.count() - self.stop_points.places.len()..self.points.count()
    }

    pub fn is_above(&self, constraint: usize) -> bool {
        constraint >= self.points.count()
            || constraint.checked_sub(self.of_stops().start).is_some_and(|point| self.stop_points.signs[point] < 0.0)
    }

    /// The constraints on one point.
    pub fn on(&self, point: usize) -> impl Iterator<Item = usize> + use<> {
        [point].into_iter().chain(self.above.get(point).copied().flatten())
    }

    /// Each point that has a constraint from above, with that constraint.
    fn upper(&self) -> impl Iterator<Item = (usize, usize)> {
        self.above.iter().enumerate().filter_map(|(point, constraint)| Some((point, (*constraint)?)))
    }

    pub fn place_of(&self, constraint: usize) -> Place {
        self.points.place_of(self.upper().find(|(_, own)| *own == constraint).map_or(constraint, |(point, _)| point))
    }

    /// How much a deflection opens each clearance.
    pub fn openings(&self, v: &[f64]) -> Vec<f64> {
        let mut openings = self.points.sample(v);
        openings.resize(self.constraints.len(), 0.0);
        self.upper().for_each(|(point, constraint)| openings[constraint] = -openings[point]);
        self.turn_at_stops_above(&mut openings);
        openings
    }

    fn turn_at_stops_above(&self, values: &mut [f64]) {
        values[self.of_stops()].iter_mut().zip(&self.stop_points.signs).for_each(|(value, sign)| *value *= sign);
    }

    pub fn clearances(&self, x: &[f64]) -> Vec<f64> {
        let mut clearances = self.openings(x);
        clearances.iter_mut().zip(&self.constraints).for_each(|(clearance, own)| *clearance -= own.level);
        clearances
    }

    /// The transpose of `openings`.
    pub fn add_forces(&self, mut forces: Vec<f64>, sum: &mut [f64]) {
        self.turn_at_stops_above(&mut forces);
        self.upper().for_each(|(point, constraint)| forces[point] -= forces[constraint]);
        self.points.add_forces(&forces[..self.points.count()], sum);
    }
}

/// A tip or a corner lands before any quadrature point does.
fn free_edge_nodes(space: &Space) -> Vec<Place> {
    let (basis, mut is_taken) = (&space.reference.basis, vec![false; space.free_count]);
    let mut places = Vec::new();
    for element in 0..space.element_count() {
        for side in (0..3).filter(|&side| space.edges.neighbour(element, side).is_none()) {
            for local in basis.nodes_on(side) {
                if let Some(is_taken @ false) = is_taken.get_mut(space.nodes_of(element)[local] as usize) {
                    *is_taken = true;
                    places.push(Place { element, at: basis.node(local) });
                }
            }
        }
    }
    places
}
