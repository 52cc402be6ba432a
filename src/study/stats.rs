//! The work that a solve took.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use numerics::run::Work;

/// The release, and a hash of the solver's source and libraries.
pub const SOLVER_VERSION: &str = env!("SOLVER_VERSION");

/// `triangles`, `degree` and `unknowns` describe the last mesh; the rest count the whole solve.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Stats {
    pub triangles: usize,
    pub degree: usize,
    pub unknowns: usize,
    pub steps: usize,
    pub factorisations: usize,
    /// For the solve, the prediction and packing the fields.
    pub cpu_seconds: f64,
    /// Whether this is a copy of an identical solve in the store.
    pub cached: bool,
    /// The version of the solver that made it. Null for a failure, and in results from before this was reported.
    pub solver: Option<String>,
}

impl From<Work> for Stats {
    fn from(Work { triangles, degree, unknowns, steps, factorisations }: Work) -> Self {
        Self {
            triangles,
            degree,
            unknowns,
            steps,
            factorisations,
            solver: Some(SOLVER_VERSION.into()),
            ..Self::default()
        }
    }
}

impl Stats {
    /// `None` for a copy from the store.
    pub fn set_cost(&mut self, cpu_seconds: Option<f64>) {
        (self.cpu_seconds, self.cached) = (cpu_seconds.unwrap_or(0.0), cpu_seconds.is_none());
    }
}

#[cfg(unix)]
pub fn thread_cpu_seconds() -> f64 {
    use rustix::time::{ClockId, clock_gettime};
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

/// A solver process does one task at a time, so the time that passes is nearly that of its thread.
#[cfg(not(unix))]
pub fn thread_cpu_seconds() -> f64 {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed().as_secs_f64()
}
