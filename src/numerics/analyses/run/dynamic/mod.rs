//! One solve at one level, for a plate with mass or a squeeze film. Each step's own error sets the next one's length.

mod settling;
mod swings;

use super::ending::{Ending, LandingAbove, Trajectory};
use super::problem::Problem;
use super::stop_contact::approached;
use super::troughs::{Descent, FinalState, least_gap, progress};
use crate::adapt::{Level, indicator};
use crate::analyses::rough::RoughPlate;
use crate::analyses::steady::settle;
use crate::fem::{Function, Sampler, deepest};
use crate::linear::dense::{add_multiple, distance, least};
use crate::run::{Field, Moment, Monitor, SolveError, Work, report};
use crate::solve::{Dynamics, MovingState, Span, Step};
use crate::system::System;
use crate::terms::StopPoints;
use swings::Swings;

/// The estimate of a step's error is of lower order than the step, so it may be this many times the level's.
const ESTIMATE_LENIENCE: f64 = 3.0;
/// However little time is left, u must be right to this share of the gap, for the places of the troughs.
const SHAPE_ERROR: f64 = 5e-3;
/// A length that should change by no more than this stays, and so can its factor.
const STEADY: std::ops::Range<f64> = 0.85..1.3;
const FIRST_STEP: f64 = 0.01;
/// In gaps. A smaller motion is held to an error in proportion to it, or the steps would damp its swings out.
const SMALL_MOTION: f64 = 0.05;
/// A motion below this is lost in the error of the shape at rest, so its swings are not followed.
const LEAST_MOTION: f64 = 1e-5;
/// A film alone cannot stop a plate from squeezing it at once, or from snapping at the end. So such a plate gets a
/// trace of damping, under which it would fall in this time. A landing within `INSTANT` is that trace's doing.
const TRACE_OF_DAMPING: f64 = 1e-9;
const INSTANT: f64 = 1e-6;
/// The share of a node's gap that one step may close.
const MOST_CLOSED: f64 = 0.5;
const TOO_SOFT: &str = "the film alone is too soft to slow the plate: add a `density`";
/// Until the gap has closed by this share, the pressure's thin layers at the edges do not matter.
const FIRST_CLOSING: f64 = 0.02;
const MAX_STEPS: usize = 20_000;
const MAX_RETRIES: i32 = 12;
/// Bisections of the last step, for the moment of contact.
const HALVINGS: i32 = 18;

pub struct DynamicMarch<'a> {
    problem: &'a Problem<'a>,
    level: &'a Level,
    work: &'a mut Work,
    system: System,
    dynamics: Dynamics,
    stop_points: StopPoints,
    state: MovingState,
    /// u before the voltage.
    start: Vec<f64>,
    /// Roughly how far the voltage moves the plate, in gaps.
    reach: f64,
    time: f64,
    next_step: f64,
    /// The length that the last step should have had.
    last_ideal: Option<f64>,
    history: Vec<Moment>,
    snapshots: Vec<Field>,
    /// The steady state, once it has been looked for on this mesh.
    rest: Option<Option<Vec<f64>>>,
    /// When the plate was deepest, and its shape then.
    deepest: (Moment, Vec<f64>),
}

impl<'a> DynamicMarch<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        level: &'a Level,
        mut system: System,
        work: &'a mut Work,
    ) -> Result<Self, SolveError> {
        let (model, lambda, flat) = (problem.model, problem.epsilon.powi(-2), vec![0.0; system.space.node_count()]);
        let rest = if model.may_rest_bent() { settle(&mut system, 0.0)? } else { None };
        let start = rest.unwrap_or_else(|| flat.clone());
        let reach = reach(problem, &mut system, &start);
        let mut x = start.clone();
        x.resize(system.size(), 0.0);
        let mut motion = model.motion.scaled(model.motion.time_unit(lambda).unwrap_or(1.0));
        if model.motion.time_unit(lambda).is_none() {
            motion.damping = lambda;
        } else if has_film_alone(problem) {
            motion.damping = TRACE_OF_DAMPING * lambda;
        }
        let pressure = if motion.gas.is_some() { flat.clone() } else { Vec::new() };
        let first = moment(problem, &system, &start, 0.0);
        Ok(Self {
            problem,
            level,
            work,
            stop_points: StopPoints::new(model, &system.space),
            dynamics: Dynamics::new(&system, motion),
            system,
            state: MovingState { velocity: vec![0.0; x.len()], x, pressure },
            deepest: (first, start.clone()),
            start,
            reach,
            time: 0.0,
            next_step: FIRST_STEP * smallness(reach),
            last_ideal: None,
            history: vec![first],
            snapshots: Vec::new(),
            rest: None,
        })
    }

    pub fn run(mut self, snapshot_times: &[f64], monitor: Monitor) -> Result<Trajectory, SolveError> {
        let mut swings = Swings::from(self.history[0].capacitance);
        let ending = loop {
            report(monitor, progress(self.deepest.0.gap, self.problem.model.stop_gap()))?;
            if self.history.len() > MAX_STEPS {
                return Err(
                    self.diverged("the plate neither lands nor settles: give a `duration`, or earlier snapshots")
                );
            }
            self.refine()?;
            let step = self.step()?;
            let contact = self.contact_within(&step);
            let end = self.time + step.length * contact.unwrap_or(1.0);
            for &time in snapshot_times[self.snapshots.len()..].iter().take_while(|&&time| time <= end * (1.0 + 1e-12))
            {
                let u = step.u_at((time - self.time) / step.length);
                self.snapshots.push(self.system.space.field(self.problem.model.plate.frame(), &u, time));
            }
            if let Some(share) = contact {
                if has_film_alone(self.problem) && end < INSTANT {
                    return Err(self.diverged(TOO_SOFT));
                }
                break self.landing(&step, share);
            }
            self.record(&step, 0.5);
            self.record(&step, 1.0);
            (self.time, self.state) = (end, step.end);
            swings.add(self.history[self.history.len() - 1].capacitance);
            if let Some(ending) = self.without_landing(swings.rebounds, self.snapshots.len() == snapshot_times.len()) {
                break ending;
            }
        };
        self.work.factorisations += self.system.factorisations;
        Ok(Trajectory {
            space: self.system.space,
            ending,
            time: self.time,
            snapshots: self.snapshots,
            history: self.history,
        })
    }

    fn u(&self) -> &[f64] {
        &self.state.x[..self.system.space.node_count()]
    }

    fn gap(&self) -> f64 {
        self.history[self.history.len() - 1].gap
    }

    fn loaded_gap(&self) -> f64 {
        let load = &self.system.electrostatics;
        let overhead =
            self.problem.model.has_electrode_above().then(|| load.least_gap_from(0, &load.points.sample(self.u())));
        overhead.unwrap_or(self.gap())
    }

    fn diverged(&self, reason: &'static str) -> SolveError {
        SolveError::Diverged { time: self.time, reason }
    }

    fn record(&mut self, step: &Step, share: f64) {
        let u = step.u_at(share);
        let now = moment(self.problem, &self.system, &u, self.time + share * step.length);
        self.history.push(now);
        if now.gap < self.deepest.0.gap {
            self.deepest = (now, u);
        }
    }

    /// A film stiffens as the air closes, and the load only as the gap between the conductors does.
    fn longest_step(&self) -> f64 {
        let closed = if self.dynamics.film().is_some() { self.problem.model.floor } else { 0.0 };
        let closing = self.u().iter().zip(&self.state.velocity).map(|(u, velocity)| -velocity / (1.0 + u - closed));
        let left = self.problem.settings.duration.unwrap_or(f64::INFINITY) - self.time;
        self.next_step.min(MOST_CLOSED / closing.fold(f64::MIN_POSITIVE, f64::max)).min(left)
    }

    /// The error at each node.
    fn allowed(&self) -> Vec<f64> {
        let floor = self.problem.model.floor;
        let usual = ESTIMATE_LENIENCE * self.level.typical_error * (1.0 - floor) * smallness(self.reach);
        self.u().iter().map(|u| usual.min(SHAPE_ERROR * (1.0 + u - floor))).collect()
    }

    fn step(&mut self) -> Result<Step, SolveError> {
        let (mut length, gap, allowed) = (self.longest_step(), self.loaded_gap(), self.allowed());
        for retry in 1..=MAX_RETRIES {
            self.work.steps += 1;
            let span = Span { length, drives: [self.problem.epsilon.recip(); 2], is_mechanical: false };
            let step = self.dynamics.step(&mut self.system, &self.state, span, &allowed, gap);
            let growth = step.as_ref().map_or(0.4, |step| (0.85 * step.error.powf(-0.25)).clamp(0.2, 3.0));
            if let Some(step) = step.filter(|step| step.error <= 1.0) {
                // Gustafsson's rule: a length that has had to fall will go on falling.
                let trend = self
                    .last_ideal
                    .replace(length * growth)
                    .map_or(1.0, |last| (length * growth / last).clamp(0.5, 1.0));
                let growth = growth * if retry > 1 || trend < STEADY.start { trend } else { 1.0 };
                self.next_step = if STEADY.contains(&growth) { length } else { length * growth };
                return Ok(step);
            }
            // The error of a step over a far faster motion does not fall until the step is as short as that.
            length *= growth.min(0.5f64.powi(retry - 1));
        }
        Err(self.diverged(if has_film_alone(self.problem) { TOO_SOFT } else { "no step is short enough" }))
    }

    /// Above the substrate, above the stops, and below any electrode above.
    fn clearances(&self, u: &[f64]) -> [f64; 3] {
        let overhead = self.system.electrostatics.nearest_above(u).map_or(f64::INFINITY, |(_, clearance)| clearance);
        let stop_gap = self.problem.model.stop_gap();
        [
            least_gap(Function { space: &self.system.space, u }, stop_gap) - stop_gap,
            self.stop_points.least_clearance(u),
            overhead,
        ]
    }

    /// The share of the step at which the plate first touches anything.
    fn contact_within(&self, step: &Step) -> Option<f64> {
        let touches = |share: f64| self.clearances(&step.u_at(share)).iter().any(|clearance| *clearance <= 0.0);
        let (mut before, mut after) = (0.0, [0.5, 1.0].into_iter().find(|&share| touches(share))?);
        for _ in 0..HALVINGS {
            let middle = f64::midpoint(before, after);
            *if touches(middle) { &mut after } else { &mut before } = middle;
        }
        Some(after)
    }

    fn landing(&mut self, step: &Step, share: f64) -> Ending {
        // Lags are read off the leader's own descent, so that is recorded closely.
        [0.5, 0.75, 0.9, 0.97, 1.0].into_iter().for_each(|part| self.record(step, part * share));
        let (u, velocity) = (step.u_at(share), step.velocity_at(share));
        self.time += share * step.length;
        let ([above_substrate, above_stops, _], time) = (self.clearances(&u), self.time);
        let (load, space) = (&self.system.electrostatics, &*self.system.space);
        if let Some((point, _)) = load.nearest_above(&u).filter(|(_, left)| *left < above_substrate.min(above_stops)) {
            let place = load.points.place_of(point);
            let speed = Function { space, u: &velocity }.value(place);
            return Ending::Above(LandingAbove { time, u, place: space.position(place), speed });
        }
        let stops = approached(&self.stop_points, &u, &velocity);
        if above_stops < above_substrate && !stops.is_empty() {
            return Ending::OnStops { time, u, stops };
        }
        let place = deepest(Function { space: &self.system.space, u: &u }).place;
        let speed = -Function { space: &self.system.space, u: &velocity }.value(place);
        let has_snapped = has_film_alone(self.problem) && speed > 1.0 / INSTANT;
        let speed = if has_snapped { f64::INFINITY } else { speed };
        let descent = Descent::recorded(&self.history[..self.history.len() - 1], time, self.problem.model.stop_gap());
        Ending::Touchdown(FinalState { time, u, descent, speed })
    }

    /// Halves elements until they can hold the field that is expected after the next step.
    fn refine(&mut self) -> Result<(), SolveError> {
        let (mut u, mut velocity) = (self.u().to_vec(), self.state.velocity[..self.u().len()].to_vec());
        let mut ahead = u.clone();
        add_multiple(&mut ahead, self.longest_step(), &velocity);
        let (gap, coarse) = (1.0 + least(&ahead).min(0.0), self.system.space.clone());
        let has_closed = self.gap() < (1.0 - FIRST_CLOSING) * self.history[0].gap;
        let pressure = if has_closed { self.state.pressure.as_slice() } else { &[] };
        let mut for_the_film = indicator::too_rough_for_the_film(&coarse, pressure, self.level);
        let mark = |space: &_, carried: &[&mut Vec<f64>]| {
            [std::mem::take(&mut for_the_film), indicator::too_rough(space, carried[0], gap, 0.0, self.level)].concat()
        };
        let carried = &mut [&mut ahead, &mut u, &mut velocity, &mut self.start, &mut self.deepest.1];
        let limits = [1, self.problem.settings.max_triangles];
        let Some(space) = indicator::refined_until(&coarse, carried, limits, mark)? else { return Ok(()) };

        if !self.state.pressure.is_empty() {
            let at_nodes = Sampler::new(&coarse, space.positions.iter().copied());
            self.state.pressure = at_nodes.values(&self.state.pressure).collect();
        }
        self.stop_points = StopPoints::new(self.problem.model, &space);
        self.system.refine(space);
        self.dynamics = Dynamics::new(&self.system, self.dynamics.motion);
        u.resize(self.system.size(), 0.0);
        velocity.resize(self.system.size(), 0.0);
        (self.state.x, self.state.velocity, self.rest) = (u, velocity, None);
        Ok(())
    }
}

/// A whole gap if it cannot be told.
fn reach(problem: &Problem, system: &mut System, start: &[f64]) -> f64 {
    let (model, lambda) = (problem.model, problem.epsilon.powi(-2));
    // A bent plate may be far stiffer than the flat one.
    if model.may_rest_bent() {
        return settle(system, lambda).ok().flatten().map_or(1.0, |rest| distance(&rest, start));
    }
    RoughPlate::new(model, problem.settings.max_triangles).map_or(1.0, |rough| lambda * rough.compliance)
}

/// 1 for any motion that is not small.
fn smallness(reach: f64) -> f64 {
    reach.clamp(LEAST_MOTION, SMALL_MOTION) / SMALL_MOTION
}

fn has_film_alone(problem: &Problem) -> bool {
    problem.model.motion.has_film_alone()
}

fn moment(problem: &Problem, system: &System, u: &[f64], time: f64) -> Moment {
    let gap = least_gap(Function { space: &system.space, u }, problem.model.stop_gap());
    Moment { time, gap, capacitance: problem.capacitance(system, u) }
}
