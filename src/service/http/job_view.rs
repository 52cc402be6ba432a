//! A job as the API shows it.

use serde::Serialize;
use utoipa::ToSchema;

use super::results::JobResult;
use crate::service::store::{Job, Status};
use study::result::OutlineNote;

#[derive(Serialize, ToSchema)]
#[schema(as = Job)]
pub struct JobView {
    #[schema(format = "uuid")]
    id: String,
    name: Option<String>,
    /// The user who submitted it; null if no token was needed.
    owner: Option<String>,
    status: Status,
    /// The fraction of the runs' work that is done, from 0 to 1.
    progress: f64,
    run_counts: RunCounts,
    /// The indices of the runs that failed.
    failed_runs: Vec<i64>,
    /// The first failure among the job's tasks.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    /// Set while every worker that has tried it has had to leave it to another, as during an upgrade.
    #[serde(skip_serializing_if = "Option::is_none")]
    waiting_for: Option<String>,
    #[schema(format = DateTime)]
    created_at: String,
    #[schema(format = DateTime)]
    started_at: Option<String>,
    #[schema(format = DateTime)]
    finished_at: Option<String>,
    /// Only in the reply to a submission whose shapes came from a file, or lose parts to a bias.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outline_notes: Vec<OutlineNote>,
    /// Only in the reply to a submission with `wait`: all that has finished so far.
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<JobResult>,
}

/// In a job with `vary`, these and `failed_runs` are of its variants.
#[derive(Serialize, ToSchema)]
struct RunCounts {
    total: i64,
    /// Failed runs included.
    finished: i64,
    failed: i64,
}

impl From<Job> for JobView {
    fn from(job: Job) -> Self {
        let runs_done = (job.runs_finished as f64 + job.runs_under_way) / job.runs_total.max(1) as f64;
        let progress = match job.status {
            Status::Succeeded | Status::Failed => 1.0,
            // Transitions and pull-in can go on after the last run.
            _ => job.questions_done.unwrap_or(runs_done).min(0.99),
        };
        Self {
            id: job.id.to_string(),
            name: job.name,
            owner: Some(job.owner).filter(|owner| !owner.is_empty()),
            status: job.status,
            progress,
            run_counts: RunCounts { total: job.runs_total, finished: job.runs_finished, failed: job.runs_failed },
            failed_runs: job.failed_runs,
            error: job.error,
            waiting_for: job.waiting_for.filter(|_| !job.status.has_ended()),
            created_at: rfc_3339(job.created_at),
            started_at: job.started_at.map(rfc_3339),
            finished_at: job.finished_at.map(rfc_3339),
            outline_notes: Vec::new(),
            result: None,
        }
    }
}

fn rfc_3339(milliseconds: i64) -> String {
    format!("{:.3}", jiff::Timestamp::from_millisecond(milliseconds).unwrap_or_default())
}
