//! The plate's path through its own steady states, on which a circuit model moves.
//!
//! Each state has the load λ(s) that holds it, at the distance s along the path. With s measured by the mass,
//! s″ = (λ - λ(s)) C′(s). So every steady state, pull-in and release are those of the plate, however it zips.

mod film;
mod landed;
mod line;
mod shape;

use super::ramp::{Hysteresis, Progress};
use super::rough::with_working_tension;
use crate::adapt::Simplified;
use crate::fem::Space;
use crate::linear::dense::{difference, dot};
use crate::model::Model;
use crate::run::{Monitor, Settings, SolveError, Work};
use crate::solve::Eigenproblem;
use crate::system::System;
use line::Line;
pub use shape::PathState;
use shape::{Shape, driven_capacitance, mass_norm};

/// Teeth may go that move the voltage by this much.
const SMOOTHING: f64 = 2e-3;
/// Of the first mode. Its frequency has about the square of this as its error.
const RESIDUAL: f64 = 0.03;
/// Of the load at pull-in. Beyond it the frequency hangs on the least error, so the last mass is kept.
const LAST_TUNED: f64 = 0.9;
/// The most by which the first mode may lengthen a step. A mode that asks for more is not the one that the load drives.
const MOST_TUNING: f64 = 1.6;

pub struct Path {
    /// From rest.
    pub ahead: Vec<PathState>,
    /// Away from the electrodes, without the state at rest.
    pub behind: Vec<PathState>,
    /// The drive at which the plate meets a bare electrode. The path ends short of that, or with its flight.
    pub short_circuit: Option<f64>,
    /// Of the uniform damping, over the mass.
    pub damping: f64,
    pub work: Work,
}

/// The `model` has a mass and no bias. `highest` is a drive on the normalised plate.
pub fn path(model: &Model, highest: f64, settings: &Settings, monitor: Monitor) -> Result<Path, SolveError> {
    let simplified = Simplified::of(model, SMOOTHING, settings.max_triangles);
    with_working_tension(&simplified.model, settings.max_triangles, |model| {
        let progress = &mut Progress::new(monitor);
        let found = Hysteresis::of(model, highest, settings, progress)?;
        let [.., before, last] = &found.free[..] else {
            return Err(SolveError::NoCircuit { reason: "the plate jumps at the least voltage" });
        };
        let system = &mut System::new(model, Space::clone(&last.space));
        let obstacles = &found.free_path.meshed.plate.system.contact().obstacles;
        let free = found.free.iter().map(|station| line::shape(system, &station.state.x, station.state.lambda));
        let mut ahead: Vec<Shape> = free.collect();
        ahead.extend(Line::through(&before.state.x, &last.state.x, obstacles).flight(system, found.pull_in));
        measure_steps(system, &mut ahead);
        let states: Vec<&[f64]> = found.free.iter().map(|station| &station.state.x[..]).collect();
        let (tuning, rate) = tune_to_first_mode(system, &states, &mut ahead, found.pull_in, progress)?;

        let reach = ahead.iter().map(|shape| shape.state.step).sum::<f64>() / ahead[1].state.step;
        let mut behind = vec![ahead[0].clone()];
        behind.extend(Line::through(states[1], states[0], obstacles).retreat(system, reach));
        measure_steps(system, &mut behind);
        behind.iter_mut().for_each(|shape| shape.state.step *= tuning);
        landed::append(system, &mut ahead, &found);

        let uniform = difference(&ahead[1].u, &ahead[0].u);
        let damping = dot(&system.resistance(0.0, model.motion.damping).times(&uniform), &uniform);
        let damping = damping / mass_norm(system, &uniform).powi(2);
        let [ahead, behind] = [ahead, behind].map(|shapes| film::with_film(system, shapes, rate));
        Ok(Path {
            ahead,
            behind: behind[1..].to_vec(),
            short_circuit: found.short_circuit,
            damping,
            work: progress.work,
        })
    })
}

fn measure_steps(system: &System, shapes: &mut [Shape]) {
    for index in 1..shapes.len() {
        shapes[index].state.step = mass_norm(system, &difference(&shapes[index].u, &shapes[index - 1].u));
    }
}

/// A steady shape is stiffer for its mass than the first mode is. So each step is given the mass at which the model
/// rings as the plate does. It returns the factor on the first step, and the angular frequency there.
fn tune_to_first_mode(
    system: &mut System,
    states: &[&[f64]],
    shapes: &mut [Shape],
    pull_in: f64,
    progress: &mut Progress,
) -> Result<(f64, f64), SolveError> {
    let (mut factor, mut first) = (1.0, None);
    for index in 1..shapes.len() {
        let [from, to] = [&shapes[index - 1], &shapes[index]];
        if index < states.len() && to.state.load < LAST_TUNED * pull_in {
            let middle: Vec<f64> = states[index - 1].iter().zip(states[index]).map(|(a, b)| a.midpoint(*b)).collect();
            let (load, push) = (from.state.load.midpoint(to.state.load), system.mass(&difference(&to.u, &from.u)));
            system.force_on_stiffness(load, &middle);
            let problem = Eigenproblem {
                weight: &|system, shape| system.resistance(system.model.motion.mass, 0.0).times(shape),
                softening: &|system, shape| system.softening(load, 1.0, shape),
                wanted: 1,
                residual: RESIDUAL,
            };
            let gain = driven_capacitance(system, &to.state) - driven_capacitance(system, &from.state);
            let steady_rate = ((to.state.load - from.state.load) * gain).sqrt() / to.state.step;
            let modes = problem.solve(system, vec![push], &mut |_| progress.poll())?;
            factor = modes
                .first()
                .map(|mode| steady_rate * mode.value.sqrt())
                .filter(|own| *own < MOST_TUNING)
                .unwrap_or(factor);
            first.get_or_insert((factor, steady_rate / factor));
        }
        shapes[index].state.step *= factor;
    }
    first.ok_or(SolveError::NoCircuit { reason: "the plate jumps at the least voltage" })
}
