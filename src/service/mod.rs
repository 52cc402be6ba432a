//! The job service: an HTTP API and a pool of workers, which meet only in the store.

mod dashboard;
mod digest;
mod http;
mod keyring;
mod local;
mod metrics;
mod parts;
mod retention;
mod settings;
mod store;
pub mod system;
mod worker;

use std::io;

use tokio::net::TcpListener;

pub use http::serve_metrics;
pub use keyring::{NewToken, TOKEN_DELAY};
pub use local::Local;
pub use parts::Parts;
pub use settings::{Access, ClientLimits, Settings, TokenRule};
pub use store::{Store, StoreError, is_temporary};
pub use worker::{RunLimits, solve_tasks};

/// Serves until `stop` ends, then hands back the tasks under way. `ready` is called once requests can be answered.
pub async fn serve(
    listener: TcpListener,
    store: Store,
    settings: Settings,
    ready: impl FnOnce(),
    stop: impl Future<Output = ()>,
) -> io::Result<()> {
    let Settings { workers, run_limits, retention, access, client_limits: limits } = settings;
    let mut parts = Parts::with_workers(store.clone(), workers, run_limits);
    let (metrics, shutdown) = (parts.metrics.clone(), parts.shutdown.clone());
    if let Some(retention) = retention {
        parts.add(retention::enforce(store.clone(), retention, shutdown.clone()));
    }
    parts.add(http::App::new(store, metrics, access, limits, shutdown).serve(listener));
    ready();
    parts.run_until(stop).await
}

/// The database's client uses these too, so no second library of ciphers is compiled.
pub fn ciphers() -> rustls::crypto::CryptoProvider {
    #[expect(deprecated, reason = "it lacks only post-quantum key exchange")]
    rustls::crypto::ring::default_provider()
}
