//! Finished solves, found again by all that decides their result.

use super::deadline::{Bounded, LONG};
use super::record::DOCUMENT_VERSION;
use super::{Blob, BlobKind, CacheKey, Document, Record, Result, Store};
use study::Task;
use study::result::{Answer, Run, Variant};

/// A document, with one of its blobs if it has any.
type Row = (String, Option<String>, Option<i64>, Option<Vec<u8>>);

impl Store {
    /// A copy of an identical solve, made over to `task`.
    pub async fn cached(&self, key: &CacheKey, task: Task) -> Result<Option<Record>> {
        // One statement, so that a job deleted meanwhile cannot leave a run without its fields.
        let rows: Vec<Row> = sqlx::query_as(
            "SELECT document, kind, ordinal, data
             FROM (SELECT job_id, task, document FROM results WHERE cache_key = $1 AND version = $2 LIMIT 1) AS found
             LEFT JOIN blobs USING (job_id, task)",
        )
        .bind(&key.0)
        .bind(DOCUMENT_VERSION)
        .fetch_all(&self.readers())
        .within(self, LONG)
        .await?;
        let Some((text, ..)) = rows.first() else { return Ok(None) };
        let document = match task {
            Task::Run { index, .. } => {
                let mut run = Run { index, ..serde_json::from_str(text)? };
                run.stats.set_cost(None);
                Document::Run(Box::new(run))
            }
            Task::ExtraRun { .. } => Document::ExtraRun(serde_json::from_str(text)?),
            Task::Variant { index, .. } => {
                let mut variant = Variant { index, ..serde_json::from_str(text)? };
                variant.set_cost(None);
                Document::Variant(Box::new(variant))
            }
            _ => {
                let Some(mut answer) = Answer::read(task, text)? else { return Ok(None) };
                answer.set_cost(None);
                Document::Answer(answer)
            }
        };
        let blob = |(_, kind, ordinal, data): Row| Some(Blob { kind: BlobKind::of(&kind?, ordinal?)?, data: data? });
        Ok(Some(Record {
            document: Some(document),
            blobs: rows.into_iter().filter_map(blob).collect(),
            ..Record::default()
        }))
    }
}
