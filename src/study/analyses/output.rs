//! What goes into a task, and what comes out.

use std::collections::VecDeque;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::answer::{Answer, Answers};
use super::review::Review;
use super::review::variant::Variant;
use super::runs::RunOutput;
use super::runs::result::Run;
use super::steer::result::Trial;
use crate::{Field, Limits, SolveError, Task};

/// What a task needs beside its job's request.
#[derive(Default, Serialize, Deserialize)]
pub struct Context {
    /// For a review: those so far, the extra runs too.
    pub runs: Vec<Run>,
    pub variants: Vec<Variant>,
    /// For a review, and for a trial: those so far, in order.
    pub trials: Vec<Trial>,
    /// What a variant is held to, since it is checked only when its turn comes.
    pub limits: Limits,
    /// A variant pauses after the solve that takes it past this time.
    pub turn: Option<Duration>,
    /// Where it paused last.
    #[serde(skip)]
    pub checkpoint: Option<Checkpoint>,
}

/// What a variant has solved so far.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Checkpoint {
    pub(crate) solver: String,
    pub(crate) waiting: VecDeque<Task>,
    pub(crate) done: usize,
    /// The extra ones too.
    pub(crate) runs: Vec<Run>,
    /// Each as it would be stored.
    pub(crate) answers: Vec<(Task, String)>,
    /// The first.
    pub(crate) error: Option<String>,
    pub(crate) is_limited: bool,
    /// Of the turns that have ended.
    pub(crate) cpu_seconds: f64,
}

pub enum Output {
    /// With the fields of its states.
    Answer(Answer, Vec<Field>),
    Run(Box<RunOutput>),
    ExtraRun(Box<Run>),
    Variant(Box<VariantOutput>),
    Paused(Box<Checkpoint>),
    /// A review that needs more solves first.
    FollowUp(Vec<Task>),
}

impl Output {
    /// Whether more triangles might have given a better outcome.
    pub fn is_limited(outcome: &Result<Self, SolveError>) -> bool {
        let warnings = match outcome {
            Ok(Self::Answer(answer, _)) => answer.warnings(),
            Ok(Self::Run(output)) => &output.run.warnings,
            Ok(Self::ExtraRun(run)) => &run.warnings,
            Ok(Self::Variant(output)) => return output.is_limited,
            Ok(Self::Paused(checkpoint)) => return checkpoint.is_limited,
            other => return matches!(other, Err(SolveError::TooManyTriangles { .. })),
        };
        warnings.iter().any(|warning| warning.code == "tolerance_not_met")
    }
}

impl From<Review> for Output {
    fn from(review: Review) -> Self {
        match review {
            Review::Done(findings) => Self::Answer(Answer::Findings(findings), Vec::new()),
            Review::Wants(tasks) => Self::FollowUp(tasks.into_iter().chain([Task::Review]).collect()),
        }
    }
}

pub struct VariantOutput {
    /// Without its `values`, which the worker gives to failures and copies alike.
    pub variant: Variant,
    pub whole: WholeResult,
    /// Whether more triangles might have given a better outcome.
    pub is_limited: bool,
    /// A search may well try a design that makes no plate.
    pub fails_the_job: bool,
}

/// All that a job of a variant's request would give, but for the skeleton, which is bulky and quick to make again.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct WholeResult {
    pub runs: Vec<Run>,
    pub answers: Answers,
}
