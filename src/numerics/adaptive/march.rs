//! One solve at one level: step, refine where a trough is about to sharpen, and stop at touchdown or at rest.

use super::level::Level;
use super::sizing::first_space;
use super::stepper::Stepper;
use crate::numerics::Problem;
use crate::numerics::ending::{Ending, Marched, RestAhead};
use crate::numerics::fem::{Probe, Space};
use crate::numerics::run::{Field, Monitor, STOP_GAP, SolveError, Work};
use crate::numerics::troughs::{Descent, LastStep, has_landed, least_gap, time_to_stop};

/// How fast the cube of the gap falls where the plate does not bend.
const FREE_RATE: f64 = 3.0;
/// A plate this slow is within about one part in 10⁸ of pull-in.
const LONGEST_RUN: f64 = 3000.0;
/// No step takes more than this share of the time left.
const LONGEST_STEP: f64 = 0.7;

pub struct March<'a> {
    problem: &'a Problem<'a>,
    level: &'a Level,
    work: &'a mut Work,
    space: Space,
    stepper: Stepper,
    u: Vec<f64>,
    /// u at the start of the last step.
    before: Vec<f64>,
    time: f64,
    gap: f64,
    /// How fast the cube of `gap` fell in the last step.
    rate: f64,
    /// The time and the gap at the start of each step.
    history: Vec<(f64, f64)>,
    snapshots: Vec<Field>,
}

impl<'a> March<'a> {
    pub fn new(problem: &'a Problem<'a>, level: &'a Level, work: &'a mut Work) -> Result<Self, SolveError> {
        let space = first_space(problem.plate, problem.layer_width(), level, problem.settings.max_triangles)?;
        let (stepper, u) = (Stepper::new(problem.plate, &space, problem.epsilon), vec![0.0; space.node_count()]);
        let (before, history, snapshots) = (u.clone(), Vec::new(), Vec::new());
        Ok(Self {
            problem,
            level,
            work,
            space,
            stepper,
            u,
            before,
            time: 0.0,
            gap: 1.0,
            rate: FREE_RATE,
            history,
            snapshots,
        })
    }

    pub fn run(mut self, snapshot_times: &[f64], monitor: Monitor) -> Result<Marched, SolveError> {
        let mut next_look_for_rest = 0.0;
        let ending = loop {
            if monitor((self.gap.ln() / STOP_GAP.ln()).clamp(0.0, 1.0).sqrt()).is_break() {
                return Err(SolveError::Cancelled);
            }
            self.refine(self.wanted_step())?;
            let step = self.step()?;
            let stop = has_landed(self.gap).then(|| {
                LastStep { space: &self.space, u: [&self.before, &self.u], times: [self.time - step, self.time] }
                    .stop(|time| Descent::recorded(&self.history, time))
            });
            self.take_snapshots(snapshot_times, self.time - step, stop.as_ref().map_or(self.time, |stop| stop.time));
            if let Some(stop) = stop {
                break Ending::Touchdown(stop);
            }
            if self.rate < FREE_RATE / 6.0 && self.time >= next_look_for_rest {
                next_look_for_rest = 2.0 * self.time;
                if let Some(rest) = self.rest_ahead(&snapshot_times[self.snapshots.len()..]) {
                    break Ending::Rest(rest);
                }
            }
        };
        self.work.factorisations += self.stepper.factorisations;
        Ok(Marched { space: self.space, ending, time: self.time, snapshots: self.snapshots })
    }

    /// The error of a step goes as the time left times the fifth power of the share that it takes, so
    /// the share can grow towards the end. At the start the boundary layer is as young as the run.
    fn wanted_step(&self) -> f64 {
        // At a wide gap, a low rate means that bending nearly balances the load; both still act at full speed.
        let left = self.gap.powi(3) / self.rate.max(FREE_RATE * (2.0 * self.gap).clamp(0.2, 1.0));
        let share = (self.level.step * self.gap.powf(-0.5)).min(LONGEST_STEP);
        let step = share * left.min(0.1 + 2.0 * self.time);
        let to_stop = time_to_stop(self.gap, self.rate);
        match self.stepper.prepared_step() {
            _ if (0.0..1.1 * step).contains(&to_stop) => to_stop,
            Some(prepared) if (0.7 * step..1.1 * step).contains(&prepared) => prepared,
            _ => step,
        }
    }

    /// Takes one step, shorter than wanted if the gap closes too fast, and returns its length.
    fn step(&mut self) -> Result<f64, SolveError> {
        if self.time > LONGEST_RUN {
            return Err(self.diverged("ε is too close to the pull-in threshold to tell touchdown from rest"));
        }
        self.before.clone_from(&self.u);
        self.history.push((self.time, self.gap));
        let mut step = self.wanted_step();
        for _ in 0..10 {
            self.work.steps += 1;
            let met = self.stepper.advance(&mut self.u, step);
            let gap = least_gap(Probe { space: &self.space, u: &self.u });
            if met > 0.3 * self.gap && gap > 0.45 * self.gap {
                (self.time, self.rate, self.gap) = (self.time + step, (self.gap.powi(3) - gap.powi(3)) / step, gap);
                return Ok(step);
            }
            self.u.clone_from(&self.before);
            step /= 2.0;
        }
        Err(self.diverged("no step is short enough"))
    }

    fn diverged(&self, reason: &'static str) -> SolveError {
        SolveError::Diverged { time: self.time, reason }
    }

    /// Halves elements until they can hold the field that is expected after the next `step`.
    fn refine(&mut self, step: f64) -> Result<(), SolveError> {
        let element_count = self.space.element_count();
        loop {
            let marked =
                super::indicator::too_rough(&self.space, &self.u, self.gap, step * self.rate.max(0.0), self.level);
            if marked.is_empty() {
                break;
            }
            self.space = self.space.refined(&marked, &mut [&mut self.u]);
            if self.space.element_count() > self.problem.settings.max_triangles {
                return Err(SolveError::TooManyTriangles { limit: self.problem.settings.max_triangles });
            }
        }
        if self.space.element_count() > element_count {
            self.work.factorisations += self.stepper.factorisations;
            self.stepper = Stepper::new(self.problem.plate, &self.space, self.problem.epsilon);
        }
        Ok(())
    }

    /// Each is a step of its own from the start of the last one, so that the run itself is not changed.
    fn take_snapshots(&mut self, times: &[f64], start: f64, end: f64) {
        let prepared = self.stepper.prepared_step();
        for &time in times[self.snapshots.len()..].iter().take_while(|&&time| time <= end) {
            let mut u = self.before.clone();
            if time > start {
                self.stepper.advance(&mut u, time - start);
            }
            self.snapshots.push(self.space.field(self.problem.plate.frame(), &u, time));
        }
        prepared.into_iter().for_each(|step| self.stepper.prepare_for(step));
    }

    /// The steady state, if there is one and no snapshot still to come would differ from it.
    fn rest_ahead(&mut self, snapshot_times: &[f64]) -> Option<Vec<f64>> {
        let rest = self.stepper.settle(&self.u)?;
        let ahead =
            RestAhead { space: &self.space, rest: &rest, now: &self.u, tolerance: self.problem.settings.tolerance };
        self.snapshots.extend(ahead.snapshots(self.problem.plate.frame(), snapshot_times)?);
        Some(rest)
    }
}
