//! One solve at one level: step, refine where a trough is about to sharpen, and stop at touchdown or at rest.

use super::Problem;
use super::stepper::Stepper;
use super::troughs::{Descent, LastStep, least_gap, progress, time_to_stop};
use super::{Ending, Marched, RestAhead};
use crate::numerics::accuracy::{Level, first_space, indicator};
use crate::numerics::fem::{Function, Space};
use crate::numerics::model::load_law::{FREE_RATE, clock};
use crate::numerics::run::{Field, Monitor, STOP_GAP, SolveError, Work};

/// A plate this slow is within about one part in 10⁸ of pull-in.
const LONGEST_RUN: f64 = 3000.0;
/// The stop is extrapolated to over at most this time.
const LANDING: f64 = 2e-7;
/// No step takes more than this share of the time left.
const LONGEST_STEP: f64 = 0.7;

/// A gap, and how fast the clock ran down there in the last step.
#[derive(Clone, Copy)]
struct Approach {
    gap: f64,
    rate: f64,
}

impl Approach {
    const START: Self = Self { gap: 1.0, rate: FREE_RATE };

    fn to(self, gap: f64, step: f64) -> Self {
        Self { gap, rate: (clock(self.gap) - clock(gap)) / step }
    }
}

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
    least: Approach,
    /// The same where the load acts, which sets the pace.
    loaded: Approach,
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
            least: Approach::START,
            loaded: Approach::START,
            history,
            snapshots,
        })
    }

    pub fn run(mut self, snapshot_times: &[f64], monitor: Monitor) -> Result<Marched, SolveError> {
        let mut next_look_for_rest = 0.0;
        let ending = loop {
            if monitor(progress(self.least.gap)).is_break() {
                return Err(SolveError::Cancelled);
            }
            self.refine(self.wanted_step())?;
            let step = self.step()?;
            let stop = self.has_landed().then(|| {
                LastStep { space: &self.space, u: [&self.before, &self.u], times: [self.time - step, self.time] }
                    .stop(|time| Descent::recorded(&self.history, time))
            });
            self.take_snapshots(snapshot_times, self.time - step, stop.as_ref().map_or(self.time, |stop| stop.time));
            if let Some(stop) = stop {
                break Ending::Touchdown(stop);
            }
            if self.loaded.rate < FREE_RATE / 6.0 && self.time >= next_look_for_rest {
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
        let Approach { gap, rate } = self.loaded;
        // At a wide gap, a low rate means that bending nearly balances the load; both still act at full speed.
        let left = clock(gap) / rate.max(FREE_RATE * (2.0 * gap).clamp(0.2, 1.0));
        let share = (self.level.step * gap.powf(-0.5)).min(LONGEST_STEP);
        // A part of the plate that has no load of its own may land first.
        let landing = LONGEST_STEP * clock(self.least.gap) / self.least.rate.abs();
        let step = (share * left.min(0.1 + 2.0 * self.time)).min(landing);
        let to_stop = time_to_stop(self.least.gap, self.least.rate);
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
        self.history.push((self.time, self.least.gap));
        let mut step = self.wanted_step();
        for _ in 0..10 {
            self.work.steps += 1;
            let met = self.stepper.advance(&mut self.u, step);
            let gap = least_gap(Function { space: &self.space, u: &self.u });
            if met > 0.3 * self.loaded.gap && gap > 0.45 * self.least.gap {
                let loaded_gap = if self.problem.plate.electrode().is_some() { met.max(gap) } else { gap };
                (self.least, self.loaded) = (self.least.to(gap, step), self.loaded.to(loaded_gap, step));
                self.time += step;
                return Ok(step);
            }
            self.u.clone_from(&self.before);
            step /= 2.0;
        }
        Err(self.diverged("no step is short enough"))
    }

    fn has_landed(&self) -> bool {
        let Approach { gap, rate } = self.least;
        gap <= STOP_GAP || (rate > 0.0 && time_to_stop(gap, rate) < LANDING)
    }

    fn diverged(&self, reason: &'static str) -> SolveError {
        SolveError::Diverged { time: self.time, reason }
    }

    /// Halves elements until they can hold the field that is expected after the next `step`.
    fn refine(&mut self, step: f64) -> Result<(), SolveError> {
        let element_count = self.space.element_count();
        loop {
            let mut marked =
                indicator::too_rough(&self.space, &self.u, self.least.gap, step * self.least.rate.max(0.0), self.level);
            if let Some(electrode) = self.problem.plate.electrode() {
                marked.extend(indicator::too_coarse_for_the_load(&self.space, &self.u, electrode, self.level));
            }
            if marked.is_empty() {
                break;
            }
            self.space = self.space.refined(&marked, &mut [&mut self.u]);
            if self.space.element_count() > self.problem.settings.max_triangles {
                return Err(SolveError::TooManyTriangles { limit: self.problem.settings.max_triangles });
            }
        }
        if self.space.element_count() > element_count {
            self.stepper.follow(self.problem.plate, &self.space);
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
