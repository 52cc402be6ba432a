//! The job service: an HTTP API and a pool of workers, which meet only in the store.

mod http;
mod metrics;
mod store;
mod worker;

use std::io;
use std::time::Duration;

use axum::serve::ListenerExt;
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

pub use store::Store;
pub use worker::solve_tasks;
use worker::{RunLimits, Worker};

/// How long replies under way may take to finish at shutdown.
const GRACE: Duration = Duration::from_secs(3);

/// Serves until `stop` ends, then hands back the tasks under way.
pub async fn serve(
    listener: TcpListener,
    store: Store,
    workers: usize,
    stop: impl Future<Output = ()>,
) -> io::Result<()> {
    let shutdown = CancellationToken::new();
    let metrics = metrics::Metrics::default();
    let mut pool: JoinSet<()> = (0..workers)
        .map(|_| Worker::new(store.clone(), metrics.clone(), RunLimits::default(), shutdown.clone()).run())
        .collect();
    let listener = listener.tap_io(|connection| {
        if let Err(error) = connection.set_nodelay(true) {
            tracing::debug!(%error, "could not turn off Nagle's algorithm");
        }
    });
    let server = axum::serve(listener, http::router(store.clone(), shutdown.clone()));
    let server = tokio::spawn(server.with_graceful_shutdown(shutdown.clone().cancelled_owned()).into_future());

    let outcome = tokio::select! {
        () = stop => Ok(()),
        // A service that has lost a worker would accept jobs that it may never run.
        Some(Err(error)) = pool.join_next() => Err(io::Error::other(format!("a worker died: {error}"))),
    };
    tracing::info!("shutting down");
    shutdown.cancel();
    let wind_down = async {
        while pool.join_next().await.is_some() {}
        server.await.ok();
        store.close().await;
    };
    if tokio::time::timeout(GRACE, wind_down).await.is_err() {
        tracing::warn!("gave up waiting for open connections");
    }
    outcome
}
