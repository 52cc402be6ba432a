//! What a job has produced as a whole.

use axum::extract::State;
use axum::response::Response;
use futures_util::{StreamExt, stream};
use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::extract::{JobPath, Nothing, Parameters, Wait};
use super::streaming::{self, Chunks, chunk, list_items};
use super::{App, Problem, blocking, download};
use crate::service::store::{Job, Status, Store};
use formats::vtk;
use study::result::{Answers, Run, Variant};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_result)).routes(routes!(get_skeleton_vtp))
}

/// All that has finished so far.
#[derive(Serialize, ToSchema)]
pub struct JobResult {
    #[schema(format = "uuid")]
    pub id: String,
    pub name: Option<String>,
    /// More is to come while this is `queued` or `running`.
    pub status: Status,
    /// In the order of the request.
    pub runs: Vec<Run>,
    /// With `vary`, in order.
    pub variants: Vec<Variant>,
    #[serde(flatten)]
    #[schema(inline)]
    pub answers: Answers,
}

/// A `JobResult`, as JSON. The job was read before its results, so a status that says it has ended comes with all of them.
pub async fn chunks(store: &Store, job: &Job) -> Result<Chunks, Problem> {
    let start = left_open(&json!({"id": job.id.to_string(), "name": job.name, "status": job.status}))?;
    let answers = store.answers(job.id).await?;
    let answers = blocking(move || serde_json::to_string(&answers)).await?.map_err(Problem::internal)?;
    let parts = [
        chunk(start + r#","runs":["#),
        list_items(store.pages_of_runs(job.id)),
        chunk(r#"],"variants":["#),
        list_items(store.pages_of_variants(job.id).await?),
        chunk(answers.replacen('{', "],", 1)),
    ];
    Ok(stream::iter(parts).flatten().boxed())
}

/// An object without its closing brace, so that more fields can follow.
pub fn left_open(object: &impl Serialize) -> Result<String, Problem> {
    let mut text = serde_json::to_string(object).map_err(Problem::internal)?;
    text.pop();
    Ok(text)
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
    let job = app.await_end(job, wait.patience()?).await?;
    streaming::reply(&job, "application/json", chunks(&app.store, &job).await?).await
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
