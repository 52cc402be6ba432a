//! What a supervisor, a load balancer or Prometheus asks.

use axum::Router;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::get;
use tokio::net::TcpListener;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::{App, Problem};
use crate::service::metrics::Metrics;
use crate::service::{Parts, Store};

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

/// Whether the database answers, and has room
#[utoipa::path(
    get, path = "/readyz", tag = "operation", security(()),
    responses((status = OK, description = "It does", body = str), (status = "default", response = Problem))
)]
async fn readiness(State(app): State<App>) -> Result<&'static str, Problem> {
    app.store.require_ready().await?;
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
    exposition(app.metrics, app.store).await
}

async fn exposition(metrics: Metrics, store: Store) -> Result<impl IntoResponse, Problem> {
    let media_type = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    Ok(([(header::CONTENT_TYPE, media_type)], metrics.render(&store).await?))
}

/// For a process that only has workers. It shows no job, and asks for no token.
pub fn serve_metrics(parts: &mut Parts, listener: TcpListener) {
    let (metrics, store) = (parts.metrics.clone(), parts.store.clone());
    let router = Router::new().route("/healthz", get(health)).route("/metrics", get(|| exposition(metrics, store)));
    let server = axum::serve(listener, router).with_graceful_shutdown(parts.shutdown.clone().cancelled_owned());
    parts.add(async { _ = server.await });
}
