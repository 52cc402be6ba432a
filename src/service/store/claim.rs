//! A task in a worker's hands.

use std::time::Duration;

use super::JobId;
use crate::service::digest::digest;
use study::{Limits, SOLVER_VERSION, Task};

#[derive(Debug, Clone)]
pub struct Claim {
    pub job: JobId,
    pub number: i64,
    pub attempt: i64,
    pub task: Task,
    /// How many solver processes have died on it so far.
    pub crashes: i64,
    /// Since the job was submitted.
    pub waited: Duration,
    /// Those under which the job was accepted.
    pub limits: Limits,
    pub(super) owner: String,
    pub(super) is_fenced: bool,
}

/// All that decides what a worker can do and what it gives: its solver, and its limit on triangles, which can cut a
/// run's refinement short.
#[derive(Debug, Clone)]
pub struct WorkerKind(pub(super) String);

impl WorkerKind {
    pub fn with_limit(max_triangles: usize) -> Self {
        Self(format!("[{SOLVER_VERSION} {max_triangles}]"))
    }
}

/// All that decides the result of a task.
#[derive(Debug, Clone)]
pub struct CacheKey(pub(super) String);

impl CacheKey {
    /// `fingerprint` is that of the request as this worker reads it, with its own defaults.
    pub fn of(task: Task, fingerprint: &str, worker: &WorkerKind) -> Option<Self> {
        let load = task.is_cached().then(|| task.epsilon().unwrap_or(0.0))?;
        Some(Self(digest(format!("{} {fingerprint} {} {load:e}", worker.0, task.kind()).as_bytes())))
    }
}
