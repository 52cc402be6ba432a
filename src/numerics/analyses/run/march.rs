//! One solve at one level: step, refine where a trough is about to sharpen, and stop at touchdown or at rest.

use super::domain::Domain;
use super::ending::{Ending, RestAhead, Trajectory};
use super::problem::Problem;
use super::stop_contact::{NearingStop, approached};
use super::troughs::{Descent, LastStep, least_gap, progress, time_to_stop};
use crate::adapt::{Level, Pass, indicator};
use crate::analyses::steady::settle;
use crate::fem::Function;
use crate::geometry::Support;
use crate::model::load_law::{FREE_RATE, clock};
use crate::model::widest_layer;
use crate::run::{Field, Moment, Monitor, SolveError, Work};
use crate::solve::Imex;
use crate::system::System;
use crate::terms::StopPoints;

/// A plate this slow is within about one part in 10⁸ of pull-in.
const LONGEST_RUN: f64 = 3000.0;
/// The stop is extrapolated to over at most this time, a tenth of the usual error.
const LANDING: f64 = 2e-7;
/// No step takes more than this share of the time left.
const LONGEST_STEP: f64 = 0.7;
/// Once the clock is within `LATE` times the level's error, the rest of the run need only be right to a part in a
/// thousand or so, and steps may take this share.
const LONGEST_LATE_STEP: f64 = 0.85;
const LATE: f64 = 1000.0;
/// The time left, over the time in which the motion grows by e. A rigid plate has ⅔, but a trough outruns the mean.
const WHOLE_PLATE_TIME: f64 = 0.15;
/// The solve that only serves the estimate is extrapolated over this many tolerances. A free edge can land
/// at a steady speed, against the clock, so it gets a tenth of that.
const ROUGH_LANDING: f64 = 3.0;
/// Of a level's error, for each step's solves. A plate that tips magnifies them.
const SOLVE_SHARE: f64 = 0.1;
/// A plate with real edges that lingers beyond the flat plate's time has an error of only second order in the step.
/// Its finer solves take at most this share, so that the estimate sees that error.
const LINGERING_STEP: f64 = 0.38;
/// However little time is left, u must be right to this share of the gap, for the places of the troughs.
const SHAPE_ERROR: f64 = 1e-3;

/// A speed below that of a plate that lingers for the longest run.
const STILL: f64 = 1e-8;

/// A gap, and how fast the clock ran down there in the last step.
#[derive(Clone, Copy)]
struct Approach {
    gap: f64,
    rate: f64,
}

impl Approach {
    fn to(self, gap: f64, step: f64) -> Self {
        Self { gap, rate: (clock(self.gap) - clock(gap)) / step }
    }
}

pub struct March<'a> {
    problem: &'a Problem<'a>,
    domain: &'a Domain,
    level: &'a Level,
    /// The stop is extrapolated to over at most this time.
    landing: f64,
    /// Of the usual step, once the plate lingers.
    caution: f64,
    stop_gap: f64,
    /// How many times as long as a flat one a plate may take, because it starts further away.
    head_start: f64,
    work: &'a mut Work,
    system: System,
    stepper: Imex,
    stop_points: StopPoints,
    /// As the last step left them.
    stops_ahead: Vec<NearingStop>,
    u: Vec<f64>,
    /// u at the start of the last step.
    before: Vec<f64>,
    time: f64,
    least: Approach,
    /// The same where the load acts, which sets the pace.
    loaded: Approach,
    /// At the start of each step.
    history: Vec<Moment>,
    snapshots: Vec<Field>,
}

impl<'a> March<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        domain: &'a Domain,
        pass: Pass,
        mut system: System,
        work: &'a mut Work,
    ) -> Result<Self, SolveError> {
        let rest = if problem.model.may_rest_bent() { settle(&mut system, 0.0)? } else { None };
        let space = system.space.clone();
        let (u, stop_gap) = (rest.unwrap_or_else(|| vec![0.0; space.node_count()]), problem.model.stop_gap());
        let start = Approach { gap: least_gap(Function { space: &space, u: &u }, stop_gap), rate: FREE_RATE };
        let rough_landing = if problem.model.plate.has(Support::Free) { ROUGH_LANDING / 10.0 } else { ROUGH_LANDING };
        let (before, history, snapshots) = (u.clone(), Vec::new(), Vec::new());
        Ok(Self {
            stop_gap,
            head_start: clock(1.0 + u.iter().copied().fold(0.0, f64::max)),
            problem,
            domain,
            level: pass.level,
            caution: if pass.index == 0 || problem.model.plate.has(Support::Navier) {
                1.0
            } else {
                (LINGERING_STEP / pass.level.step).min(1.0)
            },
            landing: if pass.index == 0 { rough_landing * problem.settings.tolerance } else { LANDING },
            work,
            stop_points: StopPoints::new(problem.model, &space),
            stops_ahead: Vec::new(),
            stepper: Imex::new(&system, problem.epsilon, needs_subspace(problem)),
            system,
            u,
            before,
            time: 0.0,
            least: start,
            loaded: start,
            history,
            snapshots,
        })
    }

    pub fn run(mut self, snapshot_times: &[f64], monitor: Monitor) -> Result<Trajectory, SolveError> {
        let mut next_look_for_rest = 0.0;
        let ending = loop {
            if monitor(progress(self.least.gap, self.stop_gap)).is_break() {
                return Err(SolveError::Cancelled);
            }
            self.refine(self.wanted_step())?;
            let step = self.step()?;
            let stop = self.has_landed().then(|| {
                LastStep {
                    space: &self.system.space,
                    u: [&self.before, &self.u],
                    times: [self.time - step, self.time],
                    stop_gap: self.stop_gap,
                }
                .stop(|time| Descent::recorded(&self.history, time, self.stop_gap))
            });
            self.take_snapshots(snapshot_times, self.time - step, stop.as_ref().map_or(self.time, |stop| stop.time));
            if let Some(stop) = stop {
                self.u.clone_from(&stop.u);
                self.record(stop.time, self.stop_gap);
                break Ending::Touchdown(stop);
            }
            if let Some(first) = self.stops_ahead.first().filter(|first| first.time_left < LANDING) {
                let time = self.time + first.time_left;
                self.record(time, self.least.gap);
                break Ending::OnStops { time, u: self.u, stops: self.stops_ahead };
            }
            if self.loaded.rate < FREE_RATE / 6.0 && self.time >= next_look_for_rest {
                next_look_for_rest = 2.0 * self.time;
                if let Some(rest) = self.rest_ahead(&snapshot_times[self.snapshots.len()..]) {
                    break Ending::Rest(rest);
                }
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

    /// Only a plate whose time has a unit is given a capacitance, which costs a little.
    fn record(&mut self, time: f64, gap: f64) {
        let of_part = || self.problem.capacitance(&self.system, &self.u);
        let capacitance = if self.problem.keeps_history() { of_part() * self.domain.copies() as f64 } else { 0.0 };
        self.history.push(Moment { time, gap, capacitance });
    }

    /// The error of a step goes as the time left times the fifth power of the share that it takes, so
    /// the share can grow towards the end. At the start the boundary layer is as young as the run.
    fn wanted_step(&self) -> f64 {
        let Approach { gap, rate } = self.loaded;
        // At a wide gap, a low rate means that bending nearly balances the load; both still act at full speed.
        let pointwise = clock(gap) / (FREE_RATE * (2.0 * gap).clamp(0.2, 1.0));
        // A stiff plate spreads the load of its lowest part over the whole, and so changes more slowly.
        let as_a_whole = WHOLE_PLATE_TIME / self.stepper.growth_rate;
        let left = pointwise.max(as_a_whole).min(clock(gap) / rate.max(0.0));
        let longest =
            if clock(self.least.gap) < LATE * self.level.typical_error { LONGEST_LATE_STEP } else { LONGEST_STEP };
        let share = (self.level.step * gap.powf(-0.5)).min(longest);
        let share = if self.time > 1.0 / FREE_RATE { share * self.caution } else { share };
        // A part of the plate that has no load of its own may land first.
        let landing = longest * clock(self.least.gap) / self.least.rate.abs();
        let step = (share * left.min(0.1 + 2.0 * self.time)).min(landing);
        let to_stop = time_to_stop(self.least.gap, self.least.rate, self.stop_gap);
        let to_stop = self.stops_ahead.first().map_or(to_stop, |first| first.time_left.min(to_stop.abs()));
        match self.stepper.prepared_step(&self.system) {
            _ if (0.0..1.1 * step).contains(&to_stop) => to_stop,
            Some(prepared) if (0.7 * step..1.1 * step).contains(&prepared) => prepared,
            _ => step,
        }
    }

    /// Takes one step, shorter than wanted if the gap closes too fast, and returns its length.
    fn step(&mut self) -> Result<f64, SolveError> {
        if self.time > LONGEST_RUN * self.head_start {
            return Err(self.diverged("the load is too close to pull-in to tell touchdown from rest"));
        }
        self.before.clone_from(&self.u);
        self.record(self.time, self.least.gap);
        let (mut step, allowed) = (self.wanted_step(), self.allowed_error());
        for _ in 0..20 {
            self.work.steps += 1;
            let met = self.stepper.advance(&mut self.system, &self.before, &mut self.u, step, allowed);
            let gap = least_gap(Function { space: &self.system.space, u: &self.u }, self.stop_gap);
            if met > 0.3 * self.loaded.gap && gap > 0.45 * self.least.gap {
                let overshoot = -time_to_stop(gap, self.least.to(gap, step).rate, self.stop_gap);
                // At a dielectric the gap is still wide, so the clock is not yet linear enough to read back from.
                if self.problem.model.floor > 0.0 && gap < self.stop_gap && overshoot > self.level.typical_error {
                    step -= (1.1 * overshoot).min(0.9 * step);
                    continue;
                }
                let velocity: Vec<f64> =
                    self.u.iter().zip(&self.before).map(|(u, before)| (u - before) / step).collect();
                self.stops_ahead = approached(&self.stop_points, &self.u, &velocity);
                if let Some(first) = self.stops_ahead.first().filter(|first| first.time_left < -LANDING) {
                    step += (1.1 * first.time_left).max(-0.9 * step);
                    continue;
                }
                let loaded_gap = if self.problem.model.is_loaded_everywhere() { gap } else { met.max(gap) };
                (self.least, self.loaded) = (self.least.to(gap, step), self.loaded.to(loaded_gap, step));
                self.time += step;
                return Ok(step);
            }
            step /= 2.0;
        }
        Err(self.diverged("no step is short enough"))
    }

    /// In u, for the solves of one step. An error costs the time that the plate takes to move that far.
    fn allowed_error(&self) -> f64 {
        let gap = self.least.gap;
        (SOLVE_SHARE * self.level.typical_error / (gap * gap)).min(SHAPE_ERROR * gap)
    }

    fn has_landed(&self) -> bool {
        let Approach { gap, rate } = self.least;
        gap <= self.stop_gap || (rate > 0.0 && time_to_stop(gap, rate, self.stop_gap) < self.landing)
    }

    fn diverged(&self, reason: &'static str) -> SolveError {
        SolveError::Diverged { time: self.time, reason }
    }

    /// Halves elements until they can hold the field that is expected after the next `step`.
    fn refine(&mut self, step: f64) -> Result<(), SolveError> {
        let (fall, limits) =
            (step * self.least.rate.max(0.0), [self.domain.copies(), self.problem.settings.max_triangles]);
        let mark = |space: &_, u: &[&mut Vec<f64>]| indicator::too_rough(space, u[0], self.least.gap, fall, self.level);
        if let Some(space) = indicator::refined_until(&self.system.space, &mut [&mut self.u], limits, mark)? {
            self.stop_points = StopPoints::new(self.problem.model, &space);
            self.system.refine(space);
            self.stepper = self.stepper.refined(&self.system);
        }
        Ok(())
    }

    /// Each is a step of its own from the start of the last one, so that the run itself is not changed.
    fn take_snapshots(&mut self, times: &[f64], start: f64, end: f64) {
        let allowed = self.allowed_error();
        for &time in times[self.snapshots.len()..].iter().take_while(|&&time| time <= end) {
            let mut u = self.before.clone();
            if time > start {
                self.stepper.advance(&mut self.system, &self.before, &mut u, time - start, allowed);
            }
            self.snapshots.push(self.domain.field(&self.system.space, &u, time));
        }
    }

    /// Whether a buckled plate has come to rest on its other side, which is on another branch.
    fn has_snapped_through(&self) -> bool {
        let step = self.time - self.history[self.history.len() - 1].time;
        let is_still = |(u, before): (&f64, &f64)| (u - before).abs() < STILL * step;
        self.problem.model.stretches && self.u.iter().zip(&self.before).all(is_still)
    }

    /// The steady state, if there is one and no snapshot still to come would differ from it.
    fn rest_ahead(&mut self, snapshot_times: &[f64]) -> Option<Vec<f64>> {
        let on_the_branch = settle(&mut self.system, self.problem.epsilon.powi(-2));
        let rest = on_the_branch.ok().flatten().or_else(|| self.has_snapped_through().then(|| self.u.clone()))?;
        let ahead = RestAhead { rest: &rest, now: &self.u, tolerance: self.problem.settings.tolerance };
        self.snapshots
            .extend(ahead.snapshots(snapshot_times, |time| self.domain.field(&self.system.space, &rest, time))?);
        Some(rest)
    }
}

/// Free edges need one against rounding. Other real edges gain by one if the plate bends as a whole.
fn needs_subspace(problem: &Problem) -> bool {
    let bends_as_a_whole = problem.layer_width() >= widest_layer(&problem.model.plate);
    problem.model.plate.has(Support::Free) || (bends_as_a_whole && !problem.model.plate.has(Support::Navier))
}
