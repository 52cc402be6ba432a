//! Reading what finished tasks left behind.

use std::sync::Arc;

use futures_util::{Stream, TryStreamExt, stream};
use serde::de::DeserializeOwned;

use super::deadline::{Bounded, LONG};
use super::record::DOCUMENT_VERSION;
use super::{BlobKind, JobId, Result, Store, StoreError};
use study::result::{Answer, Answers, Run, Skeleton, Trial, Variant};
use study::{GridValues, Task};

/// A document, after the version of its form.
type Versioned = (i64, String);

/// Of runs or variants. A run with a history takes 30 kB.
const PAGE: i64 = 100;

macro_rules! select_documents {
    ($clauses:literal) => {
        sqlx::query_as::<_, Versioned>(concat!(
            "SELECT version, document FROM tasks JOIN results ON results.job_id = tasks.job_id AND task = number
             WHERE tasks.job_id = $1 ",
            $clauses
        ))
    };
}

impl Store {
    /// The runs that have finished, in the order of the request.
    pub async fn runs(&self, id: JobId) -> Result<Vec<Run>> {
        self.pages_of_runs(id).try_concat().await
    }

    pub fn pages_of_runs(&self, id: JobId) -> impl Stream<Item = Result<Vec<Run>>> + Send + use<> {
        self.pages(id, "run", |run: &mut Run| run.index)
    }

    /// `complete` finishes reading each document, and gives its index.
    fn pages<T: DeserializeOwned + Send + 'static, F: Fn(&mut T) -> usize + Send + Sync + 'static>(
        &self,
        id: JobId,
        kind: &'static str,
        complete: F,
    ) -> impl Stream<Item = Result<Vec<T>>> + Send + use<T, F> {
        let (store, complete) = (self.clone(), Arc::new(complete));
        stream::try_unfold(Some(0), move |first: Option<usize>| {
            let (store, complete) = (store.clone(), complete.clone());
            async move {
                let Some(first) = first else { return Ok(None) };
                let query = select_documents!("AND run_index >= $2 AND kind = $3 ORDER BY run_index LIMIT $4");
                let query = query.bind(id.to_string()).bind(first as i64).bind(kind).bind(PAGE);
                let documents = query.fetch_all(&store.readers()).within(&store, LONG).await?;
                let read = move || {
                    let (mut page, mut next) = (Vec::new(), 0);
                    for document in documents {
                        let mut item = serde_json::from_str(&readable(document)?)?;
                        next = complete(&mut item) + 1;
                        page.push(item);
                    }
                    let next = (page.len() as i64 == PAGE).then_some(next);
                    Ok(Some((page, next)))
                };
                tokio::task::spawn_blocking(read).await?
            }
        })
    }

    pub async fn run(&self, id: JobId, index: u32) -> Result<Option<Run>> {
        let query =
            select_documents!("AND run_index = $2 AND kind = 'run'").bind(id.to_string()).bind(i64::from(index));
        Ok(parse(query.fetch_all(&self.readers()).within(self, LONG).await?).await?.pop())
    }

    /// Those that have finished, in order.
    pub async fn variants(&self, id: JobId) -> Result<Vec<Variant>> {
        self.pages_of_variants(id).await?.try_concat().await
    }

    pub async fn pages_of_variants(
        &self,
        id: JobId,
    ) -> Result<impl Stream<Item = Result<Vec<Variant>>> + Send + use<>> {
        // A job of runs is polled often, and its request can take megabytes.
        let has_variants = self.kind_of_task(id, 0).await?.is_some_and(|kind| kind == "variant");
        let grid = if has_variants { self.grid_values(id).await? } else { GridValues::default() };
        Ok(self.pages(id, "variant", move |variant: &mut Variant| {
            grid.restore(variant);
            variant.index
        }))
    }

    async fn grid_values(&self, id: JobId) -> Result<GridValues> {
        let Some(request) = self.request(id).await? else { return Ok(GridValues::default()) };
        Ok(tokio::task::spawn_blocking(move || GridValues::of(&request)).await??)
    }

    pub async fn variant(&self, id: JobId, index: u32) -> Result<Option<Variant>> {
        let query = select_documents!("AND run_index = $2 AND kind = 'variant'");
        let query = query.bind(id.to_string()).bind(i64::from(index));
        let mut variant = parse(query.fetch_all(&self.readers()).within(self, LONG).await?).await?.pop();
        if let Some(variant) = &mut variant {
            self.grid_values(id).await?.restore(variant);
        }
        Ok(variant)
    }

    /// The kind of the task with this place among the runs or variants.
    pub async fn kind_of_task(&self, id: JobId, run_index: u32) -> Result<Option<String>> {
        let query = sqlx::query_scalar("SELECT kind FROM tasks WHERE job_id = $1 AND run_index = $2");
        query.bind(id.to_string()).bind(i64::from(run_index)).fetch_optional(&self.readers()).within(self, LONG).await
    }

    /// The runs that have finished and the extra ones, in the order in which they were queued.
    pub async fn runs_and_extra_runs(&self, id: JobId) -> Result<Vec<Run>> {
        let query = select_documents!("AND kind IN ('run', 'probe') ORDER BY number");
        parse(query.bind(id.to_string()).fetch_all(&self.readers()).within(self, LONG).await?).await
    }

    /// The finished parts of a search for holes, in order.
    pub async fn trials(&self, id: JobId) -> Result<Vec<Trial>> {
        let query = select_documents!("AND run_index IS NULL AND kind = 'trial' ORDER BY number");
        parse(query.bind(id.to_string()).fetch_all(&self.readers()).within(self, LONG).await?).await
    }

    /// All that is not a run or a variant.
    pub async fn answers(&self, id: JobId) -> Result<Answers> {
        let query = sqlx::query_as(
            "SELECT spec, version, document FROM tasks JOIN results ON results.job_id = tasks.job_id AND task = number
             WHERE tasks.job_id = $1 AND run_index IS NULL AND kind <> 'probe' ORDER BY number",
        );
        let rows: Vec<(String, i64, String)> =
            query.bind(id.to_string()).fetch_all(&self.readers()).within(self, LONG).await?;
        let gather = move || {
            let mut answers = Answers::default();
            for (spec, version, document) in rows {
                // A kind of task that this version does not know has no place in its replies.
                let Ok(task) = serde_json::from_str(&spec) else { continue };
                if let Some(answer) = Answer::read(task, &readable((version, document))?)? {
                    answers.add(answer);
                }
            }
            Ok(answers)
        };
        tokio::task::spawn_blocking(gather).await?
    }

    /// The tasks that failed and have no place among the runs or variants. Earlier versions kept no cause.
    pub async fn failures(&self, id: JobId) -> Result<Vec<(Task, Option<String>)>> {
        let query = sqlx::query_as(
            "SELECT spec, error FROM tasks WHERE job_id = $1 AND run_index IS NULL AND status = 'failed' ORDER BY number",
        );
        let rows: Vec<(String, Option<String>)> =
            query.bind(id.to_string()).fetch_all(&self.readers()).within(self, LONG).await?;
        Ok(rows.into_iter().filter_map(|(spec, error)| Some((serde_json::from_str(&spec).ok()?, error))).collect())
    }

    pub async fn skeleton(&self, id: JobId) -> Result<Option<Skeleton>> {
        let query = select_documents!("AND run_index IS NULL AND kind = 'skeleton'");
        Ok(parse(query.bind(id.to_string()).fetch_all(&self.readers()).within(self, LONG).await?).await?.pop())
    }

    /// The field of one of the states that a task other than a run has kept.
    pub async fn state(&self, id: JobId, task: Task, ordinal: usize) -> Result<Option<Vec<u8>>> {
        let (kind, ordinal) = BlobKind::Snapshot(ordinal).key();
        let query = sqlx::query_scalar(
            "SELECT data FROM tasks JOIN blobs ON blobs.job_id = tasks.job_id AND task = number
             WHERE tasks.job_id = $1 AND run_index IS NULL AND tasks.kind = $2 AND blobs.kind = $3 AND ordinal = $4",
        );
        let query = query.bind(id.to_string()).bind(task.kind()).bind(kind).bind(ordinal);
        query.fetch_optional(&self.readers()).within(self, LONG).await
    }

    pub async fn blob(&self, id: JobId, run_index: u32, kind: BlobKind) -> Result<Option<Vec<u8>>> {
        let (kind, ordinal) = kind.key();
        let query = sqlx::query_scalar(
            "SELECT data FROM tasks JOIN blobs ON blobs.job_id = tasks.job_id AND task = number
             WHERE tasks.job_id = $1 AND run_index = $2 AND blobs.kind = $3 AND ordinal = $4",
        );
        let query = query.bind(id.to_string()).bind(i64::from(run_index)).bind(kind).bind(ordinal);
        query.fetch_optional(&self.readers()).within(self, LONG).await
    }
}

fn readable((version, document): Versioned) -> Result<String> {
    if version > DOCUMENT_VERSION { Err(StoreError::NewerDocument(version)) } else { Ok(document) }
}

/// Off the async threads, since a sweep's documents can take megabytes.
async fn parse<T: DeserializeOwned + Send + 'static>(documents: Vec<Versioned>) -> Result<Vec<T>> {
    let read = |document| Ok(serde_json::from_str(&readable(document)?)?);
    tokio::task::spawn_blocking(move || documents.into_iter().map(read).collect()).await?
}
