//! The flags that set limits.

use std::time::Duration;

use clap::builder::RangedU64ValueParser;

use super::values;
use crate::service::{ClientLimits, RunLimits};
use study::{Budget, Limits};

/// JSON is read by recursion, so this keeps it within a thread's stack.
const DEEPEST_NESTING: u64 = 120;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// The size of a request's body, in MiB
    #[arg(long, env = "TOUCHDOWN_MAX_BODY_MEGABYTES", value_name = "N", value_parser = count::<usize>())]
    #[arg(default_value_t = 16)]
    max_body_megabytes: usize,
    /// Lists and objects within each other in a request
    #[arg(long, env = "TOUCHDOWN_MAX_NESTING", value_name = "N", default_value_t = Limits::default().nesting)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=DEEPEST_NESTING))]
    max_nesting: usize,
    /// Vertices and segments over all of a plate's shapes
    #[arg(long, env = "TOUCHDOWN_MAX_VERTICES", value_name = "N", value_parser = count::<usize>())]
    #[arg(default_value_t = Limits::default().curves)]
    max_vertices: usize,
    /// Holes in a plate
    #[arg(long, env = "TOUCHDOWN_MAX_HOLES", value_name = "N", default_value_t = Limits::default().holes)]
    max_holes: usize,
    /// Runs in a job, or variants times the runs of each
    #[arg(long, env = "TOUCHDOWN_MAX_RUNS", value_name = "N", value_parser = count::<usize>())]
    #[arg(default_value_t = Limits::default().runs)]
    max_runs: usize,
    /// Snapshots in a run
    #[arg(long, env = "TOUCHDOWN_MAX_SNAPSHOTS", value_name = "N", default_value_t = Limits::default().snapshots)]
    max_snapshots: usize,
    /// The smallest ε / L², with L half the longer side of the plate's bounding box
    #[arg(long, env = "TOUCHDOWN_MIN_EPSILON", value_name = "NUMBER", value_parser = values::positive)]
    #[arg(default_value_t = Limits::default().smallest_epsilon)]
    min_epsilon: f64,
    #[command(flatten)]
    pub runs: RunFlags,
    /// Tasks that one user may have queued or running; a job has one for each run and one for its skeleton
    #[arg(long, env = "TOUCHDOWN_MAX_QUEUED_TASKS", value_name = "N", value_parser = count::<u64>())]
    #[arg(default_value_t = 200_000)]
    max_queued_tasks: u64,
    /// Connections open at once
    #[arg(long, env = "TOUCHDOWN_MAX_CONNECTIONS", value_name = "N", value_parser = count::<usize>())]
    #[arg(default_value_t = 4096)]
    max_connections: usize,
    /// The longest that ?wait= holds a reply
    #[arg(long, env = "TOUCHDOWN_MAX_WAIT", value_name = "TIME", value_parser = values::duration)]
    #[arg(default_value = "1h")]
    max_wait: Duration,
    /// How long a client may idle, take over its headers, or pause in sending a body or reading a reply
    #[arg(long, env = "TOUCHDOWN_CLIENT_TIMEOUT", value_name = "TIME", value_parser = values::duration)]
    #[arg(default_value = "30s")]
    client_timeout: Duration,
}

/// The limits that a worker keeps.
#[derive(clap::Args)]
pub struct RunFlags {
    /// Triangles in a run's mesh; the paper's method may have twice as many
    #[arg(long, env = "TOUCHDOWN_MAX_TRIANGLES", value_name = "N", value_parser = count::<usize>())]
    #[arg(default_value_t = Limits::default().triangles)]
    max_triangles: usize,
    /// The time that a run may take
    #[arg(long, env = "TOUCHDOWN_MAX_RUN_SECONDS", value_name = "N", value_parser = count::<u64>())]
    #[arg(default_value_t = RunLimits::default().seconds)]
    max_run_seconds: u64,
    /// The memory that a run may take, in MiB
    #[arg(long, env = "TOUCHDOWN_MAX_RUN_MEGABYTES", value_name = "N", value_parser = count::<u64>())]
    #[arg(default_value_t = RunLimits::default().megabytes)]
    max_run_megabytes: u64,
}

/// From 1, and too small to overflow when turned into bytes or added to a clock.
fn count<T: TryFrom<u64> + Clone + Send + Sync>() -> RangedU64ValueParser<T> {
    RangedU64ValueParser::new().range(1..=u64::from(u32::MAX))
}

impl LimitFlags {
    pub fn for_clients(&self) -> ClientLimits {
        ClientLimits {
            study: Limits {
                nesting: self.max_nesting,
                holes: self.max_holes,
                curves: self.max_vertices,
                runs: self.max_runs,
                snapshots: self.max_snapshots,
                smallest_epsilon: self.min_epsilon,
                triangles: self.runs.max_triangles,
            },
            budget: Budget { seconds: self.runs.max_run_seconds as f64, megabytes: self.runs.max_run_megabytes as f64 },
            body_bytes: self.max_body_megabytes.saturating_mul(1 << 20),
            open_tasks: self.max_queued_tasks,
            connections: self.max_connections,
            timeout: self.client_timeout,
            wait: self.max_wait,
        }
    }
}

impl RunFlags {
    pub fn for_runs(&self) -> RunLimits {
        RunLimits { seconds: self.max_run_seconds, megabytes: self.max_run_megabytes, triangles: self.max_triangles }
    }
}
