//! What an operator needs: the state of the queue and retention.

use std::time::Duration;

use super::deadline::{Bounded, LONG, SHORT};
use super::{Result, Store, now, since};

pub struct QueueState {
    pub queued: i64,
    pub running: i64,
    /// Of the jobs that have not started.
    pub longest_wait: Duration,
}

impl Store {
    pub async fn queue_state(&self) -> Result<QueueState> {
        let (open, running, oldest): (i64, i64, Option<i64>) = sqlx::query_as(
            "SELECT (SELECT CAST(COALESCE(SUM(open_tasks), 0) AS BIGINT) FROM owners),
                    (SELECT COUNT(*) FROM tasks WHERE status = 'running'),
                    (SELECT MIN(created_at) FROM jobs WHERE finished_at IS NULL AND started_at IS NULL)",
        )
        .fetch_one(&self.readers())
        .within(self, SHORT)
        .await?;
        Ok(QueueState { queued: open - running, running, longest_wait: oldest.map(since).unwrap_or_default() })
    }

    /// Deletes the jobs that ended longer ago than `age`, one at a time so that other writers get their turn.
    pub async fn delete_ended(&self, age: Duration) -> Result<u64> {
        let before = now().saturating_sub(age.as_millis().try_into().unwrap_or(i64::MAX));
        let mut deleted = 0;
        loop {
            let delete =
                sqlx::query("DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE finished_at <= $1 LIMIT 1)");
            match delete.bind(before).execute(&self.writer()).within(self, LONG).await?.rows_affected() {
                0 => return Ok(deleted),
                count => deleted += count,
            }
        }
    }
}
