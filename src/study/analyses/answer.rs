//! The results of which a job has at most one each. The service stores and serves them without knowing their kinds.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::circuit::result::Circuit;
use super::modes::result::Modes;
use super::pull_in::result::PullIn;
use super::ramp::result::Ramp;
use super::response::result::Response;
use super::review::result::Findings;
use super::skeleton::result::Skeleton;
use super::steer::result::{Steering, Trial};
use super::waveform::result::Waveform;
use crate::Task;
use crate::warning::Warning;

#[derive(Debug, Serialize, Deserialize)]
pub enum Answer {
    Skeleton(Box<Skeleton>),
    PullIn(Box<PullIn>),
    Ramp(Box<Ramp>),
    Modes(Vec<Modes>),
    Waveform(Box<Waveform>),
    Response(Box<Response>),
    Circuit(Box<Circuit>),
    /// A job may have many of these, and shows only the best layout among them.
    Trial(Box<Trial>),
    Findings(Box<Findings>),
}

#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct Answers {
    /// Null until it is ready.
    pub skeleton: Option<Skeleton>,
    /// Null unless asked for, and until it is ready.
    pub pull_in: Option<PullIn>,
    /// Only if asked for, once it is ready.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ramp: Option<Ramp>,
    /// Likewise, one for each bias.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modes: Option<Vec<Modes>>,
    /// Only if asked for, once it is ready.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waveform: Option<Waveform>,
    /// Only if asked for, once it is ready.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub response: Option<Response>,
    /// Only if asked for, once it is ready.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub circuit: Option<Circuit>,
    #[serde(flatten)]
    #[schema(inline)]
    pub findings: Findings,
}

impl Answer {
    /// From its stored form; `None` for a task that gives a run or a variant.
    pub fn read(task: Task, text: &str) -> serde_json::Result<Option<Self>> {
        Ok(Some(match task {
            Task::Skeleton => Self::Skeleton(serde_json::from_str(text)?),
            Task::PullIn => Self::PullIn(serde_json::from_str(text)?),
            Task::Ramp => Self::Ramp(serde_json::from_str(text)?),
            Task::Modes => Self::Modes(serde_json::from_str(text)?),
            Task::Waveform => Self::Waveform(serde_json::from_str(text)?),
            Task::Response => Self::Response(serde_json::from_str(text)?),
            Task::Circuit => Self::Circuit(serde_json::from_str(text)?),
            Task::Trial { .. } => Self::Trial(serde_json::from_str(text)?),
            Task::Review => Self::Findings(serde_json::from_str(text)?),
            Task::Run { .. } | Task::ExtraRun { .. } | Task::Variant { .. } => return Ok(None),
        }))
    }

    pub fn to_json(&self) -> serde_json::Result<String> {
        match self {
            Self::Skeleton(skeleton) => serde_json::to_string(skeleton),
            Self::PullIn(pull_in) => serde_json::to_string(pull_in),
            Self::Ramp(ramp) => serde_json::to_string(ramp),
            Self::Modes(modes) => serde_json::to_string(modes),
            Self::Waveform(waveform) => serde_json::to_string(waveform),
            Self::Response(response) => serde_json::to_string(response),
            Self::Circuit(circuit) => serde_json::to_string(circuit),
            Self::Trial(trial) => serde_json::to_string(trial),
            Self::Findings(findings) => serde_json::to_string(findings),
        }
    }

    /// Those of a solve.
    pub fn warnings(&self) -> &[Warning] {
        match self {
            Self::PullIn(pull_in) => &pull_in.warnings,
            Self::Ramp(ramp) => &ramp.warnings,
            Self::Modes(modes) => modes.first().map_or(&[], |first| &first.warnings),
            Self::Waveform(waveform) => &waveform.warnings,
            Self::Response(response) => &response.warnings,
            Self::Circuit(circuit) => &circuit.warnings,
            Self::Skeleton(_) | Self::Trial(_) | Self::Findings(_) => &[],
        }
    }

    /// Says what it cost: the seconds of a solve, or `None` for a copy from the store.
    pub fn set_cost(&mut self, cpu_seconds: Option<f64>) {
        match self {
            Self::PullIn(pull_in) => {
                pull_in.cpu_seconds = cpu_seconds.unwrap_or(0.0);
                pull_in.stats.iter_mut().for_each(|stats| stats.set_cost(cpu_seconds));
            }
            Self::Ramp(ramp) => ramp.stats.set_cost(cpu_seconds),
            Self::Modes(modes) => modes.iter_mut().for_each(|bias| bias.stats.set_cost(cpu_seconds)),
            Self::Waveform(waveform) => waveform.stats.set_cost(cpu_seconds),
            Self::Response(response) => response.stats.set_cost(cpu_seconds),
            Self::Circuit(circuit) => circuit.stats.set_cost(cpu_seconds),
            Self::Trial(trial) => trial.cpu_seconds = cpu_seconds.unwrap_or(0.0),
            Self::Skeleton(_) | Self::Findings(_) => {}
        }
    }
}

impl Answers {
    /// Each list after the name of the part that it concerns.
    pub fn warnings_by_part(&self) -> impl Iterator<Item = (&'static str, &[Warning])> {
        let parts = [
            ("the job as a whole", Some(&self.findings.warnings)),
            ("pull-in", self.pull_in.as_ref().map(|found| &found.warnings)),
            ("the ramp", self.ramp.as_ref().map(|ramp| &ramp.warnings)),
            ("the waveform", self.waveform.as_ref().map(|waveform| &waveform.warnings)),
            ("the response", self.response.as_ref().map(|response| &response.warnings)),
            ("the circuit model", self.circuit.as_ref().map(|circuit| &circuit.warnings)),
        ];
        let of_modes = self.modes.iter().flatten().map(|bias| ("the modes", Some(&bias.warnings)));
        parts.into_iter().chain(of_modes).filter_map(|(part, warnings)| Some((part, &warnings?[..])))
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Warning> {
        self.warnings_by_part().flat_map(|(_, warnings)| warnings)
    }

    pub fn add(&mut self, answer: Answer) {
        match answer {
            Answer::Skeleton(skeleton) => self.skeleton = Some(*skeleton),
            Answer::PullIn(pull_in) => self.pull_in = Some(*pull_in),
            Answer::Ramp(ramp) => self.ramp = Some(*ramp),
            Answer::Modes(modes) => self.modes = Some(modes),
            Answer::Waveform(waveform) => self.waveform = Some(*waveform),
            Answer::Response(response) => self.response = Some(*response),
            Answer::Circuit(circuit) => self.circuit = Some(*circuit),
            Answer::Trial(trial) => {
                let is_better =
                    |best: &_| self.findings.steer.as_ref().is_none_or(|known| Steering::is_better_than(best, known));
                self.findings.steer = trial.best.filter(is_better).or(self.findings.steer.take());
            }
            Answer::Findings(findings) => self.findings = *findings,
        }
    }
}
