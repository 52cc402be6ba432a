//! The HTTP API. Each resource has a router, from whose handlers the OpenAPI document is generated.

mod download;
mod extract;
mod health;
mod job_view;
mod jobs;
mod problem;
mod results;
mod runs;

use std::time::Duration;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::http::{Method, Uri};
use axum::response::{IntoResponse, Redirect};
use axum::routing::get;
use tokio_util::sync::CancellationToken;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::trace::TraceLayer;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::store::{Job, JobId, Store};
use problem::{Kind, Problem};

#[derive(OpenApi)]
#[openapi(
    info(
        title = "touchdown",
        description = "Finds at what load, when and where an electrostatically pulled MEMS plate touches down. \
                       Replies may gain fields and their enums may gain values.",
        license(name = "MIT OR Apache-2.0", identifier = "MIT OR Apache-2.0")
    ),
    components(schemas(Problem), responses(Problem))
)]
struct Api;

#[derive(Clone)]
struct App {
    store: Store,
    shutdown: CancellationToken,
}

impl App {
    /// The job once it has ended, `patience` has run out, or the server is shutting down.
    async fn job(&self, id: JobId, patience: Duration) -> Result<Job, Problem> {
        let job = if patience.is_zero() {
            self.store.job(id).await?
        } else {
            let give_up = async {
                tokio::time::timeout(patience, self.shutdown.cancelled()).await.ok();
            };
            self.store.job_when_ended(id, give_up).await?
        };
        job.ok_or_else(|| Problem::no_job(id))
    }
}

pub fn router(store: Store, shutdown: CancellationToken) -> Router {
    let resources = [jobs::router(), results::router(), runs::router(), health::router()];
    let (router, api) =
        resources.into_iter().fold(OpenApiRouter::with_openapi(Api::openapi()), OpenApiRouter::merge).split_for_parts();
    // Swagger UI would otherwise send the document's address to an online validator.
    let docs = SwaggerUi::new("/docs").url("/openapi.json", api).config(Config::default().validator_url("none"));
    router
        .merge(docs)
        .route("/", get(Redirect::temporary("/docs/")))
        .fallback(no_route)
        .method_not_allowed_fallback(wrong_method)
        .layer(DefaultBodyLimit::max(extract::BODY_BYTES))
        .layer(CatchPanicLayer::custom(|_| Problem::internal("a handler panicked").into_response()))
        .layer(TraceLayer::new_for_http())
        .with_state(App { store, shutdown })
}

async fn no_route(uri: Uri) -> Problem {
    let detail = format!("There is no route {}. Jobs are under /v1/jobs, and /docs lists every route.", uri.path());
    Problem::new(Kind::NotFound, detail)
}

async fn wrong_method(method: Method, uri: Uri) -> Problem {
    Problem::new(Kind::WrongMethod, format!("{} does not take {method}. Use a method in the Allow header.", uri.path()))
}

/// Runs work that could hold up other requests off the async threads.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Problem> {
    tokio::task::spawn_blocking(work).await.map_err(Problem::internal)
}
