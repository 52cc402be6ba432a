//! The unit of work that is queued, leased and recorded.

use serde::{Deserialize, Serialize};

/// Queued tasks are stored in this JSON form, so later versions must go on reading it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Task {
    Skeleton,
    PullIn,
    Ramp,
    Modes,
    Waveform,
    Response,
    Circuit,
    Run {
        index: usize,
        epsilon: f64,
        /// With a device. A run that fails has no other record of it.
        #[serde(skip_serializing_if = "Option::is_none")]
        voltage: Option<f64>,
    },
    /// A run that nobody asked for, to locate a transition.
    #[serde(rename = "probe")]
    ExtraRun {
        epsilon: f64,
    },
    /// All that the job asks, of one design. In a search, `at` is the number that it tries.
    Variant {
        index: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        at: Option<f64>,
    },
    /// One part of the search for a layout of holes. It looks at the trials before it.
    Trial {
        index: usize,
    },
    /// Waits until it is its job's only open task, and then looks at all the runs or variants.
    Review,
}

impl Task {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Skeleton => "skeleton",
            Self::PullIn => "pull_in",
            Self::Ramp => "ramp",
            Self::Modes => "modes",
            Self::Waveform => "waveform",
            Self::Response => "response",
            Self::Circuit => "circuit",
            Self::Run { .. } => "run",
            Self::ExtraRun { .. } => "probe",
            Self::Variant { .. } => "variant",
            Self::Trial { .. } => "trial",
            Self::Review => "review",
        }
    }

    /// Whether its result follows from the request and the task alone, and is worth finding again.
    pub fn is_cached(&self) -> bool {
        !matches!(self, Self::Skeleton | Self::Trial { .. } | Self::Review)
    }

    pub fn epsilon(&self) -> Option<f64> {
        if let Self::Run { epsilon, .. } | Self::ExtraRun { epsilon } = self { Some(*epsilon) } else { None }
    }

    /// Its place among the runs that the request asked for, or among its variants.
    pub fn run_index(&self) -> Option<usize> {
        if let Self::Run { index, .. } | Self::Variant { index, .. } = self { Some(*index) } else { None }
    }

    /// How an error message names it.
    pub fn subject(&self) -> String {
        match self {
            Self::Skeleton => "the skeleton".into(),
            Self::PullIn => "the search for pull-in".into(),
            Self::Ramp => "the ramp".into(),
            Self::Modes => "the search for modes".into(),
            Self::Waveform => "the waveform".into(),
            Self::Response => "the response".into(),
            Self::Circuit => "the circuit model".into(),
            Self::Run { index, .. } => format!("run {index}"),
            Self::ExtraRun { .. } => "an extra run, to locate a transition,".into(),
            Self::Variant { index, .. } => format!("variant {index}"),
            Self::Trial { .. } => "a part of the search for holes".into(),
            Self::Review => "the review of the runs".into(),
        }
    }
}
