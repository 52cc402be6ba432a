//! What this process has done, and how the queue stands, in the OpenMetrics text format.

use std::sync::Arc;
use std::time::Duration;

use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::store::{Store, StoreError};

type Labels<const N: usize> = [(&'static str, String); N];
type Timings<const N: usize> = Family<Labels<N>, Histogram, fn() -> Histogram>;

#[derive(Clone, Default)]
pub struct Metrics(Arc<Recorded>);

struct Recorded {
    waits: Histogram,
    durations: Timings<1>,
    finished: Family<Labels<2>, Counter>,
    crashes: Counter,
    claims: Counter,
    busy: Gauge,
    /// Each solve under way holds a copy.
    solves: Arc<()>,
    requests: Timings<2>,
}

/// From a millisecond to over an hour.
fn histogram() -> Histogram {
    Histogram::new(exponential_buckets(0.001, 4.0, 12))
}

impl Default for Recorded {
    fn default() -> Self {
        Self {
            waits: histogram(),
            durations: Family::new_with_constructor(histogram),
            finished: Family::default(),
            crashes: Counter::default(),
            claims: Counter::default(),
            busy: Gauge::default(),
            solves: Arc::default(),
            requests: Family::new_with_constructor(histogram),
        }
    }
}

impl Metrics {
    /// `route` must be a pattern of the router, and never a user's text.
    pub fn request_served(&self, route: &str, status: u16, took: Duration) {
        let labels = [("route", route.to_owned()), ("status", status.to_string())];
        self.0.requests.get_or_create(&labels).observe(took.as_secs_f64());
    }

    pub fn task_claimed(&self, waited: Duration) {
        self.0.waits.observe(waited.as_secs_f64());
        self.0.claims.inc();
        self.0.busy.inc();
    }

    /// However its attempt has ended.
    pub fn task_left(&self) {
        self.0.busy.dec();
    }

    /// To be held for as long as a solver process is at work.
    pub fn solving(&self) -> Arc<()> {
        self.0.solves.clone()
    }

    pub fn is_solving(&self) -> bool {
        Arc::strong_count(&self.0.solves) > 1
    }

    /// How many workers are busy, and how many tasks they have ever claimed.
    pub fn activity(&self) -> (i64, u64) {
        (self.0.busy.get(), self.0.claims.get())
    }

    pub fn task_finished(&self, kind: &str, outcome: &str, took: Duration) {
        let kind = ("kind", kind.to_owned());
        self.0.durations.get_or_create(std::array::from_ref(&kind)).observe(took.as_secs_f64());
        self.0.finished.get_or_create(&[kind, ("outcome", outcome.to_owned())]).inc();
    }

    pub fn solver_crashed(&self) {
        self.0.crashes.inc();
    }

    pub async fn render(&self, store: &Store) -> Result<String, StoreError> {
        let queue = store.queue_state().await?;
        let (tasks, oldest) = (Family::<Labels<1>, Gauge>::default(), Gauge::<i64>::default());
        for (status, count) in [("queued", queue.queued), ("running", queue.running)] {
            tasks.get_or_create(&[("status", status.into())]).set(count);
        }
        oldest.set(queue.longest_wait.as_secs() as i64);

        let (mut registry, recorded) = (Registry::with_prefix("touchdown"), &self.0);
        registry.register("tasks", "Open tasks in the whole queue", tasks);
        registry.register("oldest_wait_seconds", "The age of the oldest job that has not started", oldest);
        registry.register(
            "task_wait_seconds",
            "From a job's submission to the claim of a task",
            recorded.waits.clone(),
        );
        registry.register("task_seconds", "From the claim of a task to its end", recorded.durations.clone());
        registry.register("tasks_finished", "Tasks that this process has ended", recorded.finished.clone());
        registry.register("workers_busy", "Workers of this process that hold a task", recorded.busy.clone());
        registry.register("solver_crashes", "Solver processes that died", recorded.crashes.clone());
        registry.register("http_request_seconds", "From a request to its reply's head", recorded.requests.clone());
        let mut text = String::new();
        encode(&mut text, &registry).expect("writing to a string succeeds");
        Ok(text)
    }
}
