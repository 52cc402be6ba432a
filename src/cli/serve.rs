//! `touchdown serve`.

use std::io::{self, IsTerminal, Write};

use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tracing_subscriber::EnvFilter;

use crate::service::{self, Store};

#[derive(clap::Args)]
pub struct Options {
    /// The address to listen on; port 0 takes any free port
    #[arg(long, env = "TOUCHDOWN_LISTEN", value_name = "HOST:PORT", default_value = "127.0.0.1:8080")]
    listen: String,
    /// Where jobs and results are kept; the file is created if need be
    #[arg(long, env = "TOUCHDOWN_DATABASE", value_name = "URL", default_value = "sqlite://touchdown.db")]
    #[arg(hide_env_values = true)]
    database: String,
    /// How many tasks to solve at once [default: one for each core]
    #[arg(long, env = "TOUCHDOWN_WORKERS", value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    workers: Option<u16>,
}

/// Blocking threads beyond the workers' own, for checking requests and writing downloads.
const SPARE_THREADS: usize = 64;

pub fn run(options: Options) -> Result<(), String> {
    let filter = EnvFilter::try_from_default_env().unwrap_or_else(|_| EnvFilter::new("info"));
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal())
        .init();
    let workers =
        options.workers.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let runtime =
        tokio::runtime::Builder::new_multi_thread().max_blocking_threads(workers + SPARE_THREADS).enable_all().build();
    let runtime = runtime.map_err(|error| format!("cannot start threads: {error}"))?;
    let outcome = runtime.block_on(serve(&options, workers));
    // A solver that has yet to notice the stop must not hold up the exit: its task is handed back.
    runtime.shutdown_background();
    outcome
}

async fn serve(Options { listen, database, .. }: &Options, workers: usize) -> Result<(), String> {
    let stop = stop_signal().map_err(|error| format!("cannot watch for signals: {error}"))?;
    let cannot_listen = |error| format!("cannot listen on {listen}: {error}. Choose a free HOST:PORT with --listen.");
    let listener = TcpListener::bind(listen).await.map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    let store = Store::open(database).await.map_err(|error| {
        // Another database's URL may hold a password.
        let shown = if database.starts_with("sqlite:") { database } else { "that --database names" };
        format!("cannot open the database {shown}: {error}")
    })?;
    if !address.ip().is_loopback() {
        tracing::warn!("anyone who can reach {address} can submit, read and delete jobs");
    }
    tracing::info!(%address, workers, "started");
    // Scripts read the port from this line; one that has closed the pipe does not need it.
    writeln!(io::stdout(), "listening on http://{address}").ok();
    service::serve(listener, store, workers, stop).await.map_err(|error| error.to_string())
}

fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    // Once handled, a limit on the size of files is an error like a full disk, and no longer kills.
    drop(signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}
