//! The life of a task: claimed under a lease, kept by heartbeat, then finished or handed back.
//!
//! Each write names the attempt that it belongs to. So once a task is cancelled, deleted or claimed
//! again, its former worker changes nothing.

use std::time::Duration;

use super::submit::insert_tasks;
use super::{CacheKey, JobId, Record, Result, Store, Transaction, now, record, since};
use crate::study::Task;

/// A task whose worker has been silent for this long goes back to the queue.
pub const LEASE: Duration = Duration::from_secs(5);

#[derive(Debug, Clone)]
pub struct Claim {
    pub job: JobId,
    pub number: i64,
    pub attempt: i64,
    pub task: Task,
    /// How many solver processes have died on it so far.
    pub crashes: i64,
    /// Since the job was submitted.
    pub waited: Duration,
    pub(super) owner: String,
    pub(super) fingerprint: String,
}

#[derive(sqlx::FromRow)]
struct ClaimedRow {
    #[sqlx(try_from = "String")]
    job_id: JobId,
    number: i64,
    attempt: i64,
    crashes: i64,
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
    /// Owners take turns, and so do each one's jobs. A new job goes before any that has had a turn.
    pub async fn claim(&self, lease: Duration) -> Result<Option<Claim>> {
        let mut transaction = self.begin().await?;
        requeue_expired(&mut transaction).await?;
        let claimed: Option<ClaimedRow> = sqlx::query_as(
            "UPDATE tasks SET status = 'running', attempt = attempt + 1, lease_expires_at = $1, progress = 0
             WHERE (job_id, number) = (
                 SELECT job_id, number FROM tasks WHERE status = 'queued' AND job_id = (
                     SELECT next_job FROM (
                         SELECT turn, (
                             SELECT id FROM jobs WHERE owner = owners.name AND finished_at IS NULL
                                 AND EXISTS (SELECT 1 FROM tasks WHERE job_id = jobs.id AND tasks.status = 'queued')
                             ORDER BY jobs.turn, id LIMIT 1) AS next_job
                         FROM owners WHERE open_tasks > 0) AS waiting
                     WHERE next_job IS NOT NULL ORDER BY turn, next_job LIMIT 1)
                 ORDER BY number LIMIT 1)
             RETURNING job_id, number, attempt, crashes, spec",
        )
        .bind(expiry(lease))
        .fetch_optional(&mut *transaction)
        .await?;
        let claim = if let Some(row) = claimed { Some(take_turn(&mut transaction, row).await?) } else { None };
        transaction.commit().await?;
        claim.iter().for_each(|claim| self.signals.job_changed(claim.job, false));
        Ok(claim)
    }

    /// Renews the lease, and says whether the claim still holds.
    pub async fn heartbeat(&self, claim: &Claim, progress: f64) -> Result<bool> {
        let renew = update_claimed!(claim, "lease_expires_at = $4, progress = $5").bind(expiry(LEASE)).bind(progress);
        let holds = renew.execute(&self.writer).await?.rows_affected() > 0;
        self.signals.job_changed(claim.job, false);
        Ok(holds)
    }

    /// Hands an unfinished task back.
    pub async fn release(&self, claim: &Claim) -> Result<()> {
        self.requeue(claim, claim.crashes).await
    }

    pub async fn release_after_crash(&self, claim: &Claim) -> Result<()> {
        self.requeue(claim, claim.crashes + 1).await
    }

    async fn requeue(&self, claim: &Claim, crashes: i64) -> Result<()> {
        let requeue = update_claimed!(claim, "status = 'queued', lease_expires_at = NULL, crashes = $4");
        requeue.bind(crashes).execute(&self.writer).await?;
        self.signals.work_queued();
        Ok(())
    }

    /// Records the task's end, and the job's if this was its last. Says whether the claim still held.
    pub async fn finish(&self, claim: &Claim, record: &Record, key: Option<&CacheKey>) -> Result<bool> {
        let mut transaction = self.begin().await?;
        let status = if record.error.is_some() { "failed" } else { "succeeded" };
        let end = update_claimed!(claim, "status = $4, lease_expires_at = NULL").bind(status);
        if end.execute(&mut *transaction).await?.rows_affected() == 0 {
            transaction.rollback().await?;
            return Ok(false);
        }
        record::insert(&mut transaction, claim, record, key).await?;
        follow_up(&mut transaction, claim, &record.follow_up).await?;
        let open_tasks = count_finished(&mut transaction, claim, record.error.as_deref()).await?;
        if open_tasks == 1 {
            let wake = sqlx::query("UPDATE tasks SET status = 'queued' WHERE job_id = $1 AND status = 'waiting'");
            wake.bind(claim.job.to_string()).execute(&mut *transaction).await?;
        }
        transaction.commit().await?;
        if open_tasks == 1 || !record.follow_up.is_empty() {
            self.signals.work_queued();
        }
        self.signals.job_changed(claim.job, open_tasks == 0);
        Ok(true)
    }
}

fn expiry(lease: Duration) -> i64 {
    now() + lease.as_millis() as i64
}

/// The skeleton is too quick to use up a turn, so a job of one run starts that run at once.
async fn take_turn(transaction: &mut Transaction, row: ClaimedRow) -> Result<Claim> {
    let task = serde_json::from_str(&row.spec)?;
    let turn = (task != Task::Skeleton).then(|| jiff::Timestamp::now().as_microsecond());
    let (owner, fingerprint, created_at): (String, String, i64) = sqlx::query_as(
        "UPDATE jobs SET status = 'running', started_at = COALESCE(started_at, $2), turn = COALESCE($3, turn)
         WHERE id = $1 RETURNING owner, fingerprint, created_at",
    )
    .bind(row.job_id.to_string())
    .bind(now())
    .bind(turn)
    .fetch_one(&mut **transaction)
    .await?;
    if turn.is_some() {
        let update = sqlx::query("UPDATE owners SET turn = $2 WHERE name = $1");
        update.bind(&owner).bind(turn).execute(&mut **transaction).await?;
    }
    let ClaimedRow { job_id: job, number, attempt, crashes, .. } = row;
    Ok(Claim { job, number, attempt, task, crashes, waited: since(created_at), owner, fingerprint })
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

/// Only a job's last task has a follow-up, so the numbers after its own are free.
async fn follow_up(transaction: &mut Transaction, claim: &Claim, tasks: &[Task]) -> Result<()> {
    if tasks.is_empty() {
        return Ok(());
    }
    insert_tasks(transaction, claim.job, claim.number + 1, tasks).await?;
    let charge = sqlx::query("UPDATE owners SET open_tasks = open_tasks + $2 WHERE name = $1");
    charge.bind(&claim.owner).bind(tasks.len() as i64).execute(&mut **transaction).await?;
    let extend = sqlx::query("UPDATE jobs SET open_tasks = open_tasks + $2 WHERE id = $1");
    extend.bind(claim.job.to_string()).bind(tasks.len() as i64).execute(&mut **transaction).await?;
    Ok(())
}

/// Returns how many of the job's tasks are still open.
async fn count_finished(transaction: &mut Transaction, claim: &Claim, error: Option<&str>) -> Result<i64> {
    let discharge = sqlx::query("UPDATE owners SET open_tasks = open_tasks - 1 WHERE name = $1");
    discharge.bind(&claim.owner).execute(&mut **transaction).await?;
    let run_index = claim.task.run_index();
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
    .bind(error.map(|error| format!("{} failed: {error}", claim.task.subject())))
    .bind(now());
    Ok(query.fetch_one(&mut **transaction).await?)
}
