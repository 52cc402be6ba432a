//! Wakes whoever waits on the store. Signals only make it prompt: each waiter also looks for itself
//! now and then, and so sees what other processes write.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use sqlx::postgres::PgListener;
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;

use super::deadline::{Bounded, SHORT};
use super::dialect::Dialect;
use super::{Job, JobId, Result, Store};

const LOOK_AGAIN: Duration = Duration::from_secs(1);
/// PostgreSQL's channel. A message is the id of a job that has ended, or else news of work.
const CHANNEL: &str = "touchdown";

pub struct Signals {
    pub closed: CancellationToken,
    work: watch::Sender<()>,
    /// For each job that somebody waits on, whether it has ended.
    jobs: Mutex<HashMap<JobId, watch::Sender<bool>>>,
}

impl Default for Signals {
    fn default() -> Self {
        Self { closed: CancellationToken::new(), work: watch::Sender::new(()), jobs: Mutex::default() }
    }
}

impl Signals {
    fn work_queued(&self) {
        self.work.send_replace(());
    }

    pub fn job_changed(&self, id: JobId, has_ended: bool) {
        if let Some(job) = self.jobs().get(&id) {
            job.send_modify(|ended| *ended |= has_ended);
        }
    }

    fn watch_job(&self, id: JobId) -> watch::Receiver<bool> {
        let mut jobs = self.jobs();
        // Sweeping only when the map would grow keeps the cost of each call constant on average.
        if jobs.len() == jobs.capacity() {
            jobs.retain(|_, job| !job.is_closed());
        }
        jobs.entry(id).or_default().subscribe()
    }

    fn jobs(&self) -> MutexGuard<'_, HashMap<JobId, watch::Sender<bool>>> {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Store {
    pub(super) async fn announce_work(&self) {
        self.signals.work_queued();
        self.notify("work").await;
    }

    pub(super) async fn announce_end(&self, id: JobId) {
        self.signals.job_changed(id, true);
        self.notify(&id.to_string()).await;
    }

    /// After the commit and not in it, since PostgreSQL commits one notifying transaction at a time.
    async fn notify(&self, message: &str) {
        if self.dialect == Dialect::Postgres {
            sqlx::query("SELECT pg_notify($1, $2)")
                .bind(CHANNEL)
                .bind(message)
                .execute(&self.writer())
                .within(self, SHORT)
                .await
                .ok();
        }
    }

    /// Passes on their announcements, until the store is closed.
    pub(super) fn hear_other_processes(&self) {
        let Some(route) = &self.route else { return };
        let (signals, url, closed) = (self.signals.clone(), route.url.clone(), self.signals.closed.clone());
        let listen = async move || -> sqlx::Result<()> {
            let mut listener = PgListener::connect(&url).await?;
            listener.listen(CHANNEL).await?;
            loop {
                match listener.recv().await?.payload().parse() {
                    Ok(id) => signals.job_changed(id, true),
                    Err(_) => signals.work_queued(),
                }
            }
        };
        tokio::spawn(async move {
            while let Some(Err(error)) = closed.run_until_cancelled(listen()).await {
                tracing::debug!(%error, "polling until notifications come back");
                tokio::time::sleep(LOOK_AGAIN).await;
            }
        });
    }

    /// Ends when there may be new work. It misses nothing queued after this call, however late it is awaited.
    pub fn work_signal(&self) -> impl Future<Output = ()> + use<> {
        let mut work = self.signals.work.subscribe();
        async move {
            tokio::time::timeout(LOOK_AGAIN, work.changed()).await.ok();
        }
    }

    /// Ends when the job may have changed. It too misses nothing after this call.
    pub fn job_signal(&self, id: JobId) -> impl Future<Output = ()> + use<> {
        let mut job = self.signals.watch_job(id);
        async move {
            tokio::time::timeout(LOOK_AGAIN, job.changed()).await.ok();
        }
    }

    /// The job once it has ended, or as it stands when `give_up` comes first.
    pub async fn job_when_ended(&self, id: JobId, give_up: impl Future<Output = ()>) -> Result<Option<Job>> {
        let mut ended = self.signals.watch_job(id);
        let mut give_up = std::pin::pin!(give_up);
        loop {
            let job = self.job(id).await?;
            if job.as_ref().is_none_or(|job| job.status.has_ended()) {
                return Ok(job);
            }
            let this_one_ends = async { ended.wait_for(|&ended| ended).await.is_ok() };
            tokio::select! {
                () = &mut give_up => return self.job(id).await,
                _ = tokio::time::timeout(LOOK_AGAIN, this_one_ends) => {}
            }
        }
    }
}
