//! Where the plate has no stable states, the path goes straight on: from pull-in to the first touch, and from rest away
//! from the electrodes. The load on it is the one whose force balances the plate's along that line.

use super::shape::{PathState, Shape, is_pulled_up};
use crate::fem::{Function, under_lowest_node};
use crate::linear::dense::{add_multiple, difference, dot};
use crate::system::System;
use crate::terms::Obstacles;

/// Of the way from pull-in to the first touch. The load rises fastest at its end.
const FLIGHT: [f64; 8] = [0.15, 0.33, 0.52, 0.68, 0.81, 0.9, 0.96, 1.0];
/// In steps. A shorter flight is left out.
const LEAST_FLIGHT: f64 = 0.1;
/// Of the way from rest to the first touch, on the other side.
const RETREAT: [f64; 5] = [0.1, 0.3, 0.6, 1.0, 1.6];
/// Nothing beyond pull-in is stable, so there the load falls by at least this factor from state to state.
pub const FALL: f64 = 0.998;

pub struct Line {
    start: Vec<f64>,
    step: Vec<f64>,
    /// In steps, to the first obstacle.
    room: f64,
}

/// From a whole vector.
pub fn shape(system: &System, x: &[f64], load: f64) -> Shape {
    let u = &x[..system.space.node_count()];
    let depth = match is_pulled_up(system) {
        true => -u.iter().copied().fold(0.0, f64::max),
        false => -under_lowest_node(Function { space: &system.space, u }).u.max(system.model.floor - 1.0),
    };
    let state =
        PathState { load, capacitances: system.electrostatics.capacitances_at(x), depth, ..PathState::default() };
    Shape::new(system, u.to_vec(), state)
}

impl Line {
    /// It goes on from the `last` state as it came from that `before`.
    pub fn through(before: &[f64], last: &[f64], obstacles: &Obstacles) -> Self {
        let step = difference(last, before);
        let closing =
            obstacles.clearances(last).into_iter().zip(obstacles.openings(&step)).filter(|(_, rate)| *rate < 0.0);
        let room = closing.map(|(clearance, rate)| clearance.max(0.0) / -rate).fold(f64::INFINITY, f64::min);
        Self { start: last.to_vec(), step, room }
    }

    fn at(&self, system: &mut System, steps: f64) -> Shape {
        let mut x = self.start.clone();
        add_multiple(&mut x, steps, &self.step);
        let balance = system.evaluate(&x);
        let mut found = shape(system, &x, dot(&balance.gradient, &self.step) / dot(&balance.load, &self.step));
        found.state.touches = steps >= self.room;
        found
    }

    /// Its first state, one step on, is that of pull-in.
    pub fn flight(&self, system: &mut System, pull_in: f64) -> Vec<Shape> {
        let has_flight = self.room > 1.0 + LEAST_FLIGHT;
        let mut shapes = vec![self.at(system, if has_flight { 1.0 } else { self.room.max(LEAST_FLIGHT) })];
        shapes[0].state.load = pull_in;
        for share in FLIGHT.into_iter().filter(|_| has_flight) {
            let mut next = self.at(system, self.room - (1.0 - share) * (self.room - 1.0));
            next.state.load = next.state.load.min(FALL * shapes[shapes.len() - 1].state.load);
            next.state.is_in_flight = true;
            shapes.push(next);
        }
        shapes
    }

    /// The first touch is `reach` steps the other way. It ends early where the plate would snap through.
    pub fn retreat(&self, system: &mut System, reach: f64) -> Vec<Shape> {
        let mut shapes: Vec<Shape> = Vec::new();
        for share in RETREAT {
            let next = self.at(system, (share * reach).min(self.room));
            match shapes.last() {
                Some(last) if last.state.touches || next.state.load >= last.state.load => break,
                _ => shapes.push(next),
            }
        }
        shapes
    }
}
