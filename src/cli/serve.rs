//! `touchdown serve`.

use std::io::{self, Write};
use std::net::SocketAddr;
use std::time::Duration;

use tokio::net::{TcpListener, lookup_host};

use super::access::AccessFlags;
use super::database::Database;
use super::limits::LimitFlags;
use super::logs::LogFlags;
use super::values;
use crate::service::system::{StopSignals, allow_open_files};
use crate::service::{self, Settings, Store, TokenRule};

#[derive(clap::Args)]
pub struct Options {
    /// The address to listen on; port 0 takes any free port
    #[arg(long, env = "TOUCHDOWN_LISTEN", value_name = "HOST:PORT", default_value = "127.0.0.1:8080")]
    listen: String,
    #[command(flatten)]
    database: Database,
    #[command(flatten)]
    workers: WorkerCount,
    /// Delete jobs this long after they end, such as 90d [default: keep them]
    #[arg(long, env = "TOUCHDOWN_RETENTION", value_name = "TIME", value_parser = values::duration)]
    retention: Option<Duration>,
    #[command(flatten)]
    log: LogFlags,
    #[command(flatten)]
    access: AccessFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
pub struct WorkerCount {
    /// How many tasks to solve at once [default: one for each core]
    #[arg(long, env = "TOUCHDOWN_WORKERS", value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    workers: Option<u16>,
}

impl WorkerCount {
    pub fn count(&self) -> usize {
        or_one_for_each_core(self.workers)
    }
}

pub fn or_one_for_each_core(workers: Option<u16>) -> usize {
    workers.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
}

/// Blocking threads beyond the workers' own, for checking requests and writing downloads.
const SPARE_THREADS: usize = 64;
/// Open files beyond the connections and the workers' pipes, for the database and for turning clients away.
const SPARE_FILES: usize = 256;
const FILES_PER_WORKER: usize = 8;

pub fn run(mut options: Options) -> Result<(), String> {
    options.database.secure()?;
    options.log.start();
    let workers = options.workers.count();
    let runtime =
        tokio::runtime::Builder::new_multi_thread().max_blocking_threads(workers + SPARE_THREADS).enable_all().build();
    let runtime = runtime.map_err(|error| format!("cannot start threads: {error}"))?;
    let outcome = runtime.block_on(serve(options, workers));
    // Blocking work that is still under way must not hold up the exit.
    runtime.shutdown_background();
    outcome
}

async fn serve(options: Options, workers: usize) -> Result<(), String> {
    let Options { listen, database, retention, access, limits, .. } = options;
    let mut stop = std::pin::pin!(stop_signal()?);
    let cannot_listen = |error| format!("cannot listen on {listen}: {error}. Choose a free HOST:PORT with --listen.");
    let addresses: Vec<SocketAddr> = lookup_host(&listen).await.map_err(cannot_listen)?.collect();
    let store = tokio::select! {
        store = database.open_patiently(Store::open) => store?,
        () = &mut stop => return Ok(()),
    };
    let tokens = store.tokens().await.map_err(|error| database.cannot("read", error))?;
    let access = access.decide(&addresses, tokens.iter().any(|token| token.revoked_at.is_none()))?;

    let listener = TcpListener::bind(&addresses[..]).await.map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    if access.tokens == TokenRule::Never {
        tracing::warn!("anyone who can reach {address} can submit, read and delete jobs");
    }
    let settings = Settings {
        workers,
        run_limits: limits.runs.for_runs(),
        retention,
        access,
        client_limits: limits.for_clients(),
    };
    let files = settings.client_limits.connections + FILES_PER_WORKER * workers + SPARE_FILES;
    if !allow_open_files(files as u64) {
        tracing::warn!("the system allows fewer than {files} open files: raise `ulimit -n` or lower --max-connections");
    }
    tracing::info!(%address, workers, "started");
    // Scripts read the port from this line; one that has closed the pipe does not need it.
    let ready = || _ = writeln!(io::stdout(), "listening on http://{address}");
    service::serve(listener, store, settings, ready, stop).await.map_err(|error| error.to_string())
}

pub fn stop_signal() -> Result<impl Future<Output = ()>, String> {
    let mut signals = StopSignals::watch().map_err(|error| format!("cannot watch for signals: {error}"))?;
    Ok(async move { _ = signals.next().await })
}
