//! What is read off a state that may be in contact. All is on the normalised plate.

use super::attitude::Attitude;
use super::restoring::restoring_force;
use crate::analyses::stress::{PeakStress, surface_stresses};
use crate::fem::{Function, Space, under_lowest_node};
use crate::geometry::Point;
use crate::mesh::signed_area;
use crate::model::Model;
use crate::solve::State;
use crate::system::System;
use crate::terms::Touch;

/// Of the gap at contact. Within a flat contact, a few points lift by no more than this.
const FLAT: f64 = 2e-3;
/// Of its range. A cohesive zone has this clearance where a sharp edge of contact would lie.
const COHESIVE_EDGE: f64 = 0.04;

#[derive(Debug, Clone, Copy)]
pub struct CurvePoint {
    /// The root of λ, with the voltage's sign.
    pub drive: f64,
    /// The least u, and the greatest at a node.
    pub u: f64,
    pub rise: f64,
    /// As the area of parallel plates at the first gap.
    pub capacitance: f64,
}

impl CurvePoint {
    /// In the user's units, where the normalised plate's unit of `area` is this.
    pub fn restored(self, area: f64) -> Self {
        Self { drive: self.drive / area, capacitance: self.capacitance * area, ..self }
    }
}

#[derive(Clone)]
pub struct Reading {
    pub on_curve: CurvePoint,
    /// Each electrode's.
    pub capacitances: Vec<f64>,
    pub deepest: Point,
    pub touch: Touch,
    /// Whether it touches something above, and nothing as low below.
    pub is_above: bool,
    /// At each constraint.
    pub reactions: Vec<f64>,
    /// Both are less any pull of adhesion.
    pub contact_force: f64,
    pub stop_forces: Vec<f64>,
    /// It falls to zero where the plate loses its stability, leaves what it lies on, or meets something lower.
    pub room: f64,
}

impl Reading {
    /// The `system` must have just been solved for this state.
    pub fn of(system: &System, state: &State) -> Self {
        let reading = Self::at(system, &state.x, state.lambda);
        Self { room: reading.room.min(state.stability()), ..reading }
    }

    /// The same, without a look at its stability.
    pub fn at(system: &System, x: &[f64], lambda: f64) -> Self {
        let (contact, model, space) = (system.contact(), &system.model, &*system.space);
        let (obstacles, (clearances, reactions)) = (&contact.obstacles, contact.near(x));
        let (mut forces, mut from_below, mut least_clearances) = ([0.0; 4], [0.0; 4], [f64::INFINITY; 4]);
        for (index, constraint) in obstacles.constraints.iter().enumerate() {
            let kind = constraint.obstacle as usize;
            forces[kind] += reactions[index];
            from_below[kind] += if obstacles.is_above(index) { 0.0 } else { reactions[index] };
            least_clearances[kind] = clearances[index].min(least_clearances[kind]);
        }
        let touches = [Touch::BareElectrode, Touch::Substrate, Touch::Stops];
        let touch = touches.into_iter().find(|&touch| forces[touch as usize] > 0.0).unwrap_or(Touch::Nothing);
        let (force, is_above) = (forces[touch as usize], touch != Touch::Nothing && from_below[touch as usize] <= 0.0);

        let pull = |index: usize| contact.adhesion.as_ref().map_or(0.0, |own| own.law(index, clearances[index])[1]);
        let pulled: f64 = (0..clearances.len()).map(pull).sum();
        let borne = if touch == Touch::Nothing { 1.0 } else { force / force.max(system.whole_pull(lambda) + pulled) };
        let below = least_clearances[touch as usize + 1..].iter().map(|clearance| clearance / (1.0 - model.floor));
        let mut on_stops = vec![[0.0; 2]; model.stops.len()];
        for (index, &stop) in obstacles.of_stops().zip(&obstacles.stop_points.stops) {
            on_stops[stop] = [on_stops[stop][0] + reactions[index], on_stops[stop][1] + pull(index)];
        }
        let deepest = under_lowest_node(Function { space, u: &x[..space.node_count()] });
        let u =
            if touch == Touch::Substrate && !is_above { model.floor - 1.0 } else { deepest.u.max(model.floor - 1.0) };
        let rise = x[..space.node_count()].iter().copied().fold(0.0, f64::max);
        let capacitances = system.electrostatics.capacitances_at(x);
        Self {
            on_curve: CurvePoint { drive: lambda.sqrt(), u, rise, capacitance: capacitances.iter().sum() },
            capacitances,
            deepest: deepest.point,
            touch,
            is_above,
            contact_force: reactions.iter().sum::<f64>().max(0.0) - pulled,
            reactions,
            stop_forces: on_stops.into_iter().map(|[reaction, pull]| reaction.max(0.0) - pull).collect(),
            room: below.fold(borne, f64::min),
        }
    }

    /// For each node, whether the plate touches there.
    pub fn touching_nodes(&self, system: &System, x: &[f64]) -> Vec<bool> {
        let (obstacles, space, floor) = (&system.contact().obstacles, &*system.space, system.model.floor);
        let adhesion = system.contact().adhesion.as_ref().filter(|adhesion| adhesion.holds_on_substrate());
        let flat = adhesion.map_or(FLAT * floor, |adhesion| COHESIVE_EDGE * adhesion.range);
        let mut touches = vec![false; space.node_count()];
        for element in 0..space.element_count() {
            let nodes = || space.nodes_of(element).iter().map(|&node| node as usize);
            let is_pushed = |&point: &usize| obstacles.on(point).any(|index| self.reactions[index] > 0.0);
            for point in obstacles.points.all_in(element).filter(is_pushed) {
                let place = obstacles.points.place_of(point);
                let nearest = nodes().zip(space.reference.basis.values(place.at)).max_by(|a, b| a.1.total_cmp(&b.1));
                nearest.iter().for_each(|(node, _)| touches[*node] = true);
            }
            if adhesion.is_some() || nodes().any(|node| touches[node]) {
                let is_overhead = |u: f64| {
                    let mut above = system.electrostatics.facings.iter().filter(|facing| facing.sign < 0.0);
                    above.any(|facing| (facing.gap(u) / facing.contact_gap - 1.0).abs() < FLAT)
                };
                nodes().for_each(|node| touches[node] |= 1.0 + x[node] < floor + flat || is_overhead(x[node]));
            }
        }
        touches
    }
}

/// That of the nodes that touch.
fn contact_area(system: &System, touches: &[bool]) -> f64 {
    let space = &*system.space;
    let of_element = |element: usize| {
        let count = space.nodes_of(element).iter().filter(|&&node| touches[node as usize]).count();
        signed_area(space.mesh.corners(element)) * count as f64 / space.reference.node_count() as f64
    };
    (0..space.element_count()).map(of_element).sum()
}

/// What is read only off a state that may be reported.
#[derive(Clone)]
pub struct Details {
    pub touching_nodes: Vec<bool>,
    contact_area: f64,
    pub attitude: Attitude,
    pub stresses: Vec<f64>,
    pub peak_stress: PeakStress,
    peak_field: f64,
    /// The force of the contact as a whole vector, for a total of 1.
    pub contact_pattern: Option<Vec<f64>>,
}

impl Details {
    pub fn of(system: &System, x: &[f64], lambda: f64, reading: &Reading) -> Self {
        let (touching_nodes, stresses) = (reading.touching_nodes(system, x), surface_stresses(system, x));
        let total: f64 = reading.reactions.iter().map(|reaction| reaction.max(0.0)).sum();
        let contact_pattern = (reading.touch != Touch::Nothing).then(|| {
            let (shares, mut pattern) = (reading.reactions.iter().map(|own| own.max(0.0) / total), vec![0.0; x.len()]);
            system.contact().obstacles.add_forces(shares.collect(), &mut pattern);
            pattern
        });
        Self {
            contact_area: contact_area(system, &touching_nodes),
            touching_nodes,
            attitude: Attitude::of(system, x),
            peak_stress: PeakStress::of(system, &stresses),
            stresses,
            peak_field: peak_field(system, x, lambda),
            contact_pattern,
        }
    }
}

/// The greatest of each electrode's drive over its narrowest gap.
pub fn peak_field(system: &System, x: &[f64], lambda: f64) -> f64 {
    let (load, space) = (&system.electrostatics, &*system.space);
    let (u, deepest) = (load.points.sample(x), under_lowest_node(Function { space, u: &x[..space.node_count()] }));
    let electrodes = load.facings.iter().zip(&*system.model.electrodes).zip(system.model.loads(lambda));
    let fields = electrodes.map(|((facing, electrode), load)| {
        let depths =
            facing.points().map(|(point, _)| u[point]).chain(electrode.holds(deepest.point).then_some(deepest.u));
        load.sqrt() / depths.map(|u| facing.gap(u)).fold(f64::INFINITY, f64::min).max(facing.contact_gap)
    });
    fields.fold(0.0, f64::max)
}

/// A state as it is reported, in the user's units of length.
pub struct ContactState {
    pub on_curve: CurvePoint,
    pub capacitances: Vec<f64>,
    pub touch: Touch,
    pub is_above: bool,
    pub point: [f64; 2],
    /// That of its `Attitude`.
    pub slope: f64,
    pub contact_area: f64,
    /// In units of the rigidity times the gap, over the square of the unit of length.
    pub contact_force: f64,
    pub stop_forces: Vec<f64>,
    pub restoring_force: Option<f64>,
    pub peak_stress: PeakStress,
    /// As a drive for each gap.
    pub peak_field: f64,
    /// Relative: the largest of those in the capacitance, in the force, and in the depth over the air gap.
    pub error: f64,
}

impl ContactState {
    /// With no error yet.
    pub fn of(reading: &Reading, details: &Details, drive: f64, (model, space, x): (&Model, &Space, &[f64])) -> Self {
        let (frame, area) = (model.plate.frame(), model.plate.frame().scale.powi(2));
        let restoring = details.contact_pattern.as_ref().and_then(|pattern| restoring_force(model, space, x, pattern));
        Self {
            on_curve: CurvePoint { drive, rise: details.attitude.rise, ..reading.on_curve }.restored(area),
            capacitances: reading.capacitances.iter().map(|capacitance| capacitance * area).collect(),
            touch: reading.touch,
            is_above: reading.is_above,
            point: frame.restore(reading.deepest),
            slope: details.attitude.slope,
            contact_area: details.contact_area * area,
            restoring_force: restoring.map(|force| force / area),
            peak_stress: details.peak_stress,
            peak_field: details.peak_field / area,
            contact_force: reading.contact_force / area,
            stop_forces: reading.stop_forces.iter().map(|force| force / area).collect(),
            error: 0.0,
        }
    }
}
