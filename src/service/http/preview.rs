//! `POST /v1/skeleton`.

use axum::extract::State;
use axum::response::Response;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::Caller;
use super::body::Body;
use super::extract::{Nothing, Parameters};
use super::{App, Problem, download};
use crate::service::worker::inquiry::{Bytes, Inquiry};
use study::request::Request;
use study::result::Skeleton;

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(preview_skeleton))
}

/// Check a request, and draw its plate and skeleton at once
///
/// Nothing is stored or queued, so an editor can call this at every change.
#[utoipa::path(
    post, path = "/v1/skeleton", tag = "outlines", request_body = Request,
    responses((status = OK, description = "As in a result", body = Skeleton), (status = "default", response = Problem))
)]
async fn preview_skeleton(
    State(app): State<App>,
    caller: Caller,
    _: Parameters<Nothing>,
    Body(body): Body,
) -> Result<Response, Problem> {
    Ok(download::written_json(app.inquire(&caller, Inquiry::Skeleton(Bytes(body))).await??))
}
