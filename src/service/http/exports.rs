//! Files for other programs: small signals, circuit models and masks.

use axum::extract::State;
use axum::response::Response;
use serde_json::Value;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::VisibleJob;
use super::description::report;
use super::extract::{JobPath, Parameters, Wait};
use super::problem::Kind;
use super::{App, Problem, download};
use crate::service::store::Job;
use formats::{circuit, mask, touchstone};
use study::result::Answers;
use study::{Mask, Report};

const TEXT: &str = "text/plain; charset=utf-8";

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(get_touchstone))
        .routes(routes!(get_spice))
        .routes(routes!(get_verilog))
        .routes(routes!(get_gdsii))
        .routes(routes!(get_dxf))
}

/// The job once it has ended, with its request and the answer to the question in this `field` of it.
async fn answer<T>(
    app: &App,
    job: Job,
    wait: &Wait,
    field: &str,
    take: impl FnOnce(Answers) -> Option<T>,
) -> Result<(Job, Value, T), Problem> {
    let job = app.await_end(job, wait.patience()?).await?;
    let Report { request, answers, .. } = report(app, job.clone()).await?;
    match take(answers) {
        Some(found) => Ok((job, request, found)),
        None if request[field].is_null() || !request["vary"].is_null() => Err(Problem::new(
            Kind::NotAvailable,
            format!("The job has no `{field}` of its own. Ask for one, without `vary`."),
        )),
        None => Err(Problem::not_produced(&format!("The {field}"), &job)),
    }
}

/// Get the admittance as a Touchstone file
#[utoipa::path(
    get, path = "/v1/jobs/{id}/response.s1p", tag = "results", params(JobPath, Wait),
    responses(
        (status = OK, description = "S₁₁ against 50 Ω, by rising frequency", body = str, content_type = "text/plain"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_touchstone(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    let (job, _, found) = answer(&app, job, &wait, "response", |answers| answers.response).await?;
    download::file(format!("{}.s1p", job.id), TEXT, move || Ok(touchstone::one_port(&found).into_bytes())).await
}

/// Get the circuit model for SPICE
#[utoipa::path(
    get, path = "/v1/jobs/{id}/model.cir", tag = "results", params(JobPath, Wait),
    responses(
        (status = OK, description = "Two subcircuits, after their checks", body = str, content_type = "text/plain"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_spice(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    let (job, request, found) = answer(&app, job, &wait, "circuit", |answers| answers.circuit).await?;
    download::file(format!("{}.cir", job.id), TEXT, move || Ok(circuit::spice(&found, &request).into_bytes())).await
}

/// Get the circuit model in Verilog-A
#[utoipa::path(
    get, path = "/v1/jobs/{id}/model.va", tag = "results", params(JobPath, Wait),
    responses(
        (status = OK, description = "Two modules, after their checks", body = str, content_type = "text/plain"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_verilog(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    let (job, request, found) = answer(&app, job, &wait, "circuit", |answers| answers.circuit).await?;
    download::file(format!("{}.va", job.id), TEXT, move || Ok(circuit::verilog_a(&found, &request).into_bytes())).await
}

/// Get the mask as GDSII
#[utoipa::path(
    get, path = "/v1/jobs/{id}/mask.gds", tag = "results", params(JobPath, Wait),
    responses(
        (status = OK, description = "The plate with any steered holes, the anchors, the electrodes, and the stops or limiters",
         content_type = "application/octet-stream"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_gdsii(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    mask_file(&app, job, &wait, ["gds", "application/octet-stream"], mask::gdsii).await
}

/// Get the mask as DXF
#[utoipa::path(
    get, path = "/v1/jobs/{id}/mask.dxf", tag = "results", params(JobPath, Wait),
    responses(
        (status = OK, description = "The plate with any steered holes, the anchors, the electrodes, and the stops or limiters",
         content_type = "image/vnd.dxf"),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_dxf(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    Parameters(wait): Parameters<Wait>,
) -> Result<Response, Problem> {
    mask_file(&app, job, &wait, ["dxf", "image/vnd.dxf"], |layers| mask::dxf(layers).into_bytes()).await
}

async fn mask_file(
    app: &App,
    job: Job,
    wait: &Wait,
    [extension, media_type]: [&'static str; 2],
    write: fn(&Mask) -> Vec<u8>,
) -> Result<Response, Problem> {
    let job = app.await_end(job, wait.patience()?).await?;
    let Report { request, answers, .. } = report(app, job.clone()).await?;
    let findings = answers.findings;
    let lacks = |field: &str, is_missing: bool| is_missing && !request[field].is_null() && request["vary"].is_null();
    if lacks("steer", findings.steer.is_none()) || lacks("limiters", findings.limiters.is_none()) {
        return Err(Problem::not_produced("The mask", &job));
    }
    let stored = app.store.request(job.id).await?.ok_or_else(|| Problem::not_produced("The mask", &job))?;
    download::file(format!("{}.{extension}", job.id), media_type, move || {
        Mask::of(&stored, &findings)
            .map(|layers| write(&layers))
            .map_err(|refusal| std::io::Error::other(refusal.to_string()))
    })
    .await
}
