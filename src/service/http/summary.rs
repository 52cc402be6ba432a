//! A job's results as one page to print or hand on.

use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::description::report;
use super::extract::{JobPath, Parameters, Wait};
use super::shapes::chief_shapes;
use super::{App, Problem, blocking};
use formats::summary::Summary;

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_summary))
}

/// Get a printable summary
#[utoipa::path(
    get, path = "/v1/jobs/{id}/summary.html", tag = "results", params(JobPath, Wait),
    responses(
        (status = OK, description = "The doubts, figures, inputs and pictures, in one file", content_type = "text/html"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_summary(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    let job = app.await_end(job, wait.patience()?).await?;
    let report = report(&app, job.clone()).await?;
    let shapes = chief_shapes(&app, &job, &report).await?;
    let date = jiff::Timestamp::from_millisecond(job.created_at).unwrap_or_default().strftime("%F");
    let origin = format!("Job {}, submitted on {date}.", job.id);
    let page = blocking(move || Summary { report, shapes, origin }.page()).await?;
    let headers = [
        (header::CONTENT_TYPE, "text/html; charset=utf-8"),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; style-src 'unsafe-inline'; img-src data:"),
    ];
    Ok((headers, page).into_response())
}
