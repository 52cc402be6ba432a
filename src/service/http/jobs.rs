//! `/v1/jobs`: list, poll, cancel and delete.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::{Caller, OwnJob, VisibleJob};
use super::extract::{JobPath, Nothing, Parameters, Wait};
use super::job_view::JobView;
use super::{App, Problem};
use crate::service::store::{Job, JobFilter, Status};
use study::request::Request;

const DEFAULT_PAGE: usize = 100;
const LARGEST_PAGE: usize = 1000;

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(list_jobs))
        .routes(routes!(get_job, delete_job))
        .routes(routes!(get_request))
        .routes(routes!(cancel_job))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct Page {
    /// The most jobs to give.
    #[param(default = 100, minimum = 1, maximum = 1000)]
    limit: Option<usize>,
    /// The `next_cursor` of the page before.
    #[param(format = "uuid")]
    cursor: Option<String>,
    /// Only jobs with this status.
    #[param(inline)]
    status: Option<Status>,
    /// Only jobs whose name holds this text, in any ASCII case. One without a name is called "Job " and the last six
    /// characters of its id.
    name: Option<String>,
    /// Only this user's jobs.
    owner: Option<String>,
}

#[derive(Default, Serialize, ToSchema)]
struct JobList {
    jobs: Vec<JobView>,
    /// Null on the last page.
    next_cursor: Option<String>,
}

/// List jobs, newest first
#[utoipa::path(
    get, path = "/v1/jobs", tag = "jobs", params(Page),
    responses((status = OK, description = "One page", body = JobList), (status = "default", response = Problem))
)]
async fn list_jobs(
    State(app): State<App>,
    caller: Caller,
    Parameters(page): Parameters<Page>,
) -> Result<Json<JobList>, Problem> {
    let limit = page.limit.unwrap_or(DEFAULT_PAGE);
    if !(1..=LARGEST_PAGE).contains(&limit) {
        return Err(Problem::parameter(
            "limit",
            format!("`limit` is {limit}. Give a number from 1 to {LARGEST_PAGE}."),
        ));
    }
    let cursor = page.cursor.map(|cursor| cursor.parse()).transpose();
    let cursor = cursor.map_err(|_| Problem::parameter("cursor", "This is no cursor. Give a page's `next_cursor`."))?;
    let owner = match page.owner {
        owner if app.shows_every_job_to(&caller) => owner,
        Some(owner) if owner != caller.name() => return Ok(Json::default()),
        _ => Some(caller.name().into()),
    };
    let filter = JobFilter { owner, status: page.status, name: page.name, older_than: cursor };
    let mut jobs = app.store.jobs(&filter, limit + 1).await?;
    let next_cursor = (jobs.len() > limit).then(|| jobs[limit - 1].id.to_string());
    jobs.truncate(limit);
    Ok(Json(JobList { jobs: jobs.into_iter().map(JobView::from).collect(), next_cursor }))
}

/// Poll a job
#[utoipa::path(
    get, path = "/v1/jobs/{id}", tag = "jobs", params(JobPath, Wait),
    responses((status = OK, description = "The job", body = JobView), (status = "default", response = Problem))
)]
async fn get_job(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Json<JobView>, Problem> {
    Ok(Json(app.await_end(job, wait.patience()?).await?.into()))
}

/// Get a job's request
#[utoipa::path(
    get, path = "/v1/jobs/{id}/request", tag = "jobs", params(JobPath),
    responses(
        (status = OK, description = "The request, fit to submit again", body = Request),
        (status = "default", response = Problem)
    )
)]
async fn get_request(
    State(app): State<App>,
    VisibleJob(Job { id, .. }): VisibleJob,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    let request = app.store.request(id).await?.ok_or_else(|| Problem::no_job(id))?;
    Ok(([(header::CONTENT_TYPE, "application/json")], request).into_response())
}

/// Cancel a job
///
/// Its finished runs stay readable. A job that has already ended is left as it is.
#[utoipa::path(
    post, path = "/v1/jobs/{id}/cancel", tag = "jobs", params(JobPath),
    responses((status = OK, description = "The job", body = JobView), (status = "default", response = Problem))
)]
async fn cancel_job(
    State(app): State<App>,
    OwnJob(Job { id, .. }): OwnJob,
    _: Parameters<Nothing>,
) -> Result<Json<JobView>, Problem> {
    app.store.cancel(id).await?;
    Ok(Json(app.job(id).await?.into()))
}

/// Delete a job and its results
///
/// Any of its work that is under way stops.
#[utoipa::path(
    delete, path = "/v1/jobs/{id}", tag = "jobs", params(JobPath),
    responses((status = NO_CONTENT, description = "It is gone"), (status = "default", response = Problem))
)]
async fn delete_job(
    State(app): State<App>,
    OwnJob(Job { id, .. }): OwnJob,
    _: Parameters<Nothing>,
) -> Result<StatusCode, Problem> {
    if !app.store.delete(id).await? {
        return Err(Problem::no_job(id));
    }
    tracing::info!(job = %id, "deleted");
    Ok(StatusCode::NO_CONTENT)
}
