//! What is read off a stable state. All is on the normalised plate.

use super::energy::{Energy, Evaluated};
use crate::numerics::fem::{Function, under_lowest_node};
use crate::numerics::geometry::Point;

/// The lowest thing that the plate touches.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Touch {
    Nothing,
    Stops,
    Substrate,
    /// With no dielectric on it.
    BareElectrode,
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

#[derive(Clone)]
pub struct State {
    pub on_curve: CurvePoint,
    pub x: Vec<f64>,
    pub touch: Touch,
    pub deepest: Point,
}

impl Touch {
    pub fn of(at: &Evaluated, floors: &[f64], is_bare: bool) -> Self {
        let (nodes, stops) = at.touches.split_at(floors.len());
        // A bare electrode's floor lies a little above the substrate's.
        match floors.iter().zip(nodes).filter(|(_, touches)| **touches).map(|(floor, _)| *floor).reduce(f64::max) {
            Some(floor) if is_bare && floor > -1.0 => Self::BareElectrode,
            Some(_) => Self::Substrate,
            None if stops.contains(&true) => Self::Stops,
            None => Self::Nothing,
        }
    }
}

impl State {
    pub fn of(energy: &Energy, at: Evaluated, drive: f64) -> Self {
        let touch = Touch::of(&at, &energy.obstacles.floors, energy.floor == 0.0);
        let deepest = under_lowest_node(Function { space: energy.space, u: &at.x[..energy.space.node_count()] });
        let limited: Vec<f64> = at.samples.iter().map(|&u| energy.limited(u)).collect();
        let (u, capacitance) = (deepest.u.max(energy.floor - 1.0), energy.points.capacitance(&limited));
        Self { on_curve: CurvePoint { drive, u, capacitance }, x: at.x, touch, deepest: deepest.point }
    }
}

pub struct Reactions {
    pub total: f64,
    pub on_stops: Vec<f64>,
    /// That of the nodes that touch.
    pub area: f64,
    /// At each node.
    pub touches: Vec<bool>,
}

impl Reactions {
    pub fn of(energy: &Energy, x: &[f64], stop_count: usize) -> Self {
        let (obstacles, points) = (&energy.obstacles, &energy.obstacles.stop_points);
        let reactions = obstacles.reactions(&obstacles.clearances(x));
        let (at_nodes, at_stops) = reactions.split_at(obstacles.floors.len());
        let mut touches: Vec<bool> = at_nodes.iter().map(|reaction| *reaction > 0.0).collect();
        touches.resize(energy.space.node_count(), false);
        let mut on_stops = vec![0.0; stop_count];
        for (point, reaction) in at_stops.iter().enumerate().filter(|(_, reaction)| **reaction > 0.0) {
            on_stops[points.stops[point]] += reaction;
            let nodes = energy.space.nodes_of(points.sampler.elements[point]);
            let nearest = nodes.iter().zip(points.sampler.weights_of(point)).max_by(|a, b| a.1.total_cmp(b.1));
            nearest.iter().for_each(|(node, _)| touches[**node as usize] = true);
        }
        let area = obstacles.areas.iter().zip(&touches).map(|(area, &touches)| area * f64::from(touches)).sum();
        Self { total: reactions.iter().sum(), on_stops, area, touches }
    }
}
