//! Jobs: submitted, read, cancelled and deleted.

use std::fmt;
use std::str::FromStr;

use serde::de::IntoDeserializer;
use serde::{Deserialize, Serialize};
use sqlx::QueryBuilder;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{ROWS_PER_INSERT, Result, Store, Transaction, now};
use crate::study::{Study, Task};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct JobId(Uuid);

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

impl TryFrom<String> for JobId {
    type Error = uuid::Error;

    fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
        text.parse()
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

impl TryFrom<String> for Status {
    type Error = serde::de::value::Error;

    fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
        Self::deserialize(text.into_deserializer())
    }
}

/// Instants are milliseconds since 1970.
#[derive(Debug, Clone, sqlx::FromRow)]
pub struct Job {
    #[sqlx(try_from = "String")]
    pub id: JobId,
    pub name: Option<String>,
    #[sqlx(try_from = "String")]
    pub status: Status,
    pub runs_total: i64,
    pub runs_finished: i64,
    pub runs_failed: i64,
    /// The sum of the fractions done of the runs under way.
    pub runs_under_way: f64,
    pub error: Option<String>,
    pub created_at: i64,
    pub started_at: Option<i64>,
    pub finished_at: Option<i64>,
}

/// The `|| ''` keeps the planner on the index of the few running tasks, and off the job's many.
macro_rules! select_jobs {
    ($clauses:literal) => {
        concat!(
            "SELECT id, name, status, runs_total, runs_finished, runs_failed, error, created_at, started_at, finished_at,
                 (SELECT COALESCE(SUM(progress), 0.0) FROM tasks
                  WHERE tasks.status = 'running' AND lease_expires_at > 0 AND job_id || '' = jobs.id
                      AND run_index IS NOT NULL) AS runs_under_way
             FROM jobs ",
            $clauses
        )
    };
}

impl Store {
    /// Returns once the job is committed.
    pub async fn submit(&self, study: &Study) -> Result<JobId> {
        let (name, request) = (study.request().name.clone(), serde_json::to_string(study.request())?);
        let tasks = study.tasks();
        self.detached(|store| async move {
            let mut transaction = store.begin().await?;
            let id = JobId(Uuid::now_v7());
            sqlx::query(
                "INSERT INTO jobs (id, name, status, open_tasks, runs_total, created_at)
                 VALUES ($1, $2, 'queued', $3, $4, $5)",
            )
            .bind(id.to_string())
            .bind(name)
            .bind(tasks.len() as i64)
            .bind(tasks.iter().filter_map(Task::run_index).count() as i64)
            .bind(now())
            .execute(&mut *transaction)
            .await?;
            let insert = sqlx::query("INSERT INTO requests (job_id, document) VALUES ($1, $2)");
            insert.bind(id.to_string()).bind(request).execute(&mut *transaction).await?;
            insert_tasks(&mut transaction, id, &tasks).await?;
            transaction.commit().await?;
            store.signals.work_queued();
            Ok(id)
        })
        .await
    }

    pub async fn job(&self, id: JobId) -> Result<Option<Job>> {
        Ok(sqlx::query_as(select_jobs!("WHERE id = $1")).bind(id.to_string()).fetch_optional(&self.readers).await?)
    }

    /// Newest first.
    pub async fn jobs(&self, older_than: Option<JobId>, limit: usize) -> Result<Vec<Job>> {
        let query = sqlx::query_as(select_jobs!("WHERE id < $1 ORDER BY id DESC LIMIT $2"));
        let bound = older_than.unwrap_or(JobId(Uuid::max()));
        Ok(query.bind(bound.to_string()).bind(limit as i64).fetch_all(&self.readers).await?)
    }

    /// The job's request as JSON.
    pub async fn request(&self, id: JobId) -> Result<Option<String>> {
        let query = sqlx::query_scalar("SELECT document FROM requests WHERE job_id = $1");
        Ok(query.bind(id.to_string()).fetch_optional(&self.readers).await?)
    }

    /// Does nothing to a job that has ended. Its workers learn of it at their next heartbeat.
    pub async fn cancel(&self, id: JobId) -> Result<()> {
        self.detached(|store| async move {
            let mut transaction = store.begin().await?;
            sqlx::query(
                "UPDATE tasks SET status = 'cancelled', lease_expires_at = NULL
                 WHERE job_id = $1 AND status IN ('queued', 'running')",
            )
            .bind(id.to_string())
            .execute(&mut *transaction)
            .await?;
            sqlx::query(
                "UPDATE jobs SET status = 'cancelled', open_tasks = 0, finished_at = $2
                 WHERE id = $1 AND status IN ('queued', 'running')",
            )
            .bind(id.to_string())
            .bind(now())
            .execute(&mut *transaction)
            .await?;
            transaction.commit().await?;
            store.signals.job_ended(id);
            Ok(())
        })
        .await
    }

    /// Whether there was such a job.
    pub async fn delete(&self, id: JobId) -> Result<bool> {
        self.detached(|store| async move {
            let done =
                sqlx::query("DELETE FROM jobs WHERE id = $1").bind(id.to_string()).execute(&store.writer).await?;
            store.signals.job_ended(id);
            Ok(done.rows_affected() > 0)
        })
        .await
    }
}

async fn insert_tasks(transaction: &mut Transaction, id: JobId, tasks: &[Task]) -> Result<()> {
    let specs = tasks.iter().map(serde_json::to_string).collect::<serde_json::Result<Vec<_>>>()?;
    let numbers: Vec<usize> = (0..tasks.len()).collect();
    for numbers in numbers.chunks(ROWS_PER_INSERT) {
        let mut insert = QueryBuilder::new("INSERT INTO tasks (job_id, number, kind, run_index, spec) ");
        insert.push_values(numbers, |mut row, &number| {
            row.push_bind(id.to_string()).push_bind(number as i64).push_bind(tasks[number].kind());
            row.push_bind(tasks[number].run_index().map(|index| index as i64)).push_bind(&specs[number]);
        });
        insert.build().execute(&mut **transaction).await?;
    }
    Ok(())
}
