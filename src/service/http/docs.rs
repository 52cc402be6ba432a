//! The OpenAPI document, and Swagger UI to read it. Every link is relative, so that a proxy may add a prefix.

use std::sync::Arc;

use axum::extract::Path;
use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use axum::{Json, Router};
use utoipa::openapi::{OpenApi, Server};
use utoipa_swagger_ui::Config;

use super::problem::{Kind, Problem};
use super::{App, proxy};

pub fn router(api: OpenApi) -> Router<App> {
    // Every layer of the router clones its handlers, and a copy of the document takes a millisecond.
    let api = Arc::new(api);
    let document = async move |headers: HeaderMap| {
        let servers = Some(proxy::prefix(&headers)).filter(|prefix| !prefix.is_empty()).map(Server::new);
        let mut api = OpenApi::clone(&api);
        api.servers = servers.map(|server| vec![server]);
        Json(api)
    };
    Router::new()
        .route("/openapi.json", get(document))
        .route("/docs", get(async || Redirect::to("docs/")))
        .route("/docs/", get(async || page("index.html")))
        .route("/docs/{*name}", get(async |name: Result<Path<String>, _>| page(name.as_ref().map_or("?", |name| name))))
}

fn page(name: &str) -> Result<Response, Problem> {
    // Swagger UI would otherwise send the document's address to an online validator.
    let config = Arc::new(Config::from("../openapi.json").validator_url("none"));
    let file = utoipa_swagger_ui::serve(name, config).map_err(Problem::internal)?;
    let file =
        file.ok_or_else(|| Problem::new(Kind::NotFound, "There is no such page. The API is shown at /docs/."))?;
    Ok(([(header::CONTENT_TYPE, file.content_type)], file.bytes.to_vec()).into_response())
}
