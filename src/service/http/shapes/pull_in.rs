//! The plate's shape and stress at pull-in.

use axum::extract::State;
use axum::response::Response;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::{Shape, Wanted, shape, unanswered};
use crate::service::http::access::VisibleJob;
use crate::service::http::extract::{JobPath, Nothing, Parameters};
use crate::service::http::pictures::picture;
use crate::service::http::problem::Kind;
use crate::service::http::runs::Solution;
use crate::service::http::{App, Problem};
use crate::service::store::Job;
use formats::picture::load;
use study::Task;
use study::result::Answers;

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(get_pull_in_solution))
        .routes(routes!(get_pull_in_vtu))
        .routes(routes!(get_pull_in_picture))
        .routes(routes!(get_stress_picture))
}

/// Get the mesh and field at pull-in
#[utoipa::path(
    get, path = "/v1/jobs/{id}/pull_in/solution.json", tag = "results", params(JobPath),
    responses(
        (status = OK, description = "The field", body = Solution),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_pull_in_solution(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    at_pull_in(&app, &job).await?.json().await
}

/// Get the field at pull-in for ParaView
#[utoipa::path(
    get, path = "/v1/jobs/{id}/pull_in/solution.vtu", tag = "results", params(JobPath),
    responses(
        (status = OK, description = "A VTK grid with `u`, and for a device `deflection` and `stress`",
         content_type = "application/xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_pull_in_vtu(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    at_pull_in(&app, &job).await?.vtu().await
}

/// Draw the deflection at pull-in
#[utoipa::path(
    get, path = "/v1/jobs/{id}/pull_in/field.svg", tag = "results", params(JobPath),
    responses(
        (status = OK, description = "Filled contours", content_type = "image/svg+xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_pull_in_picture(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    at_pull_in(&app, &job).await?.svg().await
}

/// Draw the surface stress at pull-in
#[utoipa::path(
    get, path = "/v1/jobs/{id}/pull_in/stress.svg", tag = "results", params(JobPath),
    responses(
        (status = OK, description = "Filled contours, and the peak", content_type = "image/svg+xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_stress_picture(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    let shape = at_pull_in(&app, &job).await?;
    let peak = app.store.answers(job.id).await?.pull_in.and_then(|pull_in| pull_in.peak_stress);
    let peak =
        peak.ok_or_else(|| Problem::new(Kind::NotAvailable, "A stress needs a `device`, and the job has none."))?;
    picture(move || Ok(shape.picture.draw_stress(&peak))).await
}

async fn at_pull_in(app: &App, job: &Job) -> Result<Shape, Problem> {
    shape(app, job, |answers| wanted(job, answers)).await
}

pub(super) fn wanted(job: &Job, answers: &Answers) -> Result<Wanted, Problem> {
    let pull_in =
        answers.pull_in.as_ref().ok_or_else(|| unanswered(job, "The search for pull-in", "\"pull_in\": true"))?;
    Ok(Wanted {
        task: Task::PullIn,
        ordinal: 0,
        name: "pull-in".into(),
        epsilon: Some(pull_in.epsilon),
        occasion: "at pull-in".into(),
        load: load(pull_in.epsilon, pull_in.voltage),
        deepest: Some(pull_in.point),
        warning_count: pull_in.warnings.len(),
    })
}
