//! The HTTP API. Each resource has a router, from whose handlers the OpenAPI document is generated.

mod access;
mod body;
mod browsers;
mod caching;
mod connections;
mod description;
mod docs;
mod document;
mod download;
mod events;
mod exports;
mod extract;
mod health;
mod inquiries;
mod job_view;
mod jobs;
mod me;
mod metric_list;
mod observe;
mod outlines;
mod pictures;
mod preview;
mod problem;
mod proxy;
mod results;
mod runs;
mod shapes;
mod streaming;
mod submit;
mod summary;
mod table_name;
mod tables;
mod umbridge;
mod upload;
mod variants;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::{Method, Uri};
use axum::middleware::{from_fn, from_fn_with_state};
use axum::response::IntoResponse;
use study::Units;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tower_http::catch_panic::CatchPanicLayer;
use utoipa_axum::router::OpenApiRouter;

use super::keyring::Keyring;
use super::metrics::Metrics;
use super::store::{Job, JobId, Store};
use super::{Access, ClientLimits, dashboard};
pub use health::serve_metrics;
use problem::{Kind, Problem};

#[derive(Clone)]
pub struct App {
    pub store: Store,
    pub metrics: Metrics,
    pub keyring: Arc<Keyring>,
    pub access: Arc<Access>,
    pub limits: ClientLimits,
    pub shutdown: CancellationToken,
    inquiries: Arc<inquiries::Turns>,
}

impl App {
    pub fn new(
        store: Store,
        metrics: Metrics,
        access: Access,
        limits: ClientLimits,
        shutdown: CancellationToken,
    ) -> Self {
        let inquiries = Arc::default();
        Self { store, metrics, keyring: Arc::default(), access: Arc::new(access), limits, shutdown, inquiries }
    }

    /// Builds the routes at once. The future ends after the shutdown, once the replies under way are sent.
    pub fn serve(self, listener: TcpListener) -> impl Future<Output = ()> {
        let (limits, shutdown) = (self.limits, self.shutdown.clone());
        connections::accept(listener, router(self), limits, shutdown)
    }

    async fn job(&self, id: JobId) -> Result<Job, Problem> {
        self.store.job(id).await?.ok_or_else(|| Problem::no_job(id))
    }

    async fn request(&self, id: JobId) -> Result<study::request::Request, Problem> {
        let text = self.store.request(id).await?.ok_or_else(|| Problem::no_job(id))?;
        blocking(move || study::request::Request::from_stored(&text)).await?.map_err(Problem::internal)
    }

    /// Without the bulk of its shapes, and with the values of its formulas.
    async fn abridged_request(&self, id: JobId) -> Result<serde_json::Value, Problem> {
        let text = self.store.request(id).await?.ok_or_else(|| Problem::no_job(id))?;
        let mut request = blocking(move || study::json::abridged(&text)).await?.map_err(Problem::internal)?;
        study::request::formulas::evaluate(&mut request).map_err(Problem::internal)?;
        Ok(request)
    }

    /// `None` without a device.
    async fn units(&self, id: JobId) -> Result<Option<Units>, Problem> {
        Ok(Units::of(&self.abridged_request(id).await?["device"]))
    }

    /// The job once it has ended, `patience` has run out, or the server is shutting down.
    async fn await_end(&self, job: Job, patience: Duration) -> Result<Job, Problem> {
        if patience.is_zero() || job.status.has_ended() {
            return Ok(job);
        }
        let give_up = async {
            tokio::time::timeout(patience.min(self.limits.wait), self.shutdown.cancelled()).await.ok();
        };
        self.store.job_when_ended(job.id, give_up).await?.ok_or_else(|| Problem::no_job(job.id))
    }
}

pub fn router(app: App) -> Router {
    let downloads = results::router()
        .merge(tables::router())
        .merge(exports::router())
        .merge(description::router())
        .merge(runs::router())
        .merge(variants::router())
        .merge(shapes::router())
        .merge(pictures::router())
        .merge(summary::router())
        .route_layer(from_fn(caching::tag));
    let guarded = [
        submit::router(),
        jobs::router(),
        me::router(),
        metric_list::router(),
        events::router(),
        outlines::router(),
        preview::router(),
        downloads,
        health::metrics(),
    ]
    .into_iter()
    .fold(OpenApiRouter::with_openapi(document::frame()), OpenApiRouter::merge)
    .route_layer(from_fn_with_state(app.clone(), access::authenticate));

    // The routes added from here on need no token, or as UM-Bridge's do, check it themselves.
    let (router, api) = guarded.merge(health::probes()).merge(umbridge::router()).split_for_parts();
    let router = router.merge(docs::router(api)).merge(dashboard::router().route_layer(from_fn(caching::tag)));
    wrap(router.fallback(no_route).method_not_allowed_fallback(wrong_method), app)
}

/// A request meets these layers from the last to the first.
fn wrap(mut router: Router<App>, app: App) -> Router {
    router = router.layer(CatchPanicLayer::custom(|_| Problem::internal("a handler panicked").into_response()));
    if !app.access.origins.is_empty() {
        router = router.layer(browsers::cors(&app.access.origins));
    }
    router
        .layer(from_fn_with_state(app.clone(), browsers::refuse_foreign_pages))
        .layer(caching::compression())
        .layer(from_fn(caching::choose_encoding))
        .layer(from_fn_with_state(app.clone(), observe::observe))
        .with_state(app)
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
