//! The job service: an HTTP API and a pool of workers, which meet only in the store.

mod dashboard;
mod http;
mod keyring;
mod local;
mod metrics;
mod retention;
mod settings;
mod store;
mod worker;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

pub use keyring::{NewToken, TOKEN_DELAY};
pub use local::Local;
use metrics::Metrics;
pub use settings::{Access, ClientLimits, Settings, TokenRule};
pub use store::{Store, StoreError};
use worker::Worker;
pub use worker::{RunLimits, solve_tasks};

/// How long replies under way may take to finish at shutdown.
const GRACE: Duration = Duration::from_secs(3);

/// Serves until `stop` ends, then hands back the tasks under way.
pub async fn serve(
    listener: TcpListener,
    store: Store,
    settings: Settings,
    stop: impl Future<Output = ()>,
) -> io::Result<()> {
    let Settings { workers, run_limits, retention, access, client_limits: limits } = settings;
    let (shutdown, metrics) = (CancellationToken::new(), Metrics::default());
    let mut parts = JoinSet::new();
    for _ in 0..workers {
        parts.spawn(Worker::new(store.clone(), metrics.clone(), run_limits, shutdown.clone()).run());
    }
    if let Some(retention) = retention {
        parts.spawn(retention::enforce(store.clone(), retention, shutdown.clone()));
    }
    let (keyring, access) = (Arc::default(), Arc::new(access));
    let app = http::App { store: store.clone(), metrics, keyring, access, limits, shutdown: shutdown.clone() };
    parts.spawn(app.serve(listener));

    let outcome = tokio::select! {
        () = stop => Ok(()),
        // A service that has lost a worker would accept jobs that it may never run.
        Some(Err(error)) = parts.join_next() => Err(io::Error::other(format!("a part of the service died: {error}"))),
    };
    tracing::info!("shutting down");
    shutdown.cancel();
    let wind_down = async {
        while parts.join_next().await.is_some() {}
        store.close().await;
    };
    if tokio::time::timeout(GRACE, wind_down).await.is_err() {
        tracing::warn!("gave up waiting for open connections");
    }
    outcome
}
