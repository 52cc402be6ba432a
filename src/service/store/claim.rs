//! A task in a worker's hands.

use std::time::Duration;

use super::JobId;
use crate::service::digest::digest;
use crate::study::Task;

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
    pub(super) owner: String,
    pub(super) fingerprint: String,
}

/// All that decides the result of a task.
#[derive(Debug, Clone)]
pub struct CacheKey(pub(super) String);

impl CacheKey {
    /// The limit on triangles counts because it can cut a run's refinement short.
    pub fn of(claim: &Claim, max_triangles: usize) -> Option<Self> {
        let load = claim.task.is_cached().then(|| claim.task.epsilon().unwrap_or(0.0))?;
        let (version, kind) = (env!("SOLVER_VERSION"), claim.task.kind());
        Some(Self(digest(format!("{version} {} {max_triangles} {kind} {load:e}", claim.fingerprint).as_bytes())))
    }
}
