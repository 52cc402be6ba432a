//! `touchdown worker`.

use super::database::Database;
use super::limits::RunFlags;
use super::logs::LogFlags;
use super::serve::{WorkerCount, stop_signal};
use crate::service::Parts;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    database: Database,
    #[command(flatten)]
    workers: WorkerCount,
    /// Exit once the queue has nothing more for this process
    #[arg(long, env = "TOUCHDOWN_EXIT_WHEN_IDLE")]
    exit_when_idle: bool,
    #[command(flatten)]
    log: LogFlags,
    #[command(flatten, next_help_heading = "Limits")]
    limits: RunFlags,
}

pub async fn run(Options { database, workers, exit_when_idle, log, limits }: Options) -> Result<(), String> {
    log.start();
    let (stop, workers) = (stop_signal()?, workers.count());
    if workers == 0 {
        return Err("--workers is 0, so there would be nothing to do. Give 1 or more.".into());
    }
    let parts = Parts::with_workers(database.open().await?, workers, limits.for_runs());
    tracing::info!(workers, "started");
    let idleness = parts.idleness();
    let end = async {
        tokio::select! {
            () = stop => {}
            () = idleness, if exit_when_idle => {}
        }
    };
    parts.run_until(end).await.map_err(|error| error.to_string())
}
