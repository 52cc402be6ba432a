//! Gives the tasks of dead workers back to the queue.

use std::time::Duration;

use super::deadline::{Bounded, SHORT};
use super::{Result, Store, now, since};

/// A task whose worker has been silent for this long goes back to the queue.
pub const LEASE: Duration = Duration::from_secs(5);
const INTERVAL: Duration = Duration::from_millis(500);
/// A look that comes this late means that this process, the machine or the database has stood still.
const STANDSTILL: Duration = Duration::from_secs(2);
/// So many looks leave every worker time for a heartbeat, even if it must connect again.
const GRACE_LOOKS: u32 = 4;

impl Store {
    /// Never ends. After a pause or an outage all leases seem to have run out, so it then waits for heartbeats first.
    pub async fn reclaim_abandoned_tasks(&self) {
        let mut steady_looks = 0;
        loop {
            // By the wall clock, which unlike the monotonic one goes on while a laptop sleeps.
            let start = now();
            tokio::time::sleep(INTERVAL).await;
            let is_steady = || since(start) < STANDSTILL;
            let outcome = self.requeue_expired(|| steady_looks >= GRACE_LOOKS && is_steady()).await;
            steady_looks = if outcome.is_ok() && is_steady() { GRACE_LOOKS.min(steady_looks + 1) } else { 0 };
        }
    }

    /// `is_fair` is asked once the database has let it write.
    pub(super) async fn requeue_expired(&self, is_fair: impl FnOnce() -> bool) -> Result<()> {
        let requeue = async {
            let mut transaction = self.begin().await?;
            let update = self.dialect.sql(
                "UPDATE tasks SET status = {ready}, lease_expires_at = NULL WHERE (job_id, number) IN (
                     SELECT job_id, number FROM tasks
                     WHERE status = 'running' AND lease_expires_at - {lease_offset} <= {now} {lock_or_skip})",
            );
            let is_requeued = sqlx::query(update).execute(&mut *transaction).await?.rows_affected() > 0 && is_fair();
            if is_requeued { transaction.commit().await } else { transaction.rollback().await }?;
            Result::Ok(is_requeued)
        };
        if requeue.within(self, SHORT).await? {
            self.announce_work().await;
        }
        Ok(())
    }
}
