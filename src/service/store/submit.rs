//! A new job enters the queue, unless it is a repeat or its owner has too much waiting.

use super::rows::{self, Cell};
use super::{JobId, Result, Store, Transaction, now};
use crate::service::digest::digest;
use crate::study::{Study, Task};

pub struct Submission<'a> {
    pub study: &'a Study,
    /// Empty on a server without tokens.
    pub owner: &'a str,
    pub idempotency_key: Option<&'a str>,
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

struct NewJob {
    name: Option<String>,
    owner: String,
    idempotency_key: Option<String>,
    request: String,
    fingerprint: String,
    tasks: Vec<Task>,
}

impl Store {
    /// Returns once the job is committed.
    pub async fn submit(&self, submission: Submission<'_>) -> Result<Submitted> {
        let Submission { study, owner, idempotency_key, max_open_tasks } = submission;
        let job = NewJob {
            name: study.request().name.clone(),
            owner: owner.to_owned(),
            idempotency_key: idempotency_key.map(str::to_owned),
            request: serde_json::to_string(study.request())?,
            fingerprint: digest(study.request().without_loads()?.as_bytes()),
            tasks: study.tasks(),
        };
        self.detached(|store| async move {
            let mut transaction = store.begin().await?;
            let submitted = job.enter(&mut transaction, max_open_tasks).await?;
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

impl NewJob {
    async fn enter(&self, transaction: &mut Transaction, max_open_tasks: u64) -> Result<Submitted> {
        let added = self.tasks.len() as i64;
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
        if open_tasks as u64 > max_open_tasks {
            return Ok(Submitted::QueueFull { open_tasks: open_tasks - added });
        }
        let id = JobId::new();
        sqlx::query(
            "INSERT INTO jobs (id, name, owner, idempotency_key, fingerprint, status, open_tasks, runs_total, created_at)
             VALUES ($1, $2, $3, $4, $5, 'queued', $6, $7, $8)",
        )
        .bind(id.to_string())
        .bind(self.name.clone())
        .bind(&self.owner)
        .bind(self.idempotency_key.clone())
        .bind(&self.fingerprint)
        .bind(added)
        .bind(self.tasks.iter().filter_map(Task::run_index).count() as i64)
        .bind(now())
        .execute(&mut **transaction)
        .await?;
        let insert = sqlx::query("INSERT INTO requests (job_id, document) VALUES ($1, $2)");
        insert.bind(id.to_string()).bind(&self.request).execute(&mut **transaction).await?;
        insert_tasks(transaction, id, 0, &self.tasks).await?;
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
            id.parse().ok().filter(|_| request == self.request).map_or(Submitted::KeyReused, Submitted::Repeated)
        }))
    }
}

/// Numbers them from `first` up.
pub async fn insert_tasks(transaction: &mut Transaction, id: JobId, first: i64, tasks: &[Task]) -> Result<()> {
    let row = |(number, task): (i64, &Task)| {
        Ok(vec![
            Cell::text(id),
            Cell::Integer(Some(number)),
            Cell::text(task.kind()),
            Cell::Integer(task.run_index().map(|index| index as i64)),
            Cell::text(serde_json::to_string(task)?),
            Cell::text(if *task == Task::Review { "waiting" } else { "queued" }),
        ])
    };
    let rows = (first..).zip(tasks).map(row).collect::<Result<_>>()?;
    rows::insert(transaction, "tasks (job_id, number, kind, run_index, spec, status)", rows).await
}
