//! What is read off a stable state. All is on the normalised plate.

use crate::fem::{Function, under_lowest_node};
use crate::geometry::Point;
use crate::mesh::signed_area;
use crate::solve::{State, WholePlate};

/// Of the gap at contact. Within a flat contact, a few points lift by no more than this.
const FLAT: f64 = 2e-3;

/// The lowest thing that the plate touches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Touch {
    Nothing,
    Stops,
    Substrate,
    /// With no dielectric on it.
    BareElectrode,
}

impl Touch {
    /// The obstacle at a point of contact.
    fn at(plate: &WholePlate, point: usize) -> Self {
        match point >= plate.contact().first_of_stops() {
            true => Self::Stops,
            // A bare electrode's floor lies a little above the substrate's.
            false if plate.system.model.floor == 0.0 && plate.contact().levels[point] > -1.0 => Self::BareElectrode,
            false => Self::Substrate,
        }
    }

    pub fn in_last_state(plate: &WholePlate) -> Self {
        let touching = plate.contact().reactions.iter().enumerate().filter(|(_, reaction)| **reaction > 0.0);
        touching.map(|(point, _)| Self::at(plate, point)).max().unwrap_or(Self::Nothing)
    }
}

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
    pub deepest: Point,
    pub touch: Touch,
    /// At each point of contact.
    pub reactions: Vec<f64>,
    pub stop_forces: Vec<f64>,
    /// It falls to zero where the plate loses its stability, leaves what it lies on, or meets something lower.
    pub room: f64,
}

impl Reading {
    /// The `plate` must have just been solved for this state.
    pub fn of(plate: &WholePlate, state: &State) -> Self {
        let (contact, model, space) = (plate.contact(), &plate.system.model, &*plate.system.space);
        let (clearances, reactions) = contact.near(&state.x);
        let (mut forces, mut least_clearances) = ([0.0; 4], [f64::INFINITY; 4]);
        for (point, (clearance, reaction)) in clearances.iter().zip(&reactions).enumerate() {
            let index = Touch::at(plate, point) as usize;
            (forces[index], least_clearances[index]) =
                (forces[index] + reaction, clearance.min(least_clearances[index]));
        }
        let touches = [Touch::BareElectrode, Touch::Substrate, Touch::Stops];
        let touch = touches.into_iter().find(|&touch| forces[touch as usize] > 0.0).unwrap_or(Touch::Nothing);

        let load = -state.lambda * plate.system.electrostatics.loads.forces.iter().sum::<f64>();
        let borne =
            if touch == Touch::Nothing { 1.0 } else { forces[touch as usize] / forces[touch as usize].max(load) };
        let below = least_clearances[touch as usize + 1..].iter().map(|clearance| clearance / (1.0 - model.floor));
        let mut stop_forces = vec![0.0; model.stops.len()];
        for (&stop, reaction) in contact.stop_points.stops.iter().zip(&reactions[contact.first_of_stops()..]) {
            stop_forces[stop] += reaction;
        }
        stop_forces.iter_mut().for_each(|force| *force = force.max(0.0));
        let deepest = under_lowest_node(Function { space, u: &state.x[..space.node_count()] });
        let u = if touch == Touch::Substrate { model.floor - 1.0 } else { deepest.u.max(model.floor - 1.0) };
        Self {
            on_curve: CurvePoint { drive: state.lambda.sqrt(), u, capacitance: state.capacitance },
            deepest: deepest.point,
            touch,
            reactions,
            stop_forces,
            room: below.fold(state.stability().min(borne), f64::min),
        }
    }

    pub fn contact_force(&self) -> f64 {
        self.reactions.iter().sum::<f64>().max(0.0)
    }

    /// For each node, whether the plate touches there.
    pub fn touching_nodes(&self, plate: &WholePlate, x: &[f64]) -> Vec<bool> {
        let (points, space, floor) = (&plate.contact().points, &*plate.system.space, plate.system.model.floor);
        let mut touches = vec![false; space.node_count()];
        for element in 0..space.element_count() {
            let nodes = || space.nodes_of(element).iter().map(|&node| node as usize);
            for point in points.all_in(element).filter(|&point| self.reactions[point] > 0.0) {
                let place = points.place_of(point);
                let nearest = nodes().zip(space.reference.basis.values(place.at)).max_by(|a, b| a.1.total_cmp(&b.1));
                nearest.iter().for_each(|(node, _)| touches[*node] = true);
            }
            if nodes().any(|node| touches[node]) {
                nodes().for_each(|node| touches[node] |= 1.0 + x[node] < (1.0 + FLAT) * floor);
            }
        }
        touches
    }
}

/// That of the nodes that touch.
pub fn contact_area(plate: &WholePlate, touches: &[bool]) -> f64 {
    let space = &*plate.system.space;
    let of_element = |element: usize| {
        let count = space.nodes_of(element).iter().filter(|&&node| touches[node as usize]).count();
        signed_area(space.mesh.corners(element)) * count as f64 / space.reference.node_count() as f64
    };
    (0..space.element_count()).map(of_element).sum()
}
