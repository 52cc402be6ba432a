//! What is read off a state that may be in contact. All is on the normalised plate.

use super::attitude::Attitude;
use crate::fem::{Function, under_lowest_node};
use crate::geometry::{Frame, Point};
use crate::mesh::signed_area;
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
    /// The least u.
    pub u: f64,
    /// As the area of parallel plates at the first gap.
    pub capacitance: f64,
}

impl CurvePoint {
    /// In the user's units, where the normalised plate's unit of `area` is this.
    pub fn restored(self, area: f64) -> Self {
        Self { drive: self.drive / area, u: self.u, capacitance: self.capacitance * area }
    }
}

#[derive(Clone)]
pub struct Reading {
    pub on_curve: CurvePoint,
    /// Each electrode's.
    pub capacitances: Vec<f64>,
    pub deepest: Point,
    pub attitude: Attitude,
    pub touch: Touch,
    /// Whether it touches an electrode above, and nothing as low below.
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
        let capacitances = system.electrostatics.capacitances_at(x);
        Self {
            on_curve: CurvePoint { drive: lambda.sqrt(), u, capacitance: capacitances.iter().sum() },
            capacitances,
            deepest: deepest.point,
            attitude: Attitude::of(system, x),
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
pub fn contact_area(system: &System, touches: &[bool]) -> f64 {
    let space = &*system.space;
    let of_element = |element: usize| {
        let count = space.nodes_of(element).iter().filter(|&&node| touches[node as usize]).count();
        signed_area(space.mesh.corners(element)) * count as f64 / space.reference.node_count() as f64
    };
    (0..space.element_count()).map(of_element).sum()
}

/// A state as it is reported, in the user's units of length.
pub struct ContactState {
    pub on_curve: CurvePoint,
    pub capacitances: Vec<f64>,
    pub touch: Touch,
    pub is_above: bool,
    pub point: [f64; 2],
    pub attitude: Attitude,
    pub contact_area: f64,
    /// In units of the rigidity times the gap, over the square of the unit of length.
    pub contact_force: f64,
    pub stop_forces: Vec<f64>,
    /// Relative: the largest of those in the capacitance, in the force, and in the depth over the air gap.
    pub error: f64,
}

impl ContactState {
    /// With no error yet.
    pub fn of(reading: &Reading, drive: f64, contact_area: f64, frame: &Frame) -> Self {
        let area = frame.scale.powi(2);
        Self {
            on_curve: CurvePoint { drive, ..reading.on_curve }.restored(area),
            capacitances: reading.capacitances.iter().map(|capacitance| capacitance * area).collect(),
            touch: reading.touch,
            is_above: reading.is_above,
            point: frame.restore(reading.deepest),
            attitude: reading.attitude,
            contact_area: contact_area * area,
            contact_force: reading.contact_force / area,
            stop_forces: reading.stop_forces.iter().map(|force| force / area).collect(),
            error: 0.0,
        }
    }
}
