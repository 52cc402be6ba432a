//! Contact with the substrate and with stops, by the augmented Lagrangian method.
//!
//! Each point that has a clearance z is pushed by k max(0, s - z), where k s is its multiplier. Once the multipliers
//! have been brought up to those forces, nothing sinks in, whatever k is. The load acts at points that are all among
//! these, so a plate that lies flat is held exactly, however thin its dielectric.

use std::rc::Rc;

use super::{Electrostatics, StopPoints, Term};
use crate::fem::{Place, Points, Quadrature, Space};
use crate::linear::dense::{difference, dot, scaled};
use crate::mesh::signed_area;
use crate::model::Model;
use crate::run::STOP_GAP;

/// For each unit of area, times the fourth power of the degree over the square of an element's area: a few times
/// its own stiffness against the shortest wave.
const AGAINST_BENDING: f64 = 1.0;
/// How far one step may push the plate into an obstacle, in air gaps. The next step takes it out again.
const DEEPEST_OVERLAP: f64 = 0.02;

pub struct Contact {
    /// Those of the stops come last.
    pub points: Points,
    pub stop_points: StopPoints,
    /// The least u at each point.
    pub levels: Vec<f64>,
    air_gap: f64,
    /// The part of k that matches bending; and the load's pull at each point when it touches, for λ = 1.
    against_bending: Vec<f64>,
    pulls: Vec<f64>,
    /// The rest of k, over that pull.
    against_pull: f64,
    stiffnesses: Vec<f64>,
    /// s.
    shifts: Vec<f64>,
    /// In the last state.
    pub clearances: Vec<f64>,
    pub reactions: Vec<f64>,
}

impl Contact {
    /// Beside what they have against bending, the springs are `hardness` times as stiff as the load is soft.
    pub fn new(
        model: &Model,
        space: &Space,
        everywhere: &Rc<Quadrature>,
        load: &Electrostatics,
        hardness: f64,
    ) -> Self {
        // Bare electrodes meet a little above the substrate, since their load has no bound.
        let (floor, loaded_floor) = (model.floor - 1.0, Self::lowest_under_load(model));
        let (on_edges, stop_points) = (free_edge_nodes(space), StopPoints::new(model, space));
        let edge_level = |place: &Place| {
            let is_loaded = || model.electrode.iter().all(|electrode| electrode.holds(space.position(*place)));
            if floor < loaded_floor && is_loaded() { loaded_floor } else { floor }
        };
        let places = [&load.points.places[..], &on_edges, &stop_points.places].concat();
        let points = Points::new(space, everywhere.clone(), places);
        let mut levels = vec![floor; points.first_scattered()];
        levels.extend(load.points.places.iter().map(|_| loaded_floor));
        levels.extend(on_edges.iter().map(edge_level).chain(stop_points.levels.iter().copied()));

        let [mut against_bending, mut pulls] = [0; 2].map(|_| vec![0.0; points.count()]);
        let of_load = scaled(-1.0, &load.uniform_loads(loaded_floor).forces);
        for element in 0..space.element_count() {
            let own_points = points.all_in(element).count() - points.regular_in(element).count();
            let area = signed_area(space.mesh.corners(element));
            let scattered_area = area / own_points.max(space.reference.points.len()) as f64;
            for point in points.all_in(element) {
                let own_area = everywhere.areas.as_flattened().get(point).unwrap_or(&scattered_area);
                against_bending[point] = AGAINST_BENDING * (space.degree() as f64).powi(4) * own_area / (area * area);
            }
            for (point, loaded) in points.regular_in(element).zip(load.points.regular_in(element)) {
                (levels[point], pulls[point]) = (loaded_floor, of_load[loaded]);
            }
        }
        let scattered = &of_load[load.points.first_scattered()..];
        pulls[points.first_scattered()..][..scattered.len()].copy_from_slice(scattered);

        let loaded_gap = (1.0 + loaded_floor).max(load.reach);
        let zeros = || vec![0.0; levels.len()];
        Self {
            points,
            stop_points,
            air_gap: 1.0 - model.floor,
            stiffnesses: against_bending.clone(),
            against_bending,
            pulls,
            against_pull: 2.0 * hardness / loaded_gap,
            shifts: zeros(),
            clearances: zeros(),
            reactions: zeros(),
            levels,
        }
    }

    pub fn lowest_under_load(model: &Model) -> f64 {
        if model.floor > 0.0 { model.floor - 1.0 } else { STOP_GAP - 1.0 }
    }

    /// Where the points of the stops start in a list.
    pub fn first_of_stops(&self) -> usize {
        self.points.count() - self.stop_points.places.len()
    }

    /// Suits the springs to a load of about `lambda`. A point that lands starts with the force of a plate that lies flat.
    pub fn stiffen_for(&mut self, lambda: f64) {
        for point in 0..self.levels.len() {
            let pull = lambda * self.pulls[point];
            self.stiffnesses[point] = self.against_bending[point];
            if pull > 0.0 {
                self.stiffnesses[point] += self.against_pull * pull;
                if self.reactions[point] == 0.0 {
                    self.shifts[point] = pull / self.stiffnesses[point];
                }
            }
        }
    }

    /// The clearances and forces at an `x` that Newton's last step has reached, if the same points touch.
    pub fn near(&self, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let clearances = difference(&self.points.sample(x), &self.levels);
        let reaction = |point: usize| self.stiffness_at(point) * (self.shifts[point] - clearances[point]);
        let reactions = (0..clearances.len()).map(reaction).collect();
        (clearances, reactions)
    }

    /// Of the last state and this `step` from it: how many points would touch, and how many would land or lift.
    pub fn count_after(&self, step: &[f64]) -> [usize; 2] {
        let (mut touching, mut changed) = (0, 0);
        for (point, moved) in self.points.sample(step).into_iter().enumerate() {
            let touches = self.stiffnesses[point] > 0.0 && self.clearances[point] + moved < self.shifts[point];
            touching += usize::from(touches);
            changed += usize::from(touches != (self.reactions[point] > 0.0));
        }
        [touching, changed]
    }

    /// Sets the multipliers to the forces after `step`, if the plate would otherwise sink in by more than `allowed`: of
    /// this `capacitance`, or of the air gap where the forces act. False if it would not.
    pub fn update_multipliers(&mut self, step: &[f64], capacitance: f64, allowed: f64) -> bool {
        let mut shifts = self.points.sample(step);
        let (mut in_capacitance, mut work, mut force) = (0.0, 0.0, 0.0);
        for (point, shift) in shifts.iter_mut().enumerate() {
            let clearance = self.clearances[point] + *shift;
            *shift = (self.shifts[point] - clearance).max(0.0);
            if *shift > 0.0 {
                in_capacitance += self.pulls[point] * clearance.abs();
                work += self.stiffnesses[point] * *shift * clearance.abs();
                force += self.stiffnesses[point] * *shift;
            }
        }
        let is_needed = in_capacitance > allowed * capacitance || work > allowed * force * self.air_gap;
        if is_needed {
            self.shifts = shifts;
        }
        is_needed
    }

    /// The load on the points that touch, for λ = 1.
    pub fn touching_pull(&self) -> f64 {
        self.pulls.iter().zip(&self.reactions).filter(|(_, reaction)| **reaction > 0.0).map(|(pull, _)| pull).sum()
    }

    fn stiffness_at(&self, point: usize) -> f64 {
        if self.reactions[point] > 0.0 { self.stiffnesses[point] } else { 0.0 }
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

impl Term for Contact {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        self.points.sample_into(x, &mut self.clearances);
        self.clearances.iter_mut().zip(&self.levels).for_each(|(u, level)| *u -= level);
        let overlaps: Vec<f64> = self.shifts.iter().zip(&self.clearances).map(|(s, z)| (s - z).max(0.0)).collect();
        self.reactions = overlaps.iter().zip(&self.stiffnesses).map(|(overlap, k)| k * overlap).collect();
        self.points.add_forces(&self.reactions.iter().map(|force| -weight * force).collect::<Vec<_>>(), sum);
        dot(&self.reactions, &overlaps) / 2.0
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        let springs = self.reactions.iter().zip(&self.stiffnesses);
        let active: Vec<f64> =
            springs.map(|(&reaction, &stiffness)| if reaction > 0.0 { stiffness } else { 0.0 }).collect();
        self.points.add_springs(weight, &active, v, sum);
    }

    fn add_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        self.points.add_matrix(element, |point| weight * self.stiffness_at(point), matrix);
    }

    fn longest_step(&self, step: &[f64]) -> f64 {
        let overlap = DEEPEST_OVERLAP * self.air_gap;
        let points = self.points.sample(step).into_iter().zip(&self.clearances);
        points
            .fold(f64::MIN_POSITIVE, |most, (change, clearance)| (-change / (clearance.max(0.0) + overlap)).max(most))
            .recip()
    }
}
