//! The plate's shape and stress at pull-in.

use axum::extract::State;
use axum::response::Response;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::extract::{JobPath, Nothing, Parameters};
use super::pictures::{picture, subject};
use super::problem::Kind;
use super::runs::Solution;
use super::{App, Problem, blocking, download};
use crate::formats::picture::StatePicture;
use crate::formats::{blob, vtk};
use crate::service::store::{Job, Status};
use crate::study::Task;

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(get_pull_in_solution))
        .routes(routes!(get_pull_in_vtu))
        .routes(routes!(get_pull_in_picture))
        .routes(routes!(get_stress_picture))
}

/// Get the mesh, deflection and stress at pull-in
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
    let state = state(&app, &job).await?;
    download::json(move || Ok(Solution::of(state.pull_in.epsilon, state.field, None))).await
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
    let field = state(&app, &job).await?.field;
    download::file(format!("{}-pull-in.vtu", job.id), "application/xml", move || vtk::field(&field)).await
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
    let state = state(&app, &job).await?;
    picture(|| Ok(state.draw_deflection())).await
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
    let state = state(&app, &job).await?;
    let drawn = blocking(|| state.draw_stress()).await?;
    let drawn =
        drawn.ok_or_else(|| Problem::new(Kind::NotFound, "A stress needs a `device`, and the job has none."))?;
    picture(|| Ok(drawn)).await
}

async fn state(app: &App, job: &Job) -> Result<StatePicture, Problem> {
    let answers = app.store.answers(job.id).await?;
    let pull_in = answers.pull_in.ok_or_else(|| match job.status {
        Status::Succeeded => Problem::new(Kind::NotFound, "The job did not ask for pull-in. Add `\"pull_in\": true`."),
        _ => Problem::not_produced("The search for pull-in", job),
    })?;
    let packed = app.store.state(job.id, Task::PullIn, 0).await?.ok_or_else(|| {
        Problem::new(
            Kind::NotAvailable,
            "An earlier version found this pull-in, and kept no field. Submit the job again.",
        )
    })?;
    let field = blocking(move || blob::unpack_field(&packed)).await?.map_err(Problem::internal)?;
    let edges = answers.skeleton.map(|skeleton| skeleton.edges).unwrap_or_default();
    Ok(StatePicture { subject: subject(app, job.id).await?, edges, pull_in, field })
}
