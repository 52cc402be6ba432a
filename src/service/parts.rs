//! The long-lived tasks of one process, which start and stop together.

use std::io;
use std::time::{Duration, Instant};

use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use super::metrics::Metrics;
use super::store::{LEASE, Store, StoreError};
use super::worker::{RunLimits, Worker};

/// How long replies under way may take to finish at shutdown.
const GRACE: Duration = Duration::from_secs(3);
const LOOK_FOR_IDLENESS: Duration = Duration::from_millis(250);
/// While other processes still have tasks, an idle one stays for long enough to inherit those of any that has died.
const LINGER: Duration = LEASE.saturating_add(Duration::from_secs(2));
/// A process that is to exit when idle gives up on a database that has been out of reach for this long.
const LONGEST_OUTAGE: Duration = Duration::from_secs(30);

pub struct Parts {
    pub store: Store,
    pub metrics: Metrics,
    pub shutdown: CancellationToken,
    tasks: JoinSet<()>,
}

impl Parts {
    pub fn with_workers(store: Store, workers: usize, limits: RunLimits) -> Self {
        let (shutdown, metrics) = (CancellationToken::new(), Metrics::default());
        let worker = |_| Worker::new(store.clone(), metrics.clone(), limits, shutdown.clone()).run();
        let mut parts = Self {
            tasks: (0..workers).map(worker).collect(),
            store: store.clone(),
            metrics,
            shutdown: shutdown.clone(),
        };
        parts.add(async move { _ = shutdown.run_until_cancelled(store.reclaim_abandoned_tasks()).await });
        parts
    }

    pub fn add(&mut self, part: impl Future<Output = ()> + Send + 'static) {
        self.tasks.spawn(part);
    }

    /// Ends when the queue is empty, or has long had nothing for these workers. A long outage ends it with an error,
    /// unless a solve is still under way.
    pub fn idleness(&self) -> impl Future<Output = Result<(), StoreError>> + use<> {
        let (store, metrics) = (self.store.clone(), self.metrics.clone());
        async move {
            let (mut idle_for, mut claims, mut needed_at) = (Duration::ZERO, 0, Instant::now());
            while idle_for < LINGER {
                tokio::time::sleep(LOOK_FOR_IDLENESS).await;
                let (queue, (busy, claims_now)) = (store.queue_state().await, metrics.activity());
                let is_idle = busy == 0 && std::mem::replace(&mut claims, claims_now) == claims_now;
                if queue.is_ok() || metrics.is_solving() {
                    needed_at = Instant::now();
                }
                match queue {
                    Err(error) if needed_at.elapsed() > LONGEST_OUTAGE => return Err(error),
                    Ok(queue) if queue.queued + queue.running == 0 => break,
                    Ok(_) if is_idle => idle_for += LOOK_FOR_IDLENESS,
                    _ => idle_for = Duration::ZERO,
                }
            }
            Ok(())
        }
    }

    /// Runs until `stop` ends, then hands back the tasks under way.
    pub async fn run_until(mut self, stop: impl Future<Output = ()>) -> io::Result<()> {
        let outcome = tokio::select! {
            () = stop => Ok(()),
            // A service that has lost a worker would accept jobs that it may never run.
            Some(Err(error)) = self.tasks.join_next() => Err(io::Error::other(format!("a part of the service died: {error}"))),
        };
        tracing::info!("shutting down");
        self.shutdown.cancel();
        let wind_down = async {
            while self.tasks.join_next().await.is_some() {}
            self.store.close().await;
        };
        if tokio::time::timeout(GRACE, wind_down).await.is_err() {
            tracing::warn!("gave up waiting for open connections");
        }
        outcome
    }
}
