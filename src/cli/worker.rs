//! `touchdown worker`.

use std::io::{self, Write};
use std::pin::pin;

use tokio::net::TcpListener;

use super::database::Database;
use super::limits::RunFlags;
use super::logs::LogFlags;
use super::serve::{WorkerCount, stop_signal};
use crate::service::{Parts, Store, serve_metrics};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    database: Database,
    #[command(flatten)]
    workers: WorkerCount,
    /// Exit once the queue has nothing more for this process
    #[arg(long, env = "TOUCHDOWN_EXIT_WHEN_IDLE")]
    exit_when_idle: bool,
    /// Serve /metrics and /healthz at this address, with no token
    #[arg(long, env = "TOUCHDOWN_METRICS_LISTEN", value_name = "HOST:PORT")]
    metrics_listen: Option<String>,
    #[command(flatten)]
    log: LogFlags,
    #[command(flatten, next_help_heading = "Limits")]
    limits: RunFlags,
}

pub fn run(mut options: Options) -> Result<(), String> {
    options.database.secure()?;
    options.log.start();
    super::block_on(work(options))
}

async fn work(
    Options { database, workers, exit_when_idle, metrics_listen, limits, .. }: Options,
) -> Result<(), String> {
    let (mut stop, workers) = (pin!(stop_signal()?), workers.count());
    if workers == 0 {
        return Err("--workers is 0, so there would be nothing to do. Give 1 or more.".into());
    }
    let listener = if let Some(address) = metrics_listen { Some(listen(&address).await?) } else { None };
    let store = tokio::select! {
        store = database.open_patiently(async |url| Store::open_for_workers(url, workers, !exit_when_idle).await) => store?,
        () = &mut stop => return Ok(()),
    };
    let mut parts = Parts::with_workers(store, workers, limits.for_runs());
    if let Some(listener) = listener {
        serve_metrics(&mut parts, listener);
    }
    tracing::info!(workers, "started");
    let (idleness, mut ending) = (parts.idleness(), Ok(()));
    let end = async {
        tokio::select! {
            () = stop => {}
            idle = idleness, if exit_when_idle => ending = idle,
        }
    };
    parts.run_until(end).await.map_err(|error| error.to_string())?;
    ending.map_err(|error| database.cannot("reach", error))
}

async fn listen(address: &str) -> Result<TcpListener, String> {
    let cannot = |error| format!("cannot listen on {address}: {error}. Choose a free HOST:PORT with --metrics-listen.");
    let listener = TcpListener::bind(address).await.map_err(cannot)?;
    writeln!(io::stdout(), "listening on http://{}", listener.local_addr().map_err(cannot)?).ok();
    Ok(listener)
}
