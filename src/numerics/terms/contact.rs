//! Contact with the substrate, with stops and with electrodes above, by the augmented Lagrangian method.
//!
//! Each point that has a clearance z is pushed by k max(0, s - z), where k s is its multiplier. Once the multipliers
//! have been brought up to those forces, nothing sinks in, whatever k is.

use std::rc::Rc;

use super::adhesion::Adhesion;
use super::obstacles::{Obstacles, Touch};
use super::{Electrostatics, Term};
use crate::fem::{Quadrature, Space};
use crate::linear::dense::dot;
use crate::mesh::signed_area;
use crate::model::Model;

/// For each unit of area, times the fourth power of the degree over the square of an element's area: a few times
/// its own stiffness against the shortest wave.
const AGAINST_BENDING: f64 = 1.0;
/// How far one step may push the plate into an obstacle, in air gaps. The next step takes it out again.
const DEEPEST_OVERLAP: f64 = 0.02;
/// Of the forces that push, the most that those which would have to pull may add up to.
const PEELING: f64 = 0.1;

pub struct Contact {
    pub obstacles: Obstacles,
    pub adhesion: Option<Adhesion>,
    /// Whether the next state is the first of a solve.
    is_starting: bool,
    air_gap: f64,
    /// For each constraint: the area that it stands for, and the part of k that matches bending.
    areas: Vec<f64>,
    against_bending: Vec<f64>,
    /// The rest of k is so many times the stiffness that the pulls take away. For the load, that is its pull over the
    /// half of each electrode's gap.
    hardness: f64,
    half_gaps: Vec<f64>,
    stiffnesses: Vec<f64>,
    /// s.
    shifts: Vec<f64>,
    /// In the last state.
    pub clearances: Vec<f64>,
    pub reactions: Vec<f64>,
}

impl Contact {
    /// Adhesion has this `range`.
    pub fn new(
        model: &Model,
        space: &Space,
        everywhere: &Rc<Quadrature>,
        load: &Electrostatics,
        [hardness, range]: [f64; 2],
    ) -> Self {
        let obstacles = Obstacles::new(model, space, everywhere, load);
        let (points, zeros) = (&obstacles.points, || vec![0.0; obstacles.constraints.len()]);
        let (mut areas, mut against_bending) = (zeros(), zeros());
        for element in 0..space.element_count() {
            let own_points = points.all_in(element).count() - points.regular_in(element).count();
            let area = signed_area(space.mesh.corners(element));
            let scattered_area = area / own_points.max(space.reference.points.len()) as f64;
            for point in points.all_in(element) {
                let own_area = *everywhere.areas.as_flattened().get(point).unwrap_or(&scattered_area);
                let stiffness = AGAINST_BENDING * (space.degree() as f64).powi(4) * own_area / (area * area);
                let rigidity = model.sections[space.regions[element]].thickness.powi(3);
                obstacles
                    .on(point)
                    .for_each(|own| (areas[own], against_bending[own]) = (own_area, rigidity * stiffness));
            }
        }
        Self {
            adhesion: model.has_adhesion().then(|| Adhesion::new(model, &obstacles, range)),
            is_starting: true,
            air_gap: 1.0 - model.floor,
            stiffnesses: against_bending.clone(),
            areas,
            against_bending,
            hardness,
            half_gaps: load.facings.iter().map(|facing| facing.contact_gap.max(load.near.reach) / 2.0).collect(),
            shifts: zeros(),
            clearances: zeros(),
            reactions: zeros(),
            obstacles,
        }
    }

    /// Suits the springs to each electrode's load. A point that lands starts with the force of a plate that lies flat.
    pub fn stiffen_for(&mut self, loads: &[f64]) {
        self.is_starting = true;
        for index in 0..self.shifts.len() {
            let (pull, stiffness) = self.needs(index, loads);
            self.stiffnesses[index] = stiffness;
            if pull > 0.0 && self.reactions[index] == 0.0 {
                self.shifts[index] = pull / stiffness;
            }
        }
    }

    /// The same for a step in time, which keeps no multipliers. Each unit of area resists that step with a `resistance`.
    pub fn stiffen_for_step(&mut self, loads: &[f64], resistance: f64) {
        for index in 0..self.shifts.len() {
            let (pull, stiffness) = self.needs(index, loads);
            self.stiffnesses[index] =
                stiffness + self.hardness * (resistance * self.areas[index] + self.against_bending[index]);
            self.shifts[index] = if pull > 0.0 { pull / self.stiffnesses[index] } else { 0.0 };
        }
    }

    /// The pull on a constraint that touches, and the spring that it needs.
    fn needs(&self, index: usize, loads: &[f64]) -> (f64, f64) {
        let constraint = &self.obstacles.constraints[index];
        let of_load = loads[constraint.electrode] * constraint.pull;
        let (of_adhesion, range) = self.adhesion.as_ref().map_or((0.0, 1.0), |own| (own.at_contact(index), own.range));
        let softening = of_load / self.half_gaps[constraint.electrode] + of_adhesion / range;
        (of_load + of_adhesion, self.against_bending[index] + self.hardness * softening)
    }

    /// The clearances and forces at an `x` that Newton's last step has reached, if the same points touch.
    pub fn near(&self, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let clearances = self.obstacles.clearances(x);
        let reaction = |index: usize| self.spring_at(index) * (self.shifts[index] - clearances[index]);
        let reactions = (0..clearances.len()).map(reaction).collect();
        (clearances, reactions)
    }

    /// For each constraint, in the last state.
    pub fn touches(&self) -> Vec<bool> {
        self.reactions.iter().map(|reaction| *reaction > 0.0).collect()
    }

    pub fn lowest_touch(&self) -> Touch {
        let touching = self.obstacles.constraints.iter().zip(&self.reactions).filter(|(_, reaction)| **reaction > 0.0);
        touching.map(|(constraint, _)| constraint.obstacle).max().unwrap_or(Touch::Nothing)
    }

    /// Whether the lowest kind of thing that it touches lies only above it.
    pub fn is_only_above(&self) -> bool {
        let (lowest, constraints) = (self.lowest_touch(), &self.obstacles.constraints);
        let mut touching =
            (0..constraints.len()).filter(|&own| constraints[own].obstacle == lowest && self.reactions[own] > 0.0);
        lowest != Touch::Nothing && touching.all(|own| self.obstacles.is_above(own))
    }

    /// Whether it touches anything on that side.
    pub fn touches_side(&self, is_above: bool) -> bool {
        (0..self.reactions.len()).any(|own| self.reactions[own] > 0.0 && self.obstacles.is_above(own) == is_above)
    }

    /// Of the last state and this `step` from it: how many points would touch, and how many would land or lift.
    pub fn count_after(&self, step: &[f64]) -> [usize; 2] {
        let (mut touching, mut changed) = (0, 0);
        for (index, opening) in self.obstacles.openings(step).into_iter().enumerate() {
            let touches = self.stiffnesses[index] > 0.0 && self.clearances[index] + opening < self.shifts[index];
            touching += usize::from(touches);
            changed += usize::from(touches != (self.reactions[index] > 0.0));
        }
        [touching, changed]
    }

    /// Whether this `step` from the last state is short only because points hold the plate down, which cannot.
    pub fn peels_with(&self, step: &[f64]) -> bool {
        let (mut pushing, mut holding) = (0.0, 0.0);
        for (index, opening) in self.obstacles.openings(step).into_iter().enumerate() {
            let reaction = self.reactions[index] - self.spring_at(index) * opening;
            pushing += reaction.max(0.0);
            holding -= reaction.min(0.0);
        }
        holding > PEELING * pushing
    }

    /// Sets the multipliers to the forces after `step`, if the plate would otherwise sink in by more than `allowed`: of
    /// this `capacitance`, or of the air gap where the forces act. False if it would not.
    pub fn update_multipliers(&mut self, step: &[f64], capacitance: f64, allowed: f64) -> bool {
        let mut shifts = self.obstacles.openings(step);
        let (mut in_capacitance, mut work, mut force) = (0.0, 0.0, 0.0);
        for (index, shift) in shifts.iter_mut().enumerate() {
            let clearance = self.clearances[index] + *shift;
            *shift = (self.shifts[index] - clearance).max(0.0);
            if *shift > 0.0 {
                in_capacitance += self.obstacles.constraints[index].pull * clearance.abs();
                work += self.stiffnesses[index] * *shift * clearance.abs();
                force += self.stiffnesses[index] * *shift;
            }
        }
        let is_needed = in_capacitance > allowed * capacitance || work > allowed * force * self.air_gap;
        if is_needed {
            self.shifts = shifts;
        }
        is_needed
    }

    /// Lets what the last state touches hold the plate, and nothing else. False if that changes nothing.
    pub fn update_adhesion(&mut self) -> bool {
        let touches = |index: usize| self.reactions[index] > 0.0;
        self.adhesion.as_mut().is_some_and(|adhesion| adhesion.hold(&self.obstacles, &self.clearances, touches))
    }

    /// The load on the points that touch, for λ = 1.
    pub fn touching_pull(&self) -> f64 {
        let touching = self.obstacles.constraints.iter().zip(&self.reactions).filter(|(_, reaction)| **reaction > 0.0);
        touching.map(|(constraint, _)| constraint.pull).sum()
    }

    fn spring_at(&self, index: usize) -> f64 {
        if self.reactions[index] > 0.0 { self.stiffnesses[index] } else { 0.0 }
    }

    fn stiffness_at(&self, index: usize) -> f64 {
        self.spring_at(index)
            - self.adhesion.as_ref().map_or(0.0, |adhesion| adhesion.law(index, self.clearances[index])[2])
    }
}

impl Term for Contact {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        self.clearances = self.obstacles.clearances(x);
        let overlaps: Vec<f64> = self.shifts.iter().zip(&self.clearances).map(|(s, z)| (s - z).max(0.0)).collect();
        self.reactions = overlaps.iter().zip(&self.stiffnesses).map(|(overlap, k)| k * overlap).collect();
        let mut forces: Vec<f64> = self.reactions.iter().map(|force| -weight * force).collect();
        let mut energy = dot(&self.reactions, &overlaps) / 2.0;
        if let Some(adhesion) = &mut self.adhesion {
            if std::mem::take(&mut self.is_starting) {
                adhesion.catch(&self.obstacles, &self.clearances);
            }
            for (index, force) in forces.iter_mut().enumerate() {
                let [own, pull, _] = adhesion.law(index, self.clearances[index]);
                energy += own;
                *force += weight * pull;
            }
        }
        self.obstacles.add_forces(forces, sum);
        energy
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        let mut forces = self.obstacles.openings(v);
        forces.iter_mut().enumerate().for_each(|(index, force)| *force *= weight * self.stiffness_at(index));
        self.obstacles.add_forces(forces, sum);
    }

    fn add_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        let stiffness = |point: usize| weight * self.obstacles.on(point).map(|own| self.stiffness_at(own)).sum::<f64>();
        self.obstacles.points.add_matrix(element, stiffness, matrix);
    }

    fn longest_step(&self, step: &[f64]) -> f64 {
        let overlap = DEEPEST_OVERLAP * self.air_gap;
        let points = self.obstacles.openings(step).into_iter().zip(&self.clearances);
        points
            .fold(f64::MIN_POSITIVE, |most, (change, clearance)| (-change / (clearance.max(0.0) + overlap)).max(most))
            .recip()
    }
}
