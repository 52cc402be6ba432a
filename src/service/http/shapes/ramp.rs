//! The states that a ramp lists.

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
use formats::picture::load;
use study::Task;
use study::result::Answers;

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(get_state_solution))
        .routes(routes!(get_state_vtu))
        .routes(routes!(get_state_picture))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct StatePath {
    /// Its place in `ramp.states`, from 0.
    #[param(value_type = u32)]
    index: String,
}

/// Get the mesh and field in a state of the ramp
#[utoipa::path(
    get, path = "/v1/jobs/{id}/ramp/states/{index}/solution.json", tag = "results", params(JobPath, StatePath),
    responses(
        (status = OK, description = "The field", body = Solution),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_state_solution(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Path(StatePath { index }): Path<StatePath>,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    state(&app, &job, &index).await?.json().await
}

/// Get the field in a state of the ramp for ParaView
#[utoipa::path(
    get, path = "/v1/jobs/{id}/ramp/states/{index}/solution.vtu", tag = "results", params(JobPath, StatePath),
    responses(
        (status = OK, description = "A VTK grid with `u`, `deflection`, `stress` and `contact`",
         content_type = "application/xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_state_vtu(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Path(StatePath { index }): Path<StatePath>,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    state(&app, &job, &index).await?.vtu().await
}

/// Draw the deflection in a state of the ramp
#[utoipa::path(
    get, path = "/v1/jobs/{id}/ramp/states/{index}/field.svg", tag = "results", params(JobPath, StatePath),
    responses(
        (status = OK, description = "Filled contours", content_type = "image/svg+xml"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_state_picture(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Path(StatePath { index }): Path<StatePath>,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    state(&app, &job, &index).await?.svg().await
}

async fn state(app: &App, job: &Job, index: &str) -> Result<Shape, Problem> {
    shape(app, job, |answers| wanted(job, answers, index)).await
}

pub(super) fn wanted(job: &Job, answers: &Answers, index: &str) -> Result<Wanted, Problem> {
    let ramp = answers.ramp.as_ref().ok_or_else(|| unanswered(job, "The ramp", "\"ramp\": [0, 40, 0]"))?;
    let (ordinal, state) = entry(&ramp.states, index, "states")?;
    Ok(Wanted {
        task: Task::Ramp,
        ordinal,
        name: format!("ramp-{ordinal}"),
        epsilon: None,
        occasion: format!("in state {ordinal} of the ramp"),
        load: load(0.0, Some(state.on_curve.voltage)),
        deepest: (state.contact_force_newtons == 0.0 && state.on_curve.deflection > 0.0).then_some(state.point),
        warning_count: ramp.warnings.len(),
    })
}
