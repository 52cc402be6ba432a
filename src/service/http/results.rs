//! What a job has produced as a whole.

use axum::extract::State;
use axum::response::Response;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::extract::{JobPath, Nothing, Parameters, Wait};
use super::{App, Problem, download};
use crate::formats::{csv, vtk};
use crate::service::store::{Job, Status, Store};
use crate::study::result::{Answers, Run};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_result)).routes(routes!(get_result_csv)).routes(routes!(get_skeleton_vtp))
}

/// All that has finished so far.
#[derive(Serialize, ToSchema)]
pub struct JobResult {
    #[schema(format = "uuid")]
    id: String,
    name: Option<String>,
    /// More is to come while this is `queued` or `running`.
    status: Status,
    /// In the order of the request.
    runs: Vec<Run>,
    #[serde(flatten)]
    #[schema(inline)]
    answers: Answers,
}

impl JobResult {
    /// The job was read before its results, so a status that says it has ended comes with all of them.
    pub async fn read(store: &Store, job: Job) -> Result<Self, Problem> {
        let (runs, answers) = (store.runs(job.id).await?, store.answers(job.id).await?);
        Ok(Self { id: job.id.to_string(), name: job.name, status: job.status, runs, answers })
    }
}

/// Get the results so far
#[utoipa::path(
    get, path = "/v1/jobs/{id}/result", tag = "results", params(JobPath, Wait),
    responses(
        (status = OK, description = "The results", body = JobResult),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_result(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    let result = JobResult::read(&app.store, app.await_end(job, wait.patience()?).await?).await?;
    download::json(|| Ok(result)).await
}

/// Get the runs so far as a table
#[utoipa::path(
    get, path = "/v1/jobs/{id}/result.csv", tag = "results", params(JobPath, Wait),
    responses(
        (status = OK, description = "A row for each touchdown point, and one for each run without any",
         body = str, content_type = "text/csv"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_result_csv(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    let id = app.await_end(job, wait.patience()?).await?.id;
    let runs = app.store.runs(id).await?;
    download::file(format!("{id}.csv"), "text/csv; charset=utf-8", move || csv::table(&runs)).await
}

/// Get the skeleton for ParaView
#[utoipa::path(
    get, path = "/v1/jobs/{id}/skeleton.vtp", tag = "results", params(JobPath),
    responses(
        (status = OK, description = "VTK polylines, with the distance to the edge as `radius`",
         content_type = "application/xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_skeleton_vtp(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    let id = job.id;
    let skeleton = app.store.skeleton(id).await?.ok_or_else(|| Problem::not_produced("The skeleton", &job))?;
    download::file(format!("{id}-skeleton.vtp"), "application/xml", move || vtk::skeleton(&skeleton.branches)).await
}
