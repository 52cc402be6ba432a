//! Jobs: read, listed, cancelled and deleted.

use std::fmt;
use std::str::FromStr;

use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};
use sqlx::any::AnyRow;
use sqlx::{FromRow, Row};
use utoipa::ToSchema;
use uuid::Uuid;

use super::deadline::{Bounded, LONG, SHORT};
use super::{Result, Store, Transaction, now};
use study::json::name_of;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct JobId(Uuid);

impl JobId {
    pub(super) fn new() -> Self {
        Self(Uuid::now_v7())
    }

    pub(super) fn stored(text: &str) -> sqlx::Result<Self> {
        text.parse().map_err(sqlx::Error::decode)
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl FromStr for JobId {
    type Err = uuid::Error;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

/// A job with a failed run ends as `failed`, and its other runs stay readable. More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Queued,
    Running,
    Succeeded,
    Failed,
    Cancelled,
}

impl Status {
    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

/// Instants are milliseconds since 1970.
#[derive(Debug, Clone)]
pub struct Job {
    pub id: JobId,
    pub name: Option<String>,
    pub owner: String,
    pub status: Status,
    pub open_tasks: i64,
    pub runs_total: i64,
    pub runs_finished: i64,
    pub runs_failed: i64,
    /// Their indices, rising.
    pub failed_runs: Vec<i64>,
    /// The sum of the fractions done of the runs under way.
    pub runs_under_way: f64,
    /// Of a running job with few runs, the mean fraction done of those and of its other questions.
    pub questions_done: Option<f64>,
    pub error: Option<String>,
    /// What the last worker that declined it lacked, until another takes it.
    pub waiting_for: Option<String>,
    pub created_at: i64,
    pub started_at: Option<i64>,
    pub finished_at: Option<i64>,
}

impl FromRow<'_, AnyRow> for Job {
    fn from_row(row: &AnyRow) -> sqlx::Result<Self> {
        let text = |column: &str| row.try_get::<String, _>(column);
        let status = Status::deserialize(text("status")?.into_deserializer());
        let mut failed_runs: Vec<i64> =
            text("failed_runs")?.split(',').filter_map(|index| index.parse().ok()).collect();
        failed_runs.sort_unstable();
        Ok(Self {
            id: JobId::stored(&text("id")?)?,
            name: row.try_get("name")?,
            owner: text("owner")?,
            status: status.map_err(|error: serde::de::value::Error| sqlx::Error::decode(error))?,
            open_tasks: row.try_get("open_tasks")?,
            runs_total: row.try_get("runs_total")?,
            runs_finished: row.try_get("runs_finished")?,
            runs_failed: row.try_get("runs_failed")?,
            failed_runs,
            runs_under_way: row.try_get("runs_under_way")?,
            questions_done: row.try_get("questions_done")?,
            error: row.try_get("error")?,
            waiting_for: row.try_get("waiting_for")?,
            created_at: row.try_get("created_at")?,
            started_at: row.try_get("started_at")?,
            finished_at: row.try_get("finished_at")?,
        })
    }
}

#[derive(Debug, Default)]
pub struct JobFilter {
    pub owner: Option<String>,
    pub status: Option<Status>,
    /// Any part of the name, in any ASCII case.
    pub name: Option<String>,
    pub older_than: Option<JobId>,
}

/// The `|| ''` keeps the planner on the index of the few running tasks, and off the job's many.
macro_rules! select_jobs {
    ($clauses:literal) => {
        concat!(
            "SELECT id, name, owner, status, open_tasks, runs_total, runs_finished, runs_failed, error, waiting_for,
                 created_at, started_at, finished_at,
                 CASE WHEN runs_failed = 0 THEN '' ELSE
                     (SELECT STRING_AGG(CAST(run_index AS TEXT), ',') FROM tasks
                      WHERE job_id = jobs.id AND tasks.status = 'failed') END AS failed_runs,
                 (SELECT COALESCE(SUM(progress), 0.0) FROM tasks
                  WHERE tasks.status = 'running' AND lease_expires_at > 0 AND job_id || '' = jobs.id
                      AND run_index IS NOT NULL) AS runs_under_way,
                 CASE WHEN status = 'running' AND runs_total <= 8 THEN
                     (SELECT AVG(CASE WHEN tasks.status IN ('succeeded', 'failed') THEN 1.0
                                      WHEN lease_expires_at > 0 THEN progress ELSE 0.0 END) FROM tasks
                      WHERE job_id = jobs.id AND kind NOT IN ('skeleton', 'probe', 'review', 'variant')) END
                     AS questions_done
             FROM jobs ",
            $clauses
        )
    };
}

impl Store {
    pub async fn job(&self, id: JobId) -> Result<Option<Job>> {
        sqlx::query_as(select_jobs!("WHERE id = $1"))
            .bind(id.to_string())
            .fetch_optional(&self.readers())
            .within(self, SHORT)
            .await
    }

    /// Newest first.
    pub async fn jobs(&self, filter: &JobFilter, limit: usize) -> Result<Vec<Job>> {
        // PostgreSQL takes no NUL, and no stored name holds one.
        if filter.name.iter().chain(&filter.owner).any(|text| text.contains('\0')) {
            return Ok(Vec::new());
        }
        let literal = |name: &String| name.replace('!', "!!").replace('%', "!%").replace('_', "!_");
        // A job without a name is shown by the last six characters of its id.
        let query = sqlx::query_as(select_jobs!(
            "WHERE id < $1 AND ($2 IS NULL OR owner = $2) AND ($3 IS NULL OR status = $3)
                 AND ($4 IS NULL OR LOWER(COALESCE(NULLIF(name, ''), 'Job ' || SUBSTR(id, 31))) LIKE LOWER($4) ESCAPE '!')
             ORDER BY id DESC LIMIT $5"
        ))
        .bind(filter.older_than.unwrap_or(JobId(Uuid::max())).to_string())
        .bind(filter.owner.clone())
        .bind(name_of(filter.status))
        .bind(filter.name.as_ref().map(|name| format!("%{}%", literal(name))));
        query.bind(limit as i64).fetch_all(&self.readers()).within(self, SHORT).await
    }

    /// The job's request as JSON.
    pub async fn request(&self, id: JobId) -> Result<Option<String>> {
        let query = sqlx::query_scalar("SELECT document FROM requests WHERE job_id = $1");
        query.bind(id.to_string()).fetch_optional(&self.readers()).within(self, LONG).await
    }

    /// Does nothing to a job that has ended. Its workers learn of it at their next heartbeat.
    pub async fn cancel(&self, id: JobId) -> Result<()> {
        self.detached(LONG, |store| async move {
            let mut transaction = store.begin().await?;
            store.stop(&mut transaction, id).await?;
            transaction.commit().await?;
            store.announce_end(id).await;
            Ok(())
        })
        .await
    }

    /// Whether there was such a job.
    pub async fn delete(&self, id: JobId) -> Result<bool> {
        self.cancel(id).await?;
        self.detached(LONG, |store| async move {
            let done =
                sqlx::query("DELETE FROM jobs WHERE id = $1").bind(id.to_string()).execute(&store.writer()).await?;
            Ok(done.rows_affected() > 0)
        })
        .await
    }

    async fn stop(&self, transaction: &mut Transaction, id: JobId) -> Result<()> {
        let tasks = self.dialect.sql(
            "UPDATE tasks SET status = 'cancelled', lease_expires_at = NULL WHERE job_id = $1 AND number IN (
                 SELECT number FROM tasks WHERE job_id = $1 AND status IN ('waiting', 'queued', 'running')
                 ORDER BY number {lock})",
        );
        sqlx::query(tasks).bind(id.to_string()).execute(&mut **transaction).await?;
        let open = self.dialect.sql("SELECT owner, open_tasks FROM jobs WHERE id = $1 AND finished_at IS NULL {lock}");
        let open: Option<(String, i64)> =
            sqlx::query_as(open).bind(id.to_string()).fetch_optional(&mut **transaction).await?;
        let Some((owner, open_tasks)) = open else { return Ok(()) };
        let end = sqlx::query("UPDATE jobs SET status = 'cancelled', open_tasks = 0, finished_at = $2 WHERE id = $1");
        end.bind(id.to_string()).bind(now()).execute(&mut **transaction).await?;
        charge_owner(transaction, &owner, -open_tasks).await
    }
}

pub async fn charge_owner(transaction: &mut Transaction, owner: &str, tasks: i64) -> Result<()> {
    let charge = sqlx::query("UPDATE owners SET open_tasks = open_tasks + $2 WHERE name = $1");
    charge.bind(owner).bind(tasks).execute(&mut **transaction).await?;
    Ok(())
}
