//! The unit of work that is queued, leased and recorded.

use serde::{Deserialize, Serialize};

/// Queued tasks are stored in this JSON form, so later versions must go on reading it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Task {
    Skeleton,
    Run { index: usize, epsilon: f64 },
}

impl Task {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Skeleton => "skeleton",
            Self::Run { .. } => "run",
        }
    }

    /// Its place among the values that the request asked for, if it is one of them.
    pub fn run_index(&self) -> Option<usize> {
        match self {
            Self::Skeleton => None,
            Self::Run { index, .. } => Some(*index),
        }
    }
}
