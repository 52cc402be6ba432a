//! What an operator needs: the state of the queue, retention and backups.

use std::path::Path;
use std::time::Duration;

use super::dialect::Dialect;
use super::{Result, Store, StoreError, now, since};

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
        .fetch_one(&self.readers)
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
            match delete.bind(before).execute(&self.writer).await?.rows_affected() {
                0 => return Ok(deleted),
                count => deleted += count,
            }
        }
    }

    /// Writes a consistent copy to a new SQLite file, without holding up writers.
    pub async fn backup(&self, path: &Path) -> Result<()> {
        let refuse = |source| StoreError::Backup { path: path.to_owned(), source };
        // SQLite fills an empty file, and takes a name that starts with `file:` for a URL.
        std::fs::File::create_new(path).map_err(refuse)?;
        let target = std::path::absolute(path).map_err(refuse)?;
        let copy = self.copy_to_file(&target.to_string_lossy()).await;
        if copy.is_err() {
            std::fs::remove_file(path).ok();
        }
        copy
    }

    async fn copy_to_file(&self, path: &str) -> Result<()> {
        if self.dialect == Dialect::Sqlite {
            sqlx::query("VACUUM INTO $1").bind(path).execute(&self.readers).await?;
            return Ok(());
        }
        let file =
            Self::open(&format!("sqlite:{}", path.replace('%', "%25").replace('?', "%3F").replace('#', "%23"))).await?;
        let copied = self.copy_into(&file).await;
        file.close().await;
        copied.map(|_| ())
    }
}
