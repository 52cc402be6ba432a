//! Wakes whoever waits on the store. Signals only make it prompt: each waiter also looks for itself
//! now and then, and so sees what other processes write.

use std::time::Duration;

use tokio::sync::{broadcast, watch};

use super::{Job, JobId, Result, Store};

const LOOK_AGAIN: Duration = Duration::from_secs(1);
/// A waiter that falls further behind than this just reads its job again.
const ENDINGS_KEPT: usize = 256;

pub struct Signals {
    work: watch::Sender<()>,
    endings: broadcast::Sender<JobId>,
}

impl Default for Signals {
    fn default() -> Self {
        Self { work: watch::Sender::new(()), endings: broadcast::Sender::new(ENDINGS_KEPT) }
    }
}

impl Signals {
    pub fn work_queued(&self) {
        self.work.send_replace(());
    }

    pub fn job_ended(&self, id: JobId) {
        // An error means that nobody is waiting.
        self.endings.send(id).ok();
    }
}

impl Store {
    /// Ends when there may be new work. It misses nothing queued after this call, however late it is awaited.
    pub fn work_signal(&self) -> impl Future<Output = ()> + use<> {
        let mut work = self.signals.work.subscribe();
        async move {
            tokio::time::timeout(LOOK_AGAIN, work.changed()).await.ok();
        }
    }

    /// The job once it has ended, or as it stands when `give_up` comes first.
    pub async fn job_when_ended(&self, id: JobId, give_up: impl Future<Output = ()>) -> Result<Option<Job>> {
        let mut endings = self.signals.endings.subscribe();
        let mut give_up = std::pin::pin!(give_up);
        loop {
            let job = self.job(id).await?;
            if job.as_ref().is_none_or(|job| job.status.has_ended()) {
                return Ok(job);
            }
            let this_one_ends = async { while endings.recv().await.is_ok_and(|ended| ended != id) {} };
            tokio::select! {
                () = &mut give_up => return self.job(id).await,
                _ = tokio::time::timeout(LOOK_AGAIN, this_one_ends) => {}
            }
        }
    }
}
