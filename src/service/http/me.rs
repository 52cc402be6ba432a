//! `/v1/me`: whom a token stands for.

use axum::Json;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::Caller;
use super::extract::{Nothing, Parameters};
use super::{App, Problem};

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(get_me))
}

#[derive(Serialize, ToSchema)]
struct Me {
    /// Null on a server that needs no token.
    user: Option<String>,
}

/// Check a token, and get its user
#[utoipa::path(
    get, path = "/v1/me", tag = "jobs",
    responses((status = OK, description = "The caller", body = Me), (status = "default", response = Problem))
)]
async fn get_me(caller: Caller, _: Parameters<Nothing>) -> Json<Me> {
    let user = match caller {
        Caller::Anyone => None,
        Caller::User(name) => Some(name),
    };
    Json(Me { user })
}
