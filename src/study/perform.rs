//! Does one task: calls the numerics and words their answer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::result::{self, Outcome, Run, SetKind, Stats, TouchdownSet, Trough, Warning};
use super::{Field, Monitor, Study, Task, prediction};
use crate::numerics;
use crate::numerics::run::{self, Settings, Solution, Touchdown, Work};

pub enum Output {
    Skeleton(result::Skeleton),
    PullIn(result::PullIn),
    Run(Box<RunOutput>),
    Probe(Box<Run>),
    Findings(result::Findings),
    /// A review that needs more runs first.
    FollowUp(Vec<Task>),
}

/// A run's summary, and the bulky parts that are fetched apart from it.
pub struct RunOutput {
    pub run: Run,
    pub field: Field,
    pub snapshots: Vec<Field>,
    pub firefront: Vec<Vec<[f64; 2]>>,
}

/// Turns a panic into its message, so that a bug costs one piece of work and no more.
pub fn contain_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("an internal check failed ({}): please report this with the request", message.unwrap_or("no message"))
    })
}

impl Study {
    /// Blocks until the task is done, or gives the reason why it failed. A review needs the `runs` so far.
    pub fn perform(&self, task: Task, runs: &[Run], monitor: Monitor) -> Result<Output, String> {
        let output = match task {
            Task::Skeleton => Ok(Output::Skeleton(self.skeleton_result())),
            Task::PullIn => self.pull_in(monitor).map(Output::PullIn),
            Task::Run { index, epsilon } => numerics::solve(&self.plate, epsilon, &self.settings, monitor)
                .map(|solution| Output::Run(Box::new(self.run_output(index, epsilon, solution)))),
            Task::Probe { epsilon } => {
                let settings = Settings { snapshot_times: Vec::new(), ..self.settings.clone() };
                let solution = numerics::solve(&self.plate, epsilon, &settings, monitor);
                solution.map(|solution| Output::Probe(Box::new(self.summary(0, epsilon, &solution))))
            }
            Task::Review => Ok(self.review(runs)),
        };
        output.map_err(|error| error.to_string())
    }

    pub(super) fn with_device_warnings(&self, warnings: Vec<run::Warning>) -> Vec<Warning> {
        let worded =
            warnings.into_iter().map(|warning| Warning { code: warning.code.into(), message: warning.message });
        worded.chain(self.device.iter().flat_map(|device| device.warnings(&self.plate))).collect()
    }

    fn run_output(&self, index: usize, epsilon: f64, solution: Solution) -> RunOutput {
        let mut run = self.summary(index, epsilon, &solution);
        // The simulation stands even if the theory breaks.
        let (prediction, firefront) = match contain_panic(|| self.skeleton().predict(&self.plate, epsilon, run.time)) {
            Ok(theory) => prediction::compare(theory, run.touchdown_set.as_ref()),
            Err(reason) => (prediction::unavailable(reason), Vec::new()),
        };
        run.prediction = Some(prediction);
        run.warnings.extend(self.missed_snapshots(solution.snapshots.len()));
        RunOutput { run, field: solution.field, snapshots: solution.snapshots, firefront }
    }

    fn summary(&self, index: usize, epsilon: f64, solution: &Solution) -> Run {
        let Solution { touchdown, troughs, snapshots, warnings, work, .. } = solution;
        let time = touchdown.as_ref().map(|touchdown| touchdown.time);
        Run {
            index,
            epsilon,
            voltage: self.device.map(|device| device.voltage(epsilon)),
            outcome: if touchdown.is_some() { Outcome::Touchdown } else { Outcome::Equilibrium },
            time,
            time_error: touchdown.as_ref().map(|touchdown| touchdown.time_error),
            time_seconds: self.device.zip(time).and_then(|(device, time)| device.seconds(epsilon, time)),
            touchdown_set: touchdown.as_ref().map(set_of),
            troughs: troughs
                .iter()
                .map(|trough| Trough { point: trough.point, u: trough.u, lag: trough.lag })
                .collect(),
            prediction: None,
            snapshots: snapshots.iter().map(|snapshot| snapshot.time).collect(),
            warnings: self.with_device_warnings(warnings.clone()),
            error: None,
            stats: stats_of(*work),
        }
    }

    fn missed_snapshots(&self, kept: usize) -> Option<Warning> {
        let first = self.settings.snapshot_times.get(kept)?;
        let message = format!("the run stopped before time {first}, so it has no snapshots from then on");
        Some(Warning { code: "snapshot_not_reached".into(), message })
    }
}

fn set_of(touchdown: &Touchdown) -> TouchdownSet {
    let kind = if touchdown.is_curve { SetKind::Curve } else { SetKind::Points };
    TouchdownSet { kind, points: touchdown.points.clone() }
}

fn stats_of(Work { triangles, degree, unknowns, steps, factorisations }: Work) -> Stats {
    Stats { triangles, degree, unknowns, steps, factorisations, ..Stats::default() }
}
