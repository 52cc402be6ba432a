//! One variant of a job, in full.

use axum::extract::State;
use axum::response::Response;
use serde_json::Value;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::{Caller, VisibleJob};
use super::extract::{JobPath, Nothing, Parameters, RunPath};
use super::problem::Kind;
use super::results::JobResult;
use super::runs::why_missing;
use super::{App, Problem, blocking, download};
use crate::service::store::{BlobKind, Job, Status};
use crate::service::worker::inquiry::{Bytes, Inquiry};
use formats::blob;
use study::Variation;
use study::result::{Variant, WholeResult};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_variant_request)).routes(routes!(get_variant_result))
}

/// Get a variant's request
#[utoipa::path(
    get, path = "/v1/jobs/{id}/variants/{index}/request", tag = "results", params(JobPath, RunPath),
    responses(
        (status = OK, description = "Submit it for the variant's fields and pictures. A failed one's may be unsound",
         body = Object),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_variant_request(
    State(app): State<App>,
    VisibleJob(job): VisibleJob,
    path: RunPath,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    let request = request_of(&app, &job, finished(&app, &job, path).await?).await?;
    download::json(|| Ok(request)).await
}

/// Get a variant's whole result
#[utoipa::path(
    get, path = "/v1/jobs/{id}/variants/{index}/result", tag = "results", params(JobPath, RunPath),
    responses(
        (status = OK, description = "As a job of its request would give it", body = JobResult),
        (status = NOT_MODIFIED, description = "It still has the tag in `If-None-Match`"),
        (status = "default", response = Problem)
    )
)]
async fn get_variant_result(
    State(app): State<App>,
    caller: Caller,
    VisibleJob(job): VisibleJob,
    path: RunPath,
    _: Parameters<Nothing>,
) -> Result<Response, Problem> {
    let variant = finished(&app, &job, path).await?;
    let Some(packed) = app.store.blob(job.id, path.index, BlobKind::Result).await? else {
        let detail = format!("Variant {} failed: {}.", path.index, variant.error.unwrap_or_default());
        return Err(Problem::new(Kind::NotAvailable, detail));
    };
    let unpacked = blocking(move || blob::unpack_json(&packed)).await?;
    let WholeResult { runs, mut answers } = unpacked.map_err(Problem::internal)?;
    let status = if variant.error.is_some() { Status::Failed } else { Status::Succeeded };
    let request = request_of(&app, &job, variant).await?.to_string();
    // A variant that makes no plate has no skeleton.
    if let Ok(skeleton) = app.inquire(&caller, Inquiry::Skeleton(Bytes(request.into()))).await? {
        answers.skeleton = serde_json::from_str(&skeleton).map_err(Problem::internal)?;
    }
    let result = JobResult { id: job.id.to_string(), name: job.name, status, runs, variants: Vec::new(), answers };
    download::json(|| Ok(result)).await
}

async fn finished(app: &App, job: &Job, RunPath { index }: RunPath) -> Result<Variant, Problem> {
    match app.store.variant(job.id, index).await? {
        Some(variant) => Ok(variant),
        None => Err(why_missing(app, job, "variant", index).await?),
    }
}

async fn request_of(app: &App, job: &Job, variant: Variant) -> Result<Value, Problem> {
    let request = app.request(job.id).await?;
    let resolve = move || {
        let variation = Variation::of(&request)?.ok_or_else(|| Problem::internal("a variant's job has no `vary`"))?;
        Ok(variation.request(variant.index, &variant.values.parsed())?)
    };
    blocking(resolve).await?
}
