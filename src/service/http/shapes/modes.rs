//! The shapes of vibration modes.

use axum::extract::{Path, State};
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::{Shape, Wanted, entry, shape, unanswered};
use crate::service::http::access::VisibleJob;
use crate::service::http::extract::{JobPath, Nothing, Parameters};
use crate::service::http::runs::Solution;
use crate::service::http::{App, Problem};
use crate::service::store::Job;
use study::Task;
use study::refusal::rounded;
use study::result::Answers;

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(get_mode_solution))
        .routes(routes!(get_mode_vtu))
        .routes(routes!(get_mode_picture))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct ModePath {
    /// Its place in `modes`, from 0.
    #[param(value_type = u32)]
    bias: String,
    /// Its place in that one's `hertz`, from 0.
    #[param(value_type = u32)]
    index: String,
}

/// Get the mesh and field of a mode
#[utoipa::path(
    get, path = "/v1/jobs/{id}/modes/{bias}/{index}/solution.json", tag = "results", params(JobPath, ModePath),
    responses(
        (status = OK, description = "The field", body = Solution),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_mode_solution(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Path(ModePath { bias, index }): Path<ModePath>,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    mode(&app, &job, &bias, &index).await?.json().await
}

/// Get the field of a mode for ParaView
#[utoipa::path(
    get, path = "/v1/jobs/{id}/modes/{bias}/{index}/solution.vtu", tag = "results", params(JobPath, ModePath),
    responses(
        (status = OK, description = "A VTK grid with its shape as `u`, whose peak is -1",
         content_type = "application/xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_mode_vtu(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Path(ModePath { bias, index }): Path<ModePath>,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    mode(&app, &job, &bias, &index).await?.vtu().await
}

/// Draw the deflection of a mode
#[utoipa::path(
    get, path = "/v1/jobs/{id}/modes/{bias}/{index}/field.svg", tag = "results", params(JobPath, ModePath),
    responses(
        (status = OK, description = "Filled contours", content_type = "image/svg+xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_mode_picture(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Path(ModePath { bias, index }): Path<ModePath>,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    mode(&app, &job, &bias, &index).await?.svg().await
}

async fn mode(app: &App, job: &Job, bias: &str, index: &str) -> Result<Shape, Problem> {
    shape(app, job, |answers| wanted(job, answers, bias, index)).await
}

pub(super) fn wanted(job: &Job, answers: &Answers, bias: &str, index: &str) -> Result<Wanted, Problem> {
    let all =
        answers.modes.as_ref().ok_or_else(|| unanswered(job, "The search for modes", "\"modes\": {\"count\": 4}"))?;
    let (bias, modes) = entry(all, bias, "biases")?;
    let (index, hertz) = entry(&modes.hertz, index, "modes at this bias")?;
    Ok(Wanted {
        task: Task::Modes,
        ordinal: all[..bias].iter().map(|earlier| earlier.hertz.len()).sum::<usize>() + index,
        name: format!("mode-{bias}-{index}"),
        epsilon: None,
        occasion: format!("in mode {}, to any scale", index + 1),
        load: format!("{} kHz at {} V", rounded(hertz / 1e3, 4), modes.voltage),
        deepest: None,
        warning_count: modes.warnings.len(),
    })
}
