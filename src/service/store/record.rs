//! What a finished task leaves behind, and how it is written.

use serde::{Deserialize, Serialize};

use super::rows::{self, Cell};
use super::{CacheKey, Claim, Result, Transaction};
use study::Task;
use study::json::name_of;
use study::result::{Answer, Run, Trial, Variant};

/// Documents have the form of this version of the API.
pub const DOCUMENT_VERSION: i64 = 1;

#[derive(Debug, Default)]
pub struct Record {
    pub document: Option<Document>,
    pub blobs: Vec<Blob>,
    /// Why the task failed.
    pub error: Option<String>,
    /// Tasks to add to the job.
    pub follow_up: Vec<Task>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Document {
    Answer(Answer),
    Run(Box<Run>),
    ExtraRun(Box<Run>),
    Variant(Box<Variant>),
}

#[derive(Debug)]
pub struct Blob {
    pub kind: BlobKind,
    pub data: Vec<u8>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum BlobKind {
    Field,
    Snapshot(usize),
    Firefront,
    /// A variant's whole result.
    Result,
}

impl Document {
    fn to_json(&self) -> serde_json::Result<String> {
        match self {
            Self::Answer(answer) => answer.to_json(),
            Self::Run(run) | Self::ExtraRun(run) => serde_json::to_string(run),
            Self::Variant(variant) => serde_json::to_string(variant),
        }
    }
}

impl BlobKind {
    pub(super) fn of(kind: &str, ordinal: i64) -> Option<Self> {
        [Self::Field, Self::Snapshot(ordinal as usize), Self::Firefront, Self::Result]
            .into_iter()
            .find(|known| known.key().0 == kind)
    }

    /// The columns `kind` and `ordinal`.
    pub(super) fn key(self) -> (&'static str, i64) {
        match self {
            Self::Field => ("field", 0),
            Self::Snapshot(ordinal) => ("snapshot", ordinal as i64),
            Self::Firefront => ("firefront", 0),
            Self::Result => ("result", 0),
        }
    }
}

impl Record {
    /// About how many bytes it takes to send. The document's figures go as rows too.
    pub(super) fn size(&self) -> Result<usize> {
        let document = self.document.as_ref().map(Document::to_json).transpose()?.unwrap_or_default();
        Ok(2 * document.len() + self.blobs.iter().map(|blob| blob.data.len()).sum::<usize>())
    }

    /// A failed run or variant still takes its place among the results.
    pub fn failure(task: Task, error: String) -> Self {
        let run = || Run::failure_of(task, error.clone()).map(Box::new);
        let document = match task {
            Task::ExtraRun { .. } => run().map(Document::ExtraRun),
            Task::Run { .. } => run().map(Document::Run),
            Task::Variant { index, .. } => Some(Document::Variant(Box::new(Variant::failed(index, error.clone())))),
            Task::Trial { index } => {
                Some(Document::Answer(Answer::Trial(Box::new(Trial { index, ..Trial::default() }))))
            }
            _ => None,
        };
        // A search may well try a design that cannot be solved, and goes on without it.
        let is_trial = matches!(task, Task::Variant { at: Some(_), .. } | Task::Trial { .. });
        Self { document, error: (!is_trial).then_some(error), ..Self::default() }
    }
}

pub async fn insert(
    transaction: &mut Transaction,
    claim: &Claim,
    record: &Record,
    key: Option<&CacheKey>,
) -> Result<()> {
    let Some(document) = &record.document else { return Ok(()) };
    sqlx::query("INSERT INTO results (job_id, task, version, document, cache_key) VALUES ($1, $2, $3, $4, $5)")
        .bind(claim.job.to_string())
        .bind(claim.number)
        .bind(DOCUMENT_VERSION)
        .bind(document.to_json()?)
        .bind(key.filter(|_| record.error.is_none()).map(|key| key.0.clone()))
        .execute(&mut **transaction)
        .await?;
    if let Document::Run(run) = document {
        insert_run(transaction, claim, run).await?;
        insert_points(transaction, claim, &points_of(run)).await?;
    }
    for blob in &record.blobs {
        let (kind, ordinal) = blob.kind.key();
        sqlx::query("INSERT INTO blobs (job_id, task, kind, ordinal, data) VALUES ($1, $2, $3, $4, $5)")
            .bind(claim.job.to_string())
            .bind(claim.number)
            .bind(kind)
            .bind(ordinal)
            .bind(blob.data.as_slice())
            .execute(&mut **transaction)
            .await?;
    }
    Ok(())
}

async fn insert_run(transaction: &mut Transaction, claim: &Claim, run: &Run) -> Result<()> {
    sqlx::query(
        "INSERT INTO runs (job_id, task, epsilon, outcome, time, time_error, set_kind, regime, prediction_distance)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
    )
    .bind(claim.job.to_string())
    .bind(claim.number)
    .bind(run.epsilon)
    .bind(name_of(run.outcome))
    .bind(run.time)
    .bind(run.time_error)
    .bind(name_of(run.touchdown_set.as_ref().map(|set| set.kind)))
    .bind(name_of(run.prediction.as_ref().map(|prediction| prediction.regime)))
    .bind(run.prediction.as_ref().and_then(|prediction| prediction.distance))
    .execute(&mut **transaction)
    .await?;
    Ok(())
}

struct PointRow {
    role: &'static str,
    ordinal: i64,
    point: [f64; 2],
    u: Option<f64>,
    lag: Option<f64>,
}

fn points_of(run: &Run) -> Vec<PointRow> {
    let mut rows = Vec::new();
    let bare = |role| move |(ordinal, &point): (i64, &[f64; 2])| PointRow { role, ordinal, point, u: None, lag: None };
    if let Some(set) = &run.touchdown_set {
        rows.extend((0..).zip(&set.points).map(bare("touchdown")));
    }
    for (ordinal, trough) in (0..).zip(&run.troughs) {
        rows.push(PointRow { role: "trough", ordinal, point: trough.point, u: Some(trough.u), lag: trough.lag });
    }
    if let Some(prediction) = &run.prediction {
        rows.extend((0..).zip(&prediction.points).map(bare("predicted")));
        for (ordinal, candidate) in (0..).zip(&prediction.candidates) {
            let (point, u) = (candidate.point, Some(candidate.depth));
            rows.push(PointRow { role: "candidate", ordinal, point, u, lag: None });
        }
    }
    rows
}

async fn insert_points(transaction: &mut Transaction, claim: &Claim, points: &[PointRow]) -> Result<()> {
    let row = |&PointRow { role, ordinal, point: [x, y], u, lag }: &PointRow| {
        let key =
            [Cell::text(claim.job), Cell::Integer(Some(claim.number)), Cell::text(role), Cell::Integer(Some(ordinal))];
        key.into_iter().chain([Some(x), Some(y), u, lag].map(Cell::Real)).collect()
    };
    rows::insert(
        transaction,
        "run_points (job_id, task, role, ordinal, x, y, u, lag)",
        points.iter().map(row).collect(),
    )
    .await
}
