//! A worker claims a task, does it on a blocking thread while it keeps the lease alive, and records it.

mod execute;

use std::sync::Arc;
use std::time::Duration;

use tokio_util::sync::CancellationToken;
use tracing::Instrument;

use super::store::{Claim, JobId, LEASE, Record, Store, StoreError};
use execute::{Control, LazyStudy};

/// Also how soon a cancelled task stops, and how often progress is written. Shorter tasks never write any.
const HEARTBEAT: Duration = Duration::from_millis(250);
/// The pause before trying a database that has failed again.
const RETRY: Duration = Duration::from_secs(1);

pub struct Worker {
    store: Store,
    shutdown: CancellationToken,
    /// Kept so that the runs of a sweep share one plate and skeleton.
    last_study: Option<(JobId, Arc<LazyStudy>)>,
}

impl Worker {
    pub fn new(store: Store, shutdown: CancellationToken) -> Self {
        Self { store, shutdown, last_study: None }
    }

    /// Works until shutdown, and then hands back any task in hand.
    pub async fn run(mut self) {
        while !self.shutdown.is_cancelled() {
            let work_signal = self.store.work_signal();
            match self.store.claim(LEASE).await {
                Ok(Some(claim)) => {
                    let (kind, run) = (claim.task.kind(), claim.task.run_index());
                    let span = tracing::info_span!("task", job = %claim.job, kind, run, attempt = claim.attempt);
                    if let Err(error) = self.work_on(claim).instrument(span.clone()).await {
                        tracing::error!(parent: &span, %error, "the task will be tried again when its lease ends");
                    }
                }
                Ok(None) => {
                    self.last_study = None;
                    self.shutdown.run_until_cancelled(work_signal).await;
                }
                Err(error) => {
                    tracing::error!(%error, "could not claim a task");
                    self.shutdown.run_until_cancelled(tokio::time::sleep(RETRY)).await;
                }
            }
        }
    }

    async fn work_on(&mut self, claim: Claim) -> Result<(), StoreError> {
        let Some(study) = self.study_of(claim.job).await? else { return Ok(()) };
        let control = Arc::new(Control::default());
        let (span, shared) = (tracing::Span::current(), control.clone());
        let mut work =
            tokio::task::spawn_blocking(move || span.in_scope(|| execute::task(&study, claim.task, &shared)));
        loop {
            tokio::select! {
                biased;
                record = &mut work => return self.record(&claim, record?).await,
                () = self.shutdown.cancelled() => {
                    control.stop();
                    tracing::info!("handing the task back");
                    return self.store.release(&claim).await;
                }
                () = tokio::time::sleep(HEARTBEAT) => {}
            }
            match self.store.heartbeat(&claim, control.progress()).await {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => tracing::warn!(%error, "could not renew the lease"),
            }
        }
        // Blocking work cannot be aborted, so it is asked to stop, and awaited lest two share this core.
        control.stop();
        self.shutdown.run_until_cancelled(work).await;
        tracing::info!("stopped: the task was cancelled, deleted or taken over");
        Ok(())
    }

    /// `None` if the job has been deleted.
    async fn study_of(&mut self, job: JobId) -> Result<Option<Arc<LazyStudy>>, StoreError> {
        if self.last_study.as_ref().is_none_or(|(last, _)| *last != job) {
            self.last_study = self.store.request(job).await?.map(|request| (job, Arc::new(LazyStudy::new(request))));
        }
        Ok(self.last_study.as_ref().map(|(_, study)| study.clone()))
    }

    /// Holds on to a result for as long as the database is locked or full.
    async fn record(&self, claim: &Claim, mut record: Record) -> Result<(), StoreError> {
        loop {
            match self.store.finish(claim, &record).await {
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
                    tokio::time::sleep(RETRY).await;
                }
                // Solving again would only give the same result to refuse.
                Err(error) if !error.is_transient() && record.error.is_none() => {
                    record = Record::failure(claim.task, format!("the result could not be stored: {error}"));
                }
                Err(error) => return Err(error),
            }
        }
    }
}
