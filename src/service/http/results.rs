//! What a job has produced as a whole.

use axum::extract::State;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::description::report;
use super::extract::{JobPath, Nothing, Parameters, Wait};
use super::table_name::TableName;
use super::{App, Problem, download};
use crate::service::store::{Job, Status, Store};
use formats::{csv, vtk};
use study::result::{Answers, Run, Variant};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_result)).routes(routes!(get_result_csv)).routes(routes!(get_skeleton_vtp))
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

impl JobResult {
    /// The job was read before its results, so a status that says it has ended comes with all of them.
    pub async fn read(store: &Store, job: Job) -> Result<Self, Problem> {
        let (runs, variants) = (store.runs(job.id).await?, store.variants(job.id).await?);
        let answers = store.answers(job.id).await?;
        Ok(Self { id: job.id.to_string(), name: job.name, status: job.status, runs, variants, answers })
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

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct TableChoice {
    /// Without it, there is a row for each touchdown point, and one for each run without any.
    #[param(inline)]
    table: Option<TableName>,
    /// Holds the reply until the job ends, for at most this many seconds, and never past the server's limit.
    #[param(minimum = 0)]
    wait: Option<f64>,
}

/// Get a part of the results so far as a table
#[utoipa::path(
    get, path = "/v1/jobs/{id}/result.csv", tag = "results", params(JobPath, TableChoice),
    responses(
        (status = OK, description = "Only the header, if the job has no such part",
         body = str, content_type = "text/csv"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_result_csv(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(TableChoice { table, wait }): Parameters<TableChoice>,
) -> Result<Response, Problem> {
    const CSV: &str = "text/csv; charset=utf-8";
    let job = app.await_end(job, Wait { wait }.patience()?).await?;
    let Some(TableName(table)) = table else {
        let (runs, units) = (app.store.runs(job.id).await?, app.units(job.id).await?);
        let write = move || csv::touchdown_points(&runs, units.as_ref().map(|units| units.length_unit.as_str()));
        return download::file(format!("{}.csv", job.id), CSV, write).await;
    };
    let (name, report) = (format!("{}-{table}.csv", job.id), report(&app, job).await?);
    download::file(name, CSV, move || csv::table(&report, table)).await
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
