//! The questions that a request can ask. Each has a folder, with its result and the work that gives it.

pub mod answer;
mod breakdown;
pub mod circuit;
pub mod metric;
pub mod modes;
pub mod output;
pub mod pull_in;
pub mod ramp;
pub mod response;
pub mod review;
pub mod runs;
pub mod skeleton;
pub mod steer;
pub mod stress;
pub mod waveform;

use super::{Monitor, SolveError, Task};
use crate::design::Design;
use crate::device::Driven;
use answer::Answer;
use numerics::analyses::{Cost, CostModel};
use output::Output;
use runs::result::Run;
use steer::result::Trial;

/// Each placement that is tried takes a coarse ramp, and how many stops will be needed is not known.
const RAMPS_TO_PLACE_STOPS: f64 = 30.0;
/// Two loops and two steps, at a looser tolerance.
const RAMPS_FOR_A_CIRCUIT: f64 = 2.0;

impl Design {
    /// In the order in which they should start.
    pub fn tasks(&self) -> Vec<Task> {
        let run = |(index, &epsilon)| Task::Run { index, epsilon, voltage: self.voltage_at(epsilon) };
        let runs = self.epsilons.iter().enumerate().map(run);
        let questions = [
            self.request.wants_pull_in().then_some(Task::PullIn),
            self.request.modes.is_some().then_some(Task::Modes),
            self.request.response.is_some().then_some(Task::Response),
            self.request.ramp.is_some().then_some(Task::Ramp),
            self.request.waveform.is_some().then_some(Task::Waveform),
            self.request.circuit.is_some().then_some(Task::Circuit),
        ];
        let review =
            (self.request.wants_transitions() || self.request.limiters.is_some() || self.request.steer.is_some())
                .then_some(Task::Review);
        std::iter::once(Task::Skeleton).chain(questions.into_iter().flatten()).chain(runs).chain(review).collect()
    }

    /// Of each solve, with how many such there will be.
    pub(super) fn costs(&self, model: &CostModel, tolerance: f64) -> Vec<(Cost, f64)> {
        let of_steering =
            self.request.steer.as_ref().map_or(0.0, |_| steer::USUAL_COST * self.epsilons.len().min(3) as f64);
        let count = 1.0 + (self.expected_extra_runs() + of_steering) / self.epsilons.len() as f64;
        let runs = self.epsilons.iter().map(|&epsilon| (self.run_cost(model, epsilon, tolerance), count));
        let pull_in = self.request.wants_pull_in().then(|| (model.pull_in(self.pull_in_tolerance(tolerance)), 1.0));
        let ramp = self.ramp_cost(model, tolerance).map(|cost| (cost, 1.0));
        let modes =
            self.request.modes.as_ref().map(|modes| (model.modes(modes.count(), modes.biases().len(), tolerance), 1.0));
        let held = self.request.limiters.as_ref().and_then(|limiters| limiters.hold_to);
        let hold = held.map(|_| (model.ramp(f64::INFINITY, tolerance), RAMPS_TO_PLACE_STOPS));
        let circuit = self.request.circuit.as_ref().map(|circuit| {
            (model.ramp(self.drive(Driven::Voltage, None).epsilon_at(circuit.up_to), tolerance), RAMPS_FOR_A_CIRCUIT)
        });
        let in_time = [self.waveform_cost(model, tolerance), self.response_cost(model, tolerance)];
        runs.chain(pull_in)
            .chain(modes)
            .chain(ramp)
            .chain(hold)
            .chain(circuit)
            .chain(in_time.into_iter().flatten().map(|cost| (cost, 1.0)))
            .collect()
    }

    /// A review looks at the `runs` and the `trials` so far.
    pub fn perform(&self, task: Task, runs: &[Run], trials: &[Trial], monitor: Monitor) -> Result<Output, SolveError> {
        match task {
            Task::Skeleton => Ok(Output::Answer(Answer::Skeleton(Box::new(self.skeleton_result())), Vec::new())),
            Task::PullIn => {
                self.pull_in(monitor).map(|(found, field)| Output::Answer(Answer::PullIn(Box::new(found)), vec![field]))
            }
            Task::Ramp => self.ramp(monitor).map(|(ramp, fields)| Output::Answer(Answer::Ramp(Box::new(ramp)), fields)),
            Task::Modes => self.modes(monitor).map(|(modes, shapes)| Output::Answer(Answer::Modes(modes), shapes)),
            Task::Waveform => {
                self.waveform(monitor).map(|found| Output::Answer(Answer::Waveform(Box::new(found)), Vec::new()))
            }
            Task::Response => {
                self.response(monitor).map(|found| Output::Answer(Answer::Response(Box::new(found)), Vec::new()))
            }
            Task::Circuit => {
                self.circuit(monitor).map(|found| Output::Answer(Answer::Circuit(Box::new(found)), Vec::new()))
            }
            Task::Run { index, epsilon, .. } => self.run(index, epsilon, monitor).map(Box::new).map(Output::Run),
            Task::ExtraRun { epsilon } => self.extra_run(epsilon, monitor).map(Box::new).map(Output::ExtraRun),
            Task::Trial { index } => self
                .trial(index, trials, monitor)
                .map(|trial| Output::Answer(Answer::Trial(Box::new(trial)), Vec::new())),
            Task::Review => self.review(runs, trials, monitor).map(Output::from),
            Task::Variant { .. } => unreachable!("only a varied request has variants"),
        }
    }
}
