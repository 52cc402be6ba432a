//! Finished runs, found again by all that decides their result.

use super::{Blob, BlobKind, Claim, Document, Record, Result, Store, digest};
use crate::study::Task;
use crate::study::result::Run;

#[derive(Debug, Clone)]
pub struct CacheKey(pub(super) String);

impl CacheKey {
    /// The limit on triangles counts because it can cut a run's refinement short.
    pub fn of(claim: &Claim, max_triangles: usize) -> Option<Self> {
        let Task::Run { epsilon, .. } = claim.task else { return None };
        Some(Self(digest(&format!("{} {} {max_triangles} {epsilon:e}", env!("SOLVER_VERSION"), claim.fingerprint))))
    }
}

impl Store {
    /// A copy of an identical run, made over to `task`.
    pub async fn cached(&self, key: &CacheKey, task: Task) -> Result<Option<Record>> {
        // One statement, so that a job deleted meanwhile cannot leave a run without its fields.
        let rows: Vec<(String, String, i64, Vec<u8>)> = sqlx::query_as(
            "SELECT document, kind, ordinal, data
             FROM (SELECT job_id, task, document FROM results WHERE cache_key = $1 LIMIT 1) AS found
             JOIN blobs USING (job_id, task)",
        )
        .bind(&key.0)
        .fetch_all(&self.readers)
        .await?;
        let (Some((document, ..)), Some(index)) = (rows.first(), task.run_index()) else { return Ok(None) };
        let mut run = Run { index, ..serde_json::from_str(document)? };
        (run.stats.cached, run.stats.cpu_seconds) = (true, 0.0);
        let blob =
            |(_, kind, ordinal, data): (_, String, _, _)| Some(Blob { kind: BlobKind::of(&kind, ordinal)?, data });
        let blobs = rows.into_iter().filter_map(blob).collect();
        Ok(Some(Record { document: Some(Document::Run(Box::new(run))), blobs, error: None }))
    }
}
