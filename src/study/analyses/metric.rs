//! Which metrics a request gives, and where each is found in its result.

use super::answer::Answers;
use super::ramp::result::{EventKind, RampState};
use super::runs::result::Run;
use crate::request::Request;
use crate::request::metric::Metric;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    pub value: f64,
    /// Numerical, if it is estimated.
    pub error: Option<f64>,
}

impl Metric {
    pub fn is_asked_by(self, request: &Request) -> bool {
        let device = request.device.as_ref();
        let has_seconds = device.is_some_and(|device| device.has_seconds());
        match self {
            Self::PullInVoltage | Self::CapacitanceUpFarads => {
                device.is_some() && (request.wants_pull_in() || request.ramp.is_some())
            }
            Self::ReleaseVoltage | Self::CapacitanceDownFarads => request.ramp.is_some(),
            Self::FirstModeHertz => request.modes.is_some(),
            Self::QualityFactor => request.modes.is_some() && device.is_some_and(|device| device.is_damped()),
            Self::TimeSeconds => request.wants_runs() && has_seconds,
            Self::PullInEpsilon => request.wants_pull_in() && device.is_none(),
            Self::Time => request.wants_runs() && !has_seconds,
        }
    }

    /// `None` if there is none, as when the plate does not land.
    pub fn read(self, runs: &[Run], answers: &Answers) -> Option<Reading> {
        let relative = |value: f64, error: f64| Reading { value, error: Some(error * value.abs()) };
        let (pull_in, ramp) = (answers.pull_in.as_ref(), answers.ramp.as_ref());
        let event = |kinds: &[EventKind]| {
            let event = ramp?.events.iter().find(|event| kinds.contains(&event.kind))?;
            Some(Reading { value: event.voltage, error: Some(event.voltage_error) })
        };
        let capacitance = |state: &RampState| relative(state.on_curve.capacitance_farads, state.relative_error);
        let (modes, run) = (answers.modes.iter().flatten().next(), runs.first());
        match self {
            Self::PullInVoltage => match pull_in {
                Some(found) => Some(relative(found.voltage?, found.epsilon_error / found.epsilon)),
                None => event(&[EventKind::PullIn, EventKind::ShortCircuit]),
            },
            Self::ReleaseVoltage => event(&[EventKind::Release]),
            Self::CapacitanceUpFarads => {
                let first = ramp.and_then(|ramp| ramp.states.first());
                let at_rest = first.filter(|state| state.on_curve.voltage == 0.0).map(capacitance);
                let of_pull_in = pull_in.and_then(|found| found.curve.first()?.capacitance_farads);
                let on_curve = of_pull_in.or(ramp.and_then(|ramp| Some(ramp.curve.first()?.capacitance_farads)));
                at_rest.or(on_curve.map(|value| Reading { value, error: None }))
            }
            Self::CapacitanceDownFarads => Some(capacitance(ramp?.down_state()?.1)),
            Self::FirstModeHertz => Some(relative(*modes?.hertz.first()?, modes?.relative_error)),
            Self::QualityFactor => Some(relative((*modes?.quality_factors.as_ref()?.first()?)?, modes?.relative_error)),
            Self::TimeSeconds => Some(relative(run?.time_seconds?, run?.time_error? / run?.time?)),
            Self::PullInEpsilon => Some(Reading { value: pull_in?.epsilon, error: Some(pull_in?.epsilon_error) }),
            Self::Time => Some(Reading { value: run?.time?, error: run?.time_error }),
        }
    }
}
