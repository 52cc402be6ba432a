//! What an operator chooses. `docs/reference.md` explains each.

use std::time::Duration;

use super::worker::RunLimits;
use study::{Budget, Limits};

pub struct Settings {
    pub workers: usize,
    pub run_limits: RunLimits,
    /// How long a job is kept after it ends; for ever if none.
    pub retention: Option<Duration>,
    pub access: Access,
    pub client_limits: ClientLimits,
}

pub struct Access {
    pub tokens: TokenRule,
    /// Whether users may read each other's jobs.
    pub share_jobs: bool,
    /// Web pages that may call the API, each as a browser writes its `Origin`.
    pub origins: Vec<String>,
    /// Further names by which a server without tokens may be called.
    pub hosts: Vec<String>,
}

/// When a request needs a token.
#[derive(Clone, Copy, PartialEq)]
pub enum TokenRule {
    Always,
    OnceIssued,
    Never,
}

#[derive(Clone, Copy)]
pub struct ClientLimits {
    pub study: Limits,
    /// That of the workers, for a dry run.
    pub budget: Budget,
    pub body_bytes: usize,
    /// Tasks that one user may have queued or running.
    pub open_tasks: u64,
    pub connections: usize,
    /// How long a client may keep the server waiting.
    pub timeout: Duration,
    /// The longest that `?wait=` holds a reply.
    pub wait: Duration,
}
