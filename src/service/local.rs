//! The whole service within one process, with no port.

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::{Request, Response};
use hyper::service::Service;
use hyper_util::service::TowerToHyperService;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use super::metrics::Metrics;
use super::worker::Worker;
use super::{Access, ClientLimits, RunLimits, Store, StoreError, TokenRule, http};

/// Dropping it stops its workers.
pub struct Local {
    api: TowerToHyperService<Router>,
    workers: JoinSet<()>,
}

impl Local {
    pub async fn start(
        database: &str,
        count: usize,
        run_limits: RunLimits,
        limits: ClientLimits,
    ) -> Result<Self, StoreError> {
        let store = Store::open(database).await?;
        let (shutdown, metrics) = (CancellationToken::new(), Metrics::default());
        let worker = |_| Worker::new(store.clone(), metrics.clone(), run_limits, shutdown.clone()).run();
        let workers = (0..count).map(worker).collect();
        let access = Access { tokens: TokenRule::Never, share_jobs: false, origins: vec![], hosts: vec![] };
        let app = http::App::new(store, metrics, access, limits, shutdown);
        Ok(Self { api: TowerToHyperService::new(http::router(app)), workers })
    }

    /// Answers as a server would.
    pub async fn answer(&mut self, request: Request<&[u8]>) -> Result<Response<Vec<u8>>, String> {
        if let Some(Err(error)) = self.workers.try_join_next() {
            return Err(format!("a worker died: {error}"));
        }
        let Ok(response) = self.api.call(request.map(|bytes| Body::from(bytes.to_vec()))).await;
        let (head, body) = response.into_parts();
        let bytes = to_bytes(body, usize::MAX).await.map_err(|error| error.to_string())?;
        Ok(Response::from_parts(head, bytes.into()))
    }
}
