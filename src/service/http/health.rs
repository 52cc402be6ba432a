//! What a supervisor, a load balancer or Prometheus asks.

use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::{App, Problem};

pub fn probes() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(health)).routes(routes!(readiness))
}

pub fn metrics() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_metrics))
}

/// Whether the process answers
#[utoipa::path(
    get, path = "/healthz", tag = "operation", security(()),
    responses((status = OK, description = "It does", body = str))
)]
async fn health() -> &'static str {
    "ok\n"
}

/// Whether the database answers
#[utoipa::path(
    get, path = "/readyz", tag = "operation", security(()),
    responses((status = OK, description = "It does", body = str), (status = "default", response = Problem))
)]
async fn readiness(State(app): State<App>) -> Result<&'static str, Problem> {
    app.store.ping().await?;
    Ok("ok\n")
}

/// Get the metrics for Prometheus
#[utoipa::path(
    get, path = "/metrics", tag = "operation",
    responses(
        (status = OK, description = "OpenMetrics text", body = str, content_type = "application/openmetrics-text"),
        (status = "default", response = Problem)
    )
)]
async fn get_metrics(State(app): State<App>) -> Result<impl IntoResponse, Problem> {
    let media_type = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    Ok(([(header::CONTENT_TYPE, media_type)], app.metrics.render(&app.store).await?))
}
