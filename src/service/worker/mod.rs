//! A worker claims a task, has its solver process do it while it keeps the lease alive, and records it.

mod child;
mod execute;
mod identity;
pub mod inquiry;
mod solver;
mod wire;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::metrics::Metrics;
use super::store::{Claim, Document, JobId, LEASE, Record, Store, StoreError, WorkerKind};
pub use child::solve_tasks;
use identity::{Identity, Reading};
pub use solver::{Reply, Solver, SolverExit};
use study::{Context, Limits, Task};
pub use wire::Order;
use wire::TaskOrder;

/// Also how soon a cancelled task stops, and how often progress is written. Shorter tasks never write any.
const HEARTBEAT: Duration = Duration::from_millis(250);
/// The pause before trying a database or a solver that has failed again.
const RETRY: Duration = Duration::from_secs(1);
/// A task is given up when it has seen this many solver processes die. The server's own deaths do not count.
const MAX_CRASHES: i64 = 3;
/// After a task this long the solver process is replaced, to give its memory back.
const HEAVY_TASK: Duration = Duration::from_secs(2);

/// A variant gives others a turn once it has worked this long, at the end of one of its solves.
const TURN: Duration = Duration::from_secs(1);
/// A turn lasts a second longer for so many bytes of checkpoint, so that rewriting that stays a small part of it.
const CHECKPOINT_BYTES_PER_SECOND: f64 = 1e5;

/// What one task may use.
#[derive(Debug, Clone, Copy)]
pub struct RunLimits {
    pub seconds: u64,
    pub megabytes: u64,
    pub triangles: usize,
}

impl Default for RunLimits {
    fn default() -> Self {
        Self { seconds: 3600, megabytes: 8192, triangles: Limits::default().triangles }
    }
}

pub struct Worker {
    store: Store,
    metrics: Metrics,
    limits: RunLimits,
    shutdown: CancellationToken,
    solver: Option<Solver>,
    kind: WorkerKind,
    /// Of the last job's request.
    reading: Option<(JobId, Arc<Reading>)>,
}

enum Attempt {
    Ended(Record),
    Cached(Record),
    /// With its checkpoint.
    Paused(Vec<u8>),
    /// The job is for another worker, of this description.
    Declined(String),
    Crashed(String),
    HandBack,
    /// The task was cancelled, deleted or taken over.
    Lost,
}

impl Worker {
    pub fn new(store: Store, metrics: Metrics, limits: RunLimits, shutdown: CancellationToken) -> Self {
        Self {
            store,
            metrics,
            limits,
            shutdown,
            solver: None,
            kind: WorkerKind::with_limit(limits.triangles),
            reading: None,
        }
    }

    /// Works until shutdown, and then hands back any task in hand.
    pub async fn run(mut self) {
        while !self.shutdown.is_cancelled() {
            let work_signal = self.store.work_signal();
            match self.store.claim(LEASE, &self.kind).await {
                Ok(Some(claim)) => {
                    let (kind, run) = (claim.task.kind(), claim.task.run_index());
                    let span = tracing::info_span!("task", job = %claim.job, kind, run, attempt = claim.attempt);
                    self.metrics.task_claimed(claim.waited);
                    if let Err(error) = self.work_on(&claim).instrument(span.clone()).await {
                        tracing::error!(parent: &span, %error, "the task will be tried again when its lease ends");
                    }
                    self.metrics.task_left();
                }
                Ok(None) => _ = self.shutdown.run_until_cancelled(work_signal).await,
                Err(error) => {
                    tracing::error!(%error, "could not claim a task");
                    self.pause().await;
                }
            }
        }
    }

    async fn pause(&self) {
        self.shutdown.run_until_cancelled(tokio::time::sleep(RETRY)).await;
    }

    async fn work_on(&mut self, claim: &Claim) -> Result<(), StoreError> {
        let (start, progress) = (Instant::now(), watch::Sender::new(0.0));
        let (store, shutdown) = (self.store.clone(), self.shutdown.clone());
        let mut identity = Identity::default();
        let attempt = tokio::select! {
            attempt = self.attempt(claim, &mut identity, &progress) => attempt?,
            () = shutdown.cancelled() => Attempt::HandBack,
            () = keep_lease(&store, claim, &progress) => Attempt::Lost,
        };
        let success = if matches!(attempt, Attempt::Cached(_)) { "cached" } else { "succeeded" };
        let record = match attempt {
            Attempt::Ended(record) | Attempt::Cached(record) => record,
            Attempt::Paused(checkpoint) => return self.store.pause(claim, &checkpoint).await,
            Attempt::Declined(waiting_for) => {
                self.store.decline(claim.job, &self.kind, &waiting_for).await?;
                return self.store.release(claim).await;
            }
            Attempt::Crashed(cause) if claim.crashes + 1 >= MAX_CRASHES => Record::failure(
                claim.task,
                format!("the solver died {MAX_CRASHES} times on this task, last with {cause}"),
            ),
            Attempt::Crashed(_) => return self.store.release_after_crash(claim).await,
            Attempt::HandBack => {
                tracing::info!("handing the task back");
                return self.store.release(claim).await;
            }
            Attempt::Lost => {
                tracing::info!("stopped: the task was cancelled, deleted or taken over");
                return Ok(());
            }
        };
        let outcome = if record.error.is_some() { "failed" } else { success };
        self.metrics.task_finished(claim.task.kind(), outcome, start.elapsed());
        self.record(claim, record, identity).await
    }

    async fn attempt(
        &mut self,
        claim: &Claim,
        identity: &mut Identity,
        progress: &watch::Sender<f64>,
    ) -> Result<Attempt, StoreError> {
        if !claim.task.is_cached() {
            return self.solve(claim, progress).await;
        }
        let reading = match &self.reading {
            Some((job, reading)) if *job == claim.job => reading.clone(),
            _ => {
                let Some(request) = self.store.request(claim.job).await? else { return Ok(Attempt::Lost) };
                match tokio::task::spawn_blocking(move || Reading::of(&request)).await? {
                    Ok(reading) => self.reading.insert((claim.job, Arc::new(reading))).1.clone(),
                    Err(error) => return Ok(Attempt::Declined(accepting(error))),
                }
            }
        };
        let (task, kind) = (claim.task, self.kind.clone());
        *identity = tokio::task::spawn_blocking(move || reading.identify(task, &kind)).await?;
        if let Some(key) = &identity.key
            && let Some(record) = self.store.cached(key, claim.task).await?
        {
            return Ok(Attempt::Cached(record));
        }
        self.solve(claim, progress).await
    }

    async fn solve(&mut self, claim: &Claim, progress: &watch::Sender<f64>) -> Result<Attempt, StoreError> {
        let kept = self.solver.take().and_then(|mut solver| solver.is_alive().then_some(solver));
        let mut solver = match kept.map_or_else(|| Solver::start(&self.limits), Ok) {
            Ok(solver) => solver,
            Err(error) => {
                tracing::error!(%error, "could not start a solver process");
                self.pause().await;
                return Ok(Attempt::HandBack);
            }
        };
        let checkpoint = self.store.checkpoint(claim).await?;
        let turn = TURN
            + Duration::from_secs_f64(checkpoint.as_ref().map_or(0, Vec::len) as f64 / CHECKPOINT_BYTES_PER_SECOND);
        let mut context = Context { limits: claim.limits, turn: Some(turn), ..Context::default() };
        if claim.task == Task::Review {
            context.runs = self.store.runs_and_extra_runs(claim.job).await?;
            context.variants = self.store.variants(claim.job).await?;
        }
        if matches!(claim.task, Task::Review | Task::Trial { .. }) {
            context.trials = self.store.trials(claim.job).await?;
        }
        let mut order =
            TaskOrder { request: None, task: claim.task, context, checkpoint: checkpoint.map(inquiry::Bytes) };
        if solver.job.replace(claim.job) != Some(claim.job) {
            let Some(request) = self.store.request(claim.job).await? else { return Ok(Attempt::Lost) };
            order.request = Some(request);
        }
        let (start, _solving) = (Instant::now(), self.metrics.solving());
        let RunLimits { seconds, megabytes, .. } = self.limits;
        let over = |limit: String| {
            let advice = "lower the load, raise the tolerance, simplify the outline, or ask for a higher limit";
            Attempt::Ended(Record::failure(claim.task, format!("it needs more than the {limit} allowed: {advice}")))
        };
        let order = Order::Task(Box::new(order));
        // Each solve of a variant has the whole limit, also one that starts as its turn ends.
        let grace = if matches!(claim.task, Task::Variant { .. }) { turn } else { Duration::ZERO };
        let limit = Duration::from_secs(seconds).saturating_add(grace);
        let Ok(solved) = tokio::time::timeout(limit, solver.solve(&order, progress)).await else {
            return Ok(over(format!("{seconds} s")));
        };
        Ok(match solved {
            Ok(Reply::Done(record)) => {
                self.solver = (start.elapsed() < HEAVY_TASK).then_some(solver);
                Attempt::Ended(record)
            }
            Ok(Reply::Paused(checkpoint)) => {
                self.solver = (start.elapsed() < HEAVY_TASK).then_some(solver);
                Attempt::Paused(checkpoint)
            }
            Ok(Reply::Declined(waiting_for)) => Attempt::Declined(waiting_for),
            Ok(Reply::Answered(_)) => Attempt::Crashed("an answer that nobody asked for".into()),
            Err(SolverExit::OutOfMemory) => over(format!("{megabytes} MB of memory")),
            Err(SolverExit::AskedToStop) => Attempt::HandBack,
            Err(SolverExit::Crash(cause)) => {
                // If every process of the service is being killed, this one must not live to blame the task.
                tokio::time::sleep(HEARTBEAT).await;
                tracing::warn!(cause, "the solver process died");
                self.metrics.solver_crashed();
                Attempt::Crashed(cause)
            }
        })
    }

    /// Holds on to a result for as long as the database is locked or full.
    async fn record(&self, claim: &Claim, mut record: Record, identity: Identity) -> Result<(), StoreError> {
        let mut was_refused = false;
        loop {
            let mut key = identity.key.as_ref();
            if let Some(Document::Variant(variant)) = &mut record.document {
                variant.values.clone_from(&identity.values);
                key = key.filter(|_| variant.error.is_none());
            }
            match self.store.finish(claim, &record, key).await {
                Ok(kept) => {
                    match &record.error {
                        _ if !kept => tracing::info!("dropped: the task was cancelled, deleted or taken over"),
                        Some(error) => tracing::warn!(error, "failed"),
                        None => tracing::info!("finished"),
                    }
                    return Ok(());
                }
                Err(error) if error.is_transient() && !self.shutdown.is_cancelled() => {
                    tracing::warn!(%error, "could not record the result yet");
                    self.store.heartbeat(claim, 1.0).await.ok();
                    self.pause().await;
                }
                // Solving again would only give the same result to refuse.
                Err(error) if !error.is_transient() && !was_refused => {
                    was_refused = true;
                    record = Record::failure(claim.task, format!("the result could not be stored: {error}"));
                }
                Err(error) => return Err(error),
            }
        }
    }
}

/// What a job waits for if this worker refuses the request that a server has accepted.
fn accepting(refusal: impl std::fmt::Display) -> String {
    format!("a worker of the version and limits that accepted it. This one says: {refusal}")
}

/// Ends when the claim no longer holds.
async fn keep_lease(store: &Store, claim: &Claim, progress: &watch::Sender<f64>) {
    loop {
        tokio::time::sleep(HEARTBEAT).await;
        let fraction = *progress.borrow();
        match store.heartbeat(claim, fraction).await {
            Ok(true) => {}
            Ok(false) => return,
            Err(error) => tracing::warn!(%error, "could not renew the lease"),
        }
    }
}
