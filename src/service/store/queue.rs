//! The life of a task: claimed under a lease, kept by heartbeat, then finished or handed back.
//!
//! Each write names the attempt that it belongs to. So once a task is cancelled, deleted or claimed
//! again, its former worker changes nothing.

use std::time::Duration;

use super::deadline::{self, Bounded, SHORT};
use super::dialect::Dialect;
use super::jobs::charge_owner;
use super::submit::insert_tasks;
use super::{CacheKey, Claim, JobId, LEASE, Record, Result, Store, Transaction, WorkerKind, now, record, since};
use study::{Limits, Task};

/// The job, and the task's number, attempt, crashes and spec.
type ClaimedRow = (String, i64, i64, i64, String);

/// An update of the claimed task, if the claim still holds. Further parameters start at `$4`.
macro_rules! update_claimed {
    ($store:expr, $claim:expr, $changes:literal) => {
        sqlx::query($store.dialect.sql(concat!(
            "UPDATE tasks SET ",
            $changes,
            " WHERE job_id = $1 AND number = $2 AND attempt = $3 AND status = 'running'"
        )))
        .bind($claim.job.to_string())
        .bind($claim.number)
        .bind($claim.attempt)
    };
}

impl Store {
    /// Owners take turns, and so do each one's jobs. A new job goes before any that has had a turn.
    pub async fn claim(&self, lease: Duration, worker: &WorkerKind) -> Result<Option<Claim>> {
        loop {
            match self.take_next(lease, worker).within(self, SHORT).await? {
                Some(Err(job)) => self.decline(job, worker, "a worker that knows one of its kinds of task").await?,
                Some(Ok(claim)) => {
                    self.signals.job_changed(claim.job, false);
                    return Ok(Some(claim));
                }
                None => return Ok(None),
            }
        }
    }

    /// Gives the job instead if its next task cannot be read.
    async fn take_next(
        &self,
        lease: Duration,
        worker: &WorkerKind,
    ) -> Result<Option<std::result::Result<Claim, JobId>>> {
        let mut transaction = self.begin().await?;
        let take = sqlx::query_as(self.dialect.sql(
            "UPDATE tasks SET status = 'running', attempt = attempt + 1, progress = 0,
                 lease_expires_at = {now} + $1 + {lease_offset}
             WHERE (job_id, number) = ({next_task}) RETURNING job_id, number, attempt, crashes, spec",
        ));
        let take = take.bind(lease.as_millis() as i64).bind(format!("%{}%", worker.0));
        let taken = match take.fetch_optional(&mut *transaction).await? {
            Some(row) => Some(take_turn(&mut transaction, row).await?),
            None => None,
        };
        if matches!(taken, Some(Ok(_))) { transaction.commit().await } else { transaction.rollback().await }?;
        Ok(taken)
    }

    /// Leaves the job to workers of other kinds. A task in hand is still to be released.
    pub async fn decline(&self, job: JobId, worker: &WorkerKind, waiting_for: &str) -> Result<()> {
        tracing::warn!(%job, waiting_for, "leaving the job to another worker");
        let decline = sqlx::query(
            "UPDATE jobs SET declined_by = declined_by || $2, waiting_for = $3,
                 status = CASE WHEN (SELECT COUNT(*) FROM tasks WHERE job_id = $1
                                     AND status IN ('running', 'succeeded', 'failed')) > 1 THEN status ELSE 'queued' END
             WHERE id = $1 AND finished_at IS NULL",
        );
        decline
            .bind(job.to_string())
            .bind(&worker.0)
            .bind(waiting_for)
            .execute(&self.writer())
            .within(self, SHORT)
            .await?;
        Ok(())
    }

    /// Renews the lease, and says whether the claim still holds.
    pub async fn heartbeat(&self, claim: &Claim, progress: f64) -> Result<bool> {
        let renew = update_claimed!(self, claim, "lease_expires_at = {now} + $4 + {lease_offset}, progress = $5");
        let holds = renew
            .bind(LEASE.as_millis() as i64)
            .bind(progress)
            .execute(&self.writer())
            .within(self, SHORT)
            .await?
            .rows_affected()
            > 0;
        self.signals.job_changed(claim.job, false);
        Ok(holds)
    }

    /// Hands an unfinished task back.
    pub async fn release(&self, claim: &Claim) -> Result<()> {
        self.requeue(claim, claim.crashes).await
    }

    /// The same, with what it has done so far.
    pub async fn pause(&self, claim: &Claim, checkpoint: &[u8]) -> Result<()> {
        let pause = update_claimed!(self, claim, "status = {ready}, lease_expires_at = NULL, checkpoint = $4");
        pause.bind(checkpoint).execute(&self.writer()).within(self, deadline::for_sending(checkpoint.len())).await?;
        self.announce_work().await;
        Ok(())
    }

    pub async fn checkpoint(&self, claim: &Claim) -> Result<Option<Vec<u8>>> {
        if claim.attempt == 1 {
            return Ok(None);
        }
        let query = sqlx::query_scalar(
            "SELECT checkpoint FROM tasks WHERE job_id = $1 AND number = $2 AND checkpoint IS NOT NULL",
        );
        let query = query.bind(claim.job.to_string()).bind(claim.number);
        query.fetch_optional(&self.readers()).within(self, deadline::LONG).await
    }

    pub async fn release_after_crash(&self, claim: &Claim) -> Result<()> {
        self.requeue(claim, claim.crashes + 1).await
    }

    async fn requeue(&self, claim: &Claim, crashes: i64) -> Result<()> {
        let requeue = update_claimed!(self, claim, "status = {ready}, lease_expires_at = NULL, crashes = $4");
        requeue.bind(crashes).execute(&self.writer()).within(self, SHORT).await?;
        self.announce_work().await;
        Ok(())
    }

    /// Records the task's end, and the job's if this was its last. Says whether the claim still held.
    pub async fn finish(&self, claim: &Claim, record: &Record, key: Option<&CacheKey>) -> Result<bool> {
        let deadline = deadline::for_sending(record.size()?);
        self.finish_within(deadline, claim, record, key).within(self, deadline).await
    }

    async fn finish_within(
        &self,
        deadline: Duration,
        claim: &Claim,
        record: &Record,
        key: Option<&CacheKey>,
    ) -> Result<bool> {
        let mut transaction = self.begin().await?;
        let status = if record.error.is_some() { "failed" } else { "succeeded" };
        let end = update_claimed!(self, claim, "status = $4, error = $5, checkpoint = NULL, lease_expires_at = NULL")
            .bind(status);
        if end.bind(record.error.clone()).execute(&mut *transaction).await?.rows_affected() == 0 {
            transaction.rollback().await?;
            return Ok(false);
        }
        // So far only the task's own row is locked, which keeps its lease too.
        self.allow_idling(&mut transaction, Some(deadline)).await?;
        record::insert(&mut transaction, claim, record, key).await?;
        self.allow_idling(&mut transaction, None).await?;
        // Only a job's last task has a follow-up, so the numbers after its own are free.
        insert_tasks(&mut transaction, claim.job, claim.number + 1, &record.follow_up, claim.is_fenced).await?;
        let open_tasks = count_finished(&mut transaction, claim, record).await?;
        if open_tasks == 1 {
            let wake =
                sqlx::query("UPDATE tasks SET status = $2, is_fenced = $3 WHERE job_id = $1 AND status = 'waiting'");
            let wake = wake.bind(claim.job.to_string()).bind(if claim.is_fenced { "waiting" } else { "queued" });
            wake.bind(i64::from(claim.is_fenced)).execute(&mut *transaction).await?;
        }
        transaction.commit().await?;
        if open_tasks == 1 || !record.follow_up.is_empty() {
            self.announce_work().await;
        }
        match open_tasks {
            0 => self.announce_end(claim.job).await,
            _ => self.signals.job_changed(claim.job, false),
        }
        Ok(true)
    }

    /// PostgreSQL counts a session as idle while a long message is still arriving. `None` is the session's own limit.
    pub(super) async fn allow_idling(&self, transaction: &mut Transaction, time: Option<Duration>) -> Result<()> {
        if self.dialect == Dialect::Postgres {
            let set = sqlx::query("SELECT set_config('idle_in_transaction_session_timeout', $1, true)");
            set.bind(time.unwrap_or(LEASE).as_millis().to_string()).execute(&mut **transaction).await?;
        }
        Ok(())
    }
}

/// The skeleton is too quick to use up a turn, so a job of one run starts that run at once.
async fn take_turn(transaction: &mut Transaction, row: ClaimedRow) -> Result<std::result::Result<Claim, JobId>> {
    let (job, number, attempt, crashes, spec) = row;
    let job = JobId::stored(&job)?;
    let Ok(task) = serde_json::from_str(&spec) else { return Ok(Err(job)) };
    let uses_turn = task != Task::Skeleton;
    let (owner, created_at, turn, max_triangles, limits, is_fenced): (String, i64, i64, i64, Option<String>, i64) =
        sqlx::query_as(
            "UPDATE jobs SET status = 'running', started_at = COALESCE(started_at, $2), waiting_for = NULL,
             turn = CASE WHEN $3 THEN (SELECT MAX(owners.turn) + 1 FROM owners) ELSE turn END
         WHERE id = $1 RETURNING owner, created_at, turn, max_triangles, limits, is_fenced",
        )
        .bind(job.to_string())
        .bind(now())
        .bind(uses_turn)
        .fetch_one(&mut **transaction)
        .await?;
    if uses_turn {
        let update = sqlx::query("UPDATE owners SET turn = $2 WHERE name = $1 AND turn < $2");
        update.bind(&owner).bind(turn).execute(&mut **transaction).await?;
    }
    let limits = limits.and_then(|limits| serde_json::from_str(&limits).ok());
    let limits = limits.unwrap_or(Limits::only_triangles(max_triangles as usize));
    let (waited, is_fenced) = (since(created_at), is_fenced == 1);
    Ok(Ok(Claim { job, number, attempt, task, crashes, waited, limits, owner, is_fenced }))
}

/// Returns how many of the job's tasks are still open.
async fn count_finished(transaction: &mut Transaction, claim: &Claim, record: &Record) -> Result<i64> {
    let (error, change) = (record.error.as_deref(), record.follow_up.len() as i64 - 1);
    let run_index = claim.task.run_index();
    let query = sqlx::query_scalar(
        "UPDATE jobs SET
             open_tasks = open_tasks + $6, runs_finished = runs_finished + $2, runs_failed = runs_failed + $3,
             runs_total = runs_total + $7, error = COALESCE(error, $4),
             status = CASE WHEN open_tasks + $6 > 0 THEN status
                           WHEN COALESCE(error, $4) IS NULL THEN 'succeeded' ELSE 'failed' END,
             finished_at = CASE WHEN open_tasks + $6 = 0 THEN $5 END
         WHERE id = $1 RETURNING open_tasks",
    )
    .bind(claim.job.to_string())
    .bind(i64::from(run_index.is_some()))
    .bind(i64::from(run_index.is_some() && error.is_some()))
    .bind(error.map(|error| format!("{} failed: {error}", claim.task.subject())))
    .bind(now())
    .bind(change)
    .bind(record.follow_up.iter().filter_map(Task::run_index).count() as i64);
    let open_tasks = query.fetch_one(&mut **transaction).await?;
    charge_owner(transaction, &claim.owner, change).await?;
    Ok(open_tasks)
}
