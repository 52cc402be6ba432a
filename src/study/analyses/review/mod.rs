//! Turns a job's runs into transitions, limiter sites and stops.
//!
//! A review keeps no state. It looks at every run so far, and either asks for more or gives the findings.

pub mod changes;
mod describe;
mod hold;
mod limiters;
pub mod result;
mod sample;
#[cfg(test)]
mod tests;
mod transitions;
pub mod variant;

use crate::analyses::runs::result::Run;
use crate::analyses::steer::result::Trial;
use crate::description::notation;
use crate::design::Design;
use crate::warning::Warning;
use crate::{Monitor, SolveError, Task};
pub use describe::{describe_hold, describe_limiters, describe_transitions, transition_marks};
use result::Findings;
use sample::Sample;

/// The most runs that a job adds to those asked for.
const MAX_EXTRA_RUNS: usize = 1000;

pub enum Review {
    Done(Box<Findings>),
    /// These solves first.
    Wants(Vec<Task>),
}

impl Design {
    /// Transitions take a run for each eighth in ln ε, and about fifteen more.
    pub(super) fn expected_extra_runs(&self) -> f64 {
        let loaded = self.epsilons.iter().filter(|&&epsilon| !self.is_at_zero_volts(epsilon));
        let [low, high] = loaded.fold([f64::INFINITY, 0.0], |[low, high], &e| [low.min(e), high.max(e)]);
        if self.request.wants_transitions() { 15.0 + 8.0 * (high / low).ln().max(0.0) } else { 0.0 }
    }

    /// `runs` has the extra runs too.
    pub(super) fn review(&self, runs: &[Run], trials: &[Trial], monitor: Monitor) -> Result<Review, SolveError> {
        let mut findings = Findings::default();
        let of_steering = self.next_trials(trials);
        if !of_steering.is_empty() {
            return Ok(Review::Wants(of_steering));
        }
        if self.request.steer.is_some() {
            (findings.steer, findings.warnings) = self.steering(trials);
        }
        if self.request.wants_transitions() {
            let search =
                transitions::search(&Sample::all_of(runs, self.settings.tie_window, self.model.motion.is_dynamic()));
            let is_new = |&epsilon: &f64| runs.iter().all(|run| run.epsilon != epsilon);
            let extra: Vec<Task> =
                search.wanted.iter().copied().filter(is_new).map(|epsilon| Task::ExtraRun { epsilon }).collect();
            if !extra.is_empty() && runs.len() + extra.len() <= self.epsilons.len() + MAX_EXTRA_RUNS {
                return Ok(Review::Wants(extra));
            }
            findings.warnings.extend(search.wanted.first().map(|&epsilon| self.transitions_incomplete(epsilon)));
            findings.transitions = Some(search.found);
        }
        for transition in findings.transitions.iter_mut().flatten() {
            transition.voltage = self.device().map(|device| device.voltage(transition.epsilon));
        }
        match findings.steer.as_ref().filter(|_| self.request.limiters.is_some()).map(|best| self.steered(best)) {
            Some(steered) => {
                let runs = self.epsilons.iter().map(|&epsilon| steered.extra_run(epsilon, monitor));
                steered.place_limiters(&runs.collect::<Result<Vec<_>, _>>()?, &mut findings, monitor)?;
            }
            None => self.place_limiters(runs, &mut findings, monitor)?,
        }
        Ok(Review::Done(Box::new(findings)))
    }

    /// Their sites, and any stops that hold.
    fn place_limiters(&self, runs: &[Run], findings: &mut Findings, monitor: Monitor) -> Result<(), SolveError> {
        findings.limiters =
            self.request.limiters.as_ref().map(|wanted| limiters::sites(runs, wanted.radius, wanted.lag()));
        if let Some(device) = &self.device() {
            for limiter in findings.limiters.iter_mut().flatten() {
                let [least, greatest] = limiter.epsilon_range;
                limiter.voltage_range = Some([greatest, least].map(|epsilon| device.voltage(epsilon)));
            }
        }
        self.place_stops(findings, monitor)
    }

    fn transitions_incomplete(&self, epsilon: f64) -> Warning {
        let message = format!(
            "a run failed, or {MAX_EXTRA_RUNS} extra runs did not suffice, so a change near {} may be missing or rough: \
             sweep a narrower range",
            notation::load(epsilon, self.voltage_at(epsilon))
        );
        Warning::new("transitions_incomplete", message)
    }
}
