//! The life of a task: claimed under a lease, kept by heartbeat, then finished or handed back.
//!
//! Each write names the attempt that it belongs to. So once a task is cancelled, deleted or claimed
//! again, its former worker changes nothing.

use std::time::Duration;

use super::{JobId, Record, Result, Store, Transaction, now, record};
use crate::study::Task;

/// A task whose worker has been silent for this long goes back to the queue.
pub const LEASE: Duration = Duration::from_secs(5);

#[derive(Debug, Clone, Copy)]
pub struct Claim {
    pub job: JobId,
    pub number: i64,
    pub attempt: i64,
    pub task: Task,
}

#[derive(sqlx::FromRow)]
struct ClaimedRow {
    #[sqlx(try_from = "String")]
    job_id: JobId,
    number: i64,
    attempt: i64,
    spec: String,
}

/// An update of the claimed task, if the claim still holds. Further parameters start at `$4`.
macro_rules! update_claimed {
    ($claim:expr, $changes:literal) => {
        sqlx::query(concat!(
            "UPDATE tasks SET ",
            $changes,
            " WHERE job_id = $1 AND number = $2 AND attempt = $3 AND status = 'running'"
        ))
        .bind($claim.job.to_string())
        .bind($claim.number)
        .bind($claim.attempt)
    };
}

impl Store {
    /// Takes the first waiting task of the oldest job.
    pub async fn claim(&self, lease: Duration) -> Result<Option<Claim>> {
        let mut transaction = self.begin().await?;
        requeue_expired(&mut transaction).await?;
        let claimed: Option<ClaimedRow> = sqlx::query_as(
            "UPDATE tasks SET status = 'running', attempt = attempt + 1, lease_expires_at = $1, progress = 0
             WHERE (job_id, number) =
                 (SELECT job_id, number FROM tasks WHERE status = 'queued' ORDER BY job_id, number LIMIT 1)
             RETURNING job_id, number, attempt, spec",
        )
        .bind(expiry(lease))
        .fetch_optional(&mut *transaction)
        .await?;
        if let Some(row) = &claimed {
            let start = "UPDATE jobs SET status = 'running', started_at = $2 WHERE id = $1 AND status = 'queued'";
            sqlx::query(start).bind(row.job_id.to_string()).bind(now()).execute(&mut *transaction).await?;
        }
        transaction.commit().await?;
        let Some(ClaimedRow { job_id, number, attempt, spec }) = claimed else { return Ok(None) };
        Ok(Some(Claim { job: job_id, number, attempt, task: serde_json::from_str(&spec)? }))
    }

    /// Renews the lease, and says whether the claim still holds.
    pub async fn heartbeat(&self, claim: &Claim, progress: f64) -> Result<bool> {
        let renew = update_claimed!(claim, "lease_expires_at = $4, progress = $5").bind(expiry(LEASE)).bind(progress);
        Ok(renew.execute(&self.writer).await?.rows_affected() > 0)
    }

    /// Hands an unfinished task back.
    pub async fn release(&self, claim: &Claim) -> Result<()> {
        update_claimed!(claim, "status = 'queued', lease_expires_at = NULL").execute(&self.writer).await?;
        self.signals.work_queued();
        Ok(())
    }

    /// Records the task's end, and the job's if this was its last. Says whether the claim still held.
    pub async fn finish(&self, claim: &Claim, record: &Record) -> Result<bool> {
        let mut transaction = self.begin().await?;
        let status = if record.error.is_some() { "failed" } else { "succeeded" };
        let end = update_claimed!(claim, "status = $4, lease_expires_at = NULL").bind(status);
        if end.execute(&mut *transaction).await?.rows_affected() == 0 {
            transaction.rollback().await?;
            return Ok(false);
        }
        record::insert(&mut transaction, claim, record).await?;
        let open_tasks = count_finished(&mut transaction, claim, record.error.as_deref()).await?;
        transaction.commit().await?;
        if open_tasks == 0 {
            self.signals.job_ended(claim.job);
        }
        Ok(true)
    }
}

fn expiry(lease: Duration) -> i64 {
    now() + lease.as_millis() as i64
}

async fn requeue_expired(transaction: &mut Transaction) -> Result<()> {
    sqlx::query(
        "UPDATE tasks SET status = 'queued', lease_expires_at = NULL
         WHERE status = 'running' AND lease_expires_at <= $1",
    )
    .bind(now())
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

/// Returns how many of the job's tasks are still open.
async fn count_finished(transaction: &mut Transaction, claim: &Claim, error: Option<&str>) -> Result<i64> {
    let run_index = claim.task.run_index();
    let subject = run_index.map_or(format!("the {}", claim.task.kind()), |index| format!("run {index}"));
    let query = sqlx::query_scalar(
        "UPDATE jobs SET
             open_tasks = open_tasks - 1, runs_finished = runs_finished + $2, runs_failed = runs_failed + $3,
             error = COALESCE(error, $4),
             status = CASE WHEN open_tasks > 1 THEN status
                           WHEN COALESCE(error, $4) IS NULL THEN 'succeeded' ELSE 'failed' END,
             finished_at = CASE WHEN open_tasks = 1 THEN $5 END
         WHERE id = $1 RETURNING open_tasks",
    )
    .bind(claim.job.to_string())
    .bind(i64::from(run_index.is_some()))
    .bind(i64::from(run_index.is_some() && error.is_some()))
    .bind(error.map(|error| format!("{subject} failed: {error}")))
    .bind(now());
    Ok(query.fetch_one(&mut **transaction).await?)
}
