//! A new job enters the queue, unless it is a repeat or its owner has too much waiting.

use serde::{Deserialize, Serialize};

use super::deadline;
use super::rows::{self, Cell};
use super::{JobId, Result, Store, Transaction, fence, now};
use crate::service::digest::digest;
use study::{Limits, Study, Task};

const BYTES_PER_TASK: usize = 200;
/// In bytes. A smaller one crosses the slowest link before PostgreSQL takes the session for idle.
const LARGE_REQUEST: usize = 20_000;

/// All that is stored of a request that has passed its checks.
#[derive(Serialize, Deserialize)]
pub struct CheckedJob {
    name: Option<String>,
    request: String,
    /// Only the first release's workers read it.
    fingerprint: String,
    pub tasks: Vec<Task>,
    limits: Limits,
    is_fenced: bool,
}

impl CheckedJob {
    pub fn of(study: &Study, limits: Limits) -> serde_json::Result<Self> {
        let (request, written) = (study.request(), study.request().as_written());
        Ok(Self {
            name: request.name.clone(),
            request: written.to_string(),
            fingerprint: digest(request.without_loads()?.as_bytes()),
            tasks: study.tasks(),
            limits,
            is_fenced: fence::is_needed(&written, limits.triangles),
        })
    }
}

pub struct Submission {
    pub job: CheckedJob,
    /// Empty on a server without tokens.
    pub owner: String,
    pub idempotency_key: Option<String>,
    /// Over all of the owner's jobs, this one included.
    pub max_open_tasks: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Submitted {
    Created(JobId),
    /// The owner has sent this key with this request before.
    Repeated(JobId),
    /// The owner has sent this key with another request.
    KeyReused,
    QueueFull {
        open_tasks: i64,
    },
}

impl Store {
    /// Returns once the job is committed.
    pub async fn submit(&self, submission: Submission) -> Result<Submitted> {
        let CheckedJob { request, tasks, .. } = &submission.job;
        let deadline = deadline::for_sending(request.len() + BYTES_PER_TASK * tasks.len());
        self.detached(deadline, |store| async move {
            let mut transaction = store.begin().await?;
            if submission.job.request.len() > LARGE_REQUEST {
                store.allow_idling(&mut transaction, Some(deadline)).await?;
            }
            let submitted = submission.enter(&mut transaction).await?;
            if let Submitted::Created(_) = submitted {
                transaction.commit().await?;
                store.announce_work().await;
            } else {
                transaction.rollback().await?;
            }
            Ok(submitted)
        })
        .await
    }
}

impl Submission {
    async fn enter(&self, transaction: &mut Transaction) -> Result<Submitted> {
        let (job, added) = (&self.job, self.job.tasks.len() as i64);
        let open_tasks: i64 = sqlx::query_scalar(
            "INSERT INTO owners (name, open_tasks) VALUES ($1, $2)
             ON CONFLICT (name) DO UPDATE SET open_tasks = owners.open_tasks + $2 RETURNING open_tasks",
        )
        .bind(&self.owner)
        .bind(added)
        .fetch_one(&mut **transaction)
        .await?;
        if let Some(earlier) = self.earlier(transaction).await? {
            return Ok(earlier);
        }
        if open_tasks as u64 > self.max_open_tasks {
            return Ok(Submitted::QueueFull { open_tasks: open_tasks - added });
        }
        let id = JobId::new();
        sqlx::query(
            "INSERT INTO jobs (id, name, owner, idempotency_key, fingerprint, status, open_tasks, runs_total, created_at,
                 max_triangles, is_fenced, limits)
             VALUES ($1, $2, $3, $4, $5, 'queued', $6, $7, $8, $9, $10, $11)",
        )
        .bind(id.to_string())
        .bind(job.name.clone())
        .bind(&self.owner)
        .bind(self.idempotency_key.clone())
        .bind(&job.fingerprint)
        .bind(added)
        .bind(job.tasks.iter().filter_map(Task::run_index).count() as i64)
        .bind(now())
        .bind(job.limits.triangles as i64)
        .bind(i64::from(job.is_fenced))
        .bind(serde_json::to_string(&job.limits)?)
        .execute(&mut **transaction)
        .await?;
        let insert = sqlx::query("INSERT INTO requests (job_id, document) VALUES ($1, $2)");
        insert.bind(id.to_string()).bind(&job.request).execute(&mut **transaction).await?;
        insert_tasks(transaction, id, 0, &job.tasks, job.is_fenced).await?;
        Ok(Submitted::Created(id))
    }

    async fn earlier(&self, transaction: &mut Transaction) -> Result<Option<Submitted>> {
        let Some(key) = &self.idempotency_key else { return Ok(None) };
        let query = sqlx::query_as(
            "SELECT id, document FROM jobs JOIN requests ON job_id = id WHERE owner = $1 AND idempotency_key = $2",
        );
        let found: Option<(String, String)> =
            query.bind(&self.owner).bind(key).fetch_optional(&mut **transaction).await?;
        Ok(found.map(|(id, request)| {
            id.parse().ok().filter(|_| request == self.job.request).map_or(Submitted::KeyReused, Submitted::Repeated)
        }))
    }
}

/// Numbers them from `first` up.
pub async fn insert_tasks(
    transaction: &mut Transaction,
    id: JobId,
    first: i64,
    tasks: &[Task],
    is_fenced: bool,
) -> Result<()> {
    let row = |(number, task): (i64, &Task)| {
        // It is fenced when its turn comes.
        let awaits_others = *task == Task::Review;
        Ok(vec![
            Cell::text(id),
            Cell::Integer(Some(number)),
            Cell::text(task.kind()),
            Cell::Integer(task.run_index().map(|index| index as i64)),
            Cell::text(serde_json::to_string(task)?),
            Cell::text(if awaits_others || is_fenced { "waiting" } else { "queued" }),
            Cell::Integer(Some(i64::from(is_fenced && !awaits_others))),
        ])
    };
    let rows = (first..).zip(tasks).map(row).collect::<Result<_>>()?;
    rows::insert(transaction, "tasks (job_id, number, kind, run_index, spec, status, is_fenced)", rows).await
}
