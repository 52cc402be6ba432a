//! The path's states in contact, in order of their capacitance. Where one branch ends and another begins, the load falls
//! between them, so the model jumps as the plate does.

use super::line::FALL;
use super::shape::{PathState, Shape, driven_capacitance, is_pulled_up, mass_norm};
use crate::analyses::ramp::{Hysteresis, Station};
use crate::linear::dense::difference;
use crate::system::System;

/// Of the way to the first touch. A simulator would not resolve a shorter step.
const LEAST_STEP: f64 = 0.004;
/// Of the capacitance's slope at rest. Where the plate only changes its shape, a step is shortened to keep so much, and
/// with it the force along the path.
const LEAST_SLOPE: f64 = 0.5;
/// Of the load at release: that in flight stays above this.
const ABOVE_RELEASE: f64 = 1.02;
/// Of the load at pull-in, for a plate that stays stuck at 0 V.
const STUCK: f64 = -0.05;

fn shape(system: &System, Station { space, state, reading, .. }: &Station, pull_in: f64) -> Shape {
    let state_on_path = PathState {
        load: if state.lambda > 0.0 { state.lambda } else { STUCK * pull_in },
        capacitances: reading.capacitances.clone(),
        depth: if is_pulled_up(system) { -reading.on_curve.rise } else { -reading.on_curve.u },
        touches: true,
        ..PathState::default()
    };
    Shape::new(system, system.space.interpolate_from(space, &[&state.x]).remove(0), state_on_path)
}

/// The `path` so far ends with its flight.
pub fn append(system: &System, path: &mut Vec<Shape>, found: &Hysteresis) {
    let capacitance = |shape: &Shape| driven_capacitance(system, &shape.state);
    let (loads, with_ends) = (found.landed.iter().map(|(station, _)| station.state.lambda), found.landed.iter());
    let (lowest, highest) = (loads.clone().fold(f64::INFINITY, f64::min), loads.fold(0.0, f64::max));
    let mut landed: Vec<(Shape, bool)> = with_ends
        .map(|(station, is_end)| {
            let is_needed = *is_end || [lowest, highest].contains(&station.state.lambda);
            (shape(system, station, found.pull_in), is_needed)
        })
        .collect();
    landed.sort_by(|a, b| capacitance(&a.0).total_cmp(&capacitance(&b.0)));
    if let Some(stuck) = landed.iter().find(|(shape, _)| shape.state.load < 0.0).map(|(shape, _)| capacitance(shape)) {
        // Adhesion keeps what the highest load has laid down. The states on the way there would let the plate go.
        landed.retain(|(shape, _)| shape.state.load == highest || capacitance(shape) >= stuck);
        landed.sort_by(|a, b| a.0.state.load.total_cmp(&b.0.state.load));
    }
    let Some((first, _)) = landed.first() else { return };

    let least_step = LEAST_STEP * path.iter().map(|shape| shape.state.step).sum::<f64>();
    let least_slope = LEAST_SLOPE * (capacitance(&path[1]) - capacitance(&path[0])) / path[1].state.step;
    let is_beyond = |shape: &mut Shape| capacitance(shape) + least_slope * least_step > capacitance(first);
    while path.pop_if(|last| last.state.is_in_flight && is_beyond(last)).is_some() {}
    for shape in path.iter_mut().filter(|shape| shape.state.is_in_flight) {
        shape.state.load = shape.state.load.max(ABOVE_RELEASE * lowest).min(FALL * found.pull_in);
    }

    for (mut next, is_needed) in landed {
        let last = &path[path.len() - 1];
        let gain = capacitance(&next) - capacitance(last);
        // The flight keeps its force to the end. Else a plate in a gas would creep over the last of its way.
        let slope = match last.state.touches {
            true => least_slope,
            false => least_slope.max((capacitance(last) - capacitance(&path[path.len() - 2])) / last.state.step),
        };
        let step = mass_norm(system, &difference(&next.u, &last.u)).min(gain / slope);
        if step < least_step && !is_needed && last.state.touches {
            continue;
        }
        // The meshes differ, so two close states may even come in the wrong order.
        let raised = (capacitance(last) + LEAST_SLOPE * least_slope * least_step) / capacitance(&next);
        next.state.capacitances.iter_mut().for_each(|own| *own *= raised.max(1.0));
        (next.state.step, next.state.is_in_flight) = (step.max(least_step), !last.state.touches);
        path.push(next);
    }
}
