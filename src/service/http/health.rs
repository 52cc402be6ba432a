//! Probes for a supervisor or a load balancer.

use axum::extract::State;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::{App, Problem};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(health)).routes(routes!(readiness))
}

/// Whether the process answers
#[utoipa::path(get, path = "/healthz", tag = "operation", responses((status = OK, description = "It does", body = str)))]
async fn health() -> &'static str {
    "ok\n"
}

/// Whether the database answers
#[utoipa::path(
    get, path = "/readyz", tag = "operation",
    responses((status = OK, description = "It does", body = str), (status = "default", response = Problem))
)]
async fn readiness(State(app): State<App>) -> Result<&'static str, Problem> {
    app.store.ping().await?;
    Ok("ok\n")
}
