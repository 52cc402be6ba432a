//! A job's results as pictures.

use std::io;

use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::extract::{JobPath, Parameters, RunPath, Wait};
use super::runs::Moment;
use super::{App, Problem, blocking};
use crate::service::store::{Job, JobId};
use formats::picture::{Map, RunPicture, Subject};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_map)).routes(routes!(get_field_picture)).routes(routes!(get_mesh_picture))
}

/// Draw where the plate touches down at each load
#[utoipa::path(
    get, path = "/v1/jobs/{id}/map.svg", tag = "results", params(JobPath, Wait),
    responses(
        (status = OK, description = "The plate, its skeleton and the runs so far", content_type = "image/svg+xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_map(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    let (job, store) = (app.await_end(job, wait.patience()?).await?, &app.store);
    let mut answers = store.answers(job.id).await?;
    let skeleton = answers.skeleton.take().ok_or_else(|| Problem::not_produced("The skeleton", &job))?;
    let (runs, subject) = (store.runs(job.id).await?, subject(&app, job.id).await?);
    picture(move || Ok(Map { subject: &subject, skeleton: &skeleton, runs: &runs, answers: &answers }.draw())).await
}

/// Draw a run's deflection
#[utoipa::path(
    get, path = "/v1/jobs/{id}/runs/{index}/field.svg", tag = "results", params(JobPath, RunPath, Moment),
    responses(
        (status = OK, description = "Filled contours of u, with the troughs", content_type = "image/svg+xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_field_picture(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    path: RunPath,
    Parameters(moment): Parameters<Moment>,
) -> Result<Response, Problem> {
    run_picture(&app, &job, path, moment, RunPicture::draw_field).await
}

/// Draw a run's mesh
#[utoipa::path(
    get, path = "/v1/jobs/{id}/runs/{index}/mesh.svg", tag = "results", params(JobPath, RunPath, Moment),
    responses(
        (status = OK, description = "The triangles, with the troughs", content_type = "image/svg+xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_mesh_picture(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    path: RunPath,
    Parameters(moment): Parameters<Moment>,
) -> Result<Response, Problem> {
    run_picture(&app, &job, path, moment, RunPicture::draw_mesh).await
}

async fn run_picture(
    app: &App,
    job: &Job,
    path: RunPath,
    moment: Moment,
    draw: fn(&RunPicture) -> Vec<u8>,
) -> Result<Response, Problem> {
    let (run, field, _) = moment.fetch(app, job, path).await?;
    // A run can finish before the skeleton does, and is then drawn without the kinds of edge.
    let edges = app.store.skeleton(job.id).await?.map(|skeleton| skeleton.edges).unwrap_or_default();
    let (subject, is_snapshot) = (subject(app, job.id).await?, moment.snapshot.is_some());
    picture(move || Ok(draw(&RunPicture { subject, edges, run, field, is_snapshot }))).await
}

pub async fn subject(app: &App, id: JobId) -> Result<Subject, Problem> {
    Ok(Subject::of(&app.abridged_request(id).await?))
}

pub async fn picture(draw: impl FnOnce() -> io::Result<Vec<u8>> + Send + 'static) -> Result<Response, Problem> {
    let bytes = blocking(draw).await?.map_err(Problem::internal)?;
    // A browser shows an SVG as a page of this server, so it is told to run and load nothing.
    let headers = [(header::CONTENT_TYPE, "image/svg+xml"), (header::CONTENT_SECURITY_POLICY, "default-src 'none'")];
    Ok((headers, bytes).into_response())
}
