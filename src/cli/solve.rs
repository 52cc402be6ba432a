//! `touchdown solve`.

use std::io;
use std::process::ExitCode;

use axum::http::{Request, Response};
use tokio::runtime::Runtime;
use tokio_util::sync::CancellationToken;

use super::client::{self, Api, Exit, Failure, JobFlags};
use super::limits::LimitFlags;
use crate::service::Local;
use crate::service::system::StopSignals;

/// The limits that mean nothing without a network or other users.
const SERVER_LIMITS: [&str; 4] = ["max_queued_tasks", "max_connections", "max_wait", "client_timeout"];

#[derive(clap::Args)]
#[command(mut_args(|flag| { let is_hidden = SERVER_LIMITS.contains(&flag.get_id().as_str()); flag.hide(is_hidden) }))]
pub struct Options {
    #[command(flatten)]
    job: JobFlags,
    /// How many tasks to solve at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    workers: Option<u16>,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(options: Options) -> ExitCode {
    Exit::report(solve(&options), options.job.json)
}

fn solve(Options { job, workers, limits }: &Options) -> Result<Exit, Failure> {
    let body = job.body()?;
    let workers = super::serve::or_one_for_each_core(*workers);
    let runtime = Runtime::new().map_err(cannot_start)?;
    let interrupted = runtime.block_on(async { watch_signals() }).map_err(cannot_start)?;
    let service =
        runtime.block_on(Local::start("sqlite::memory:", workers, limits.runs.for_runs(), limits.for_clients()));
    // The database is closed within the runtime, whichever way this function ends.
    let _context = runtime.enter();
    let mut api = InProcess { service: service.map_err(cannot_start)?, runtime: &runtime, interrupted };
    if job.dry_run {
        return client::dry_run(&mut api, job, body);
    }
    client::submit(&mut api, job, body)?.see_through(&mut api, job.json)
}

fn cannot_start(error: impl std::fmt::Display) -> Failure {
    Failure::new(Exit::Fault, format!("cannot start the solver: {error}"))
}

/// The first signal asks for the finished runs, and the second ends the process.
fn watch_signals() -> io::Result<CancellationToken> {
    let mut signals = StopSignals::watch()?;
    let interrupted = CancellationToken::new();
    let flag = interrupted.clone();
    tokio::spawn(async move {
        while signals.next().await.is_some() {
            if flag.is_cancelled() {
                std::process::exit(Exit::Interrupted as i32);
            }
            flag.cancel();
            client::tell("\nkeeping the runs that have finished; Ctrl-C again stops at once");
        }
    });
    Ok(interrupted)
}

struct InProcess<'a> {
    service: Local,
    runtime: &'a Runtime,
    interrupted: CancellationToken,
}

impl Api for InProcess<'_> {
    const POLL: f64 = 0.1;

    fn exchange(&mut self, request: Request<&[u8]>) -> Result<Response<Vec<u8>>, Failure> {
        self.runtime.block_on(self.service.answer(request)).map_err(|error| Failure::new(Exit::Fault, error))
    }

    fn is_interrupted(&self) -> bool {
        self.interrupted.is_cancelled()
    }
}
