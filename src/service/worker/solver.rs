//! A worker's solver process. Solving there, a run can be stopped at any instant and held to a limit on
//! memory, and its crash is told apart from the server's own death.

use std::io;
use std::process::Stdio;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStdin, ChildStdout};
use tokio::sync::watch;

use super::RunLimits;
use super::wire::{self, Order, Report};
use crate::service::store::{Blob, JobId, Record};
use crate::service::system::{solver_command, was_asked_to_stop};
use study::Refusal;

/// Dropping it kills the process.
pub struct Solver {
    process: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    /// Whose request it holds, so that the runs of a sweep share one plate and skeleton.
    pub job: Option<JobId>,
}

pub enum Reply {
    Done(Record),
    /// With its checkpoint.
    Paused(Vec<u8>),
    Declined(String),
    Answered(Result<String, Refusal>),
}

#[derive(Debug, PartialEq)]
pub enum SolverExit {
    OutOfMemory,
    /// As when a service manager or a scheduler signals every process of the service.
    AskedToStop,
    Crash(String),
}

impl Solver {
    pub fn start(limits: &RunLimits) -> io::Result<Self> {
        let mut command = solver_command()?;
        command.args(["solve-tasks", &limits.megabytes.to_string(), &limits.triangles.to_string()]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process = command.env("RUST_BACKTRACE", "0").kill_on_drop(true).spawn()?;
        let (input, output) = process.stdin.take().zip(process.stdout.take()).expect("both are piped");
        Ok(Self { process, input, output: BufReader::new(output), job: None })
    }

    pub fn is_alive(&mut self) -> bool {
        matches!(self.process.try_wait(), Ok(None))
    }

    pub async fn solve(&mut self, order: &Order, progress: &watch::Sender<f64>) -> Result<Reply, SolverExit> {
        match self.exchange(order, progress).await {
            Ok(reply) => Ok(reply),
            Err(_) => Err(self.cause_of_death().await),
        }
    }

    async fn exchange(&mut self, order: &Order, progress: &watch::Sender<f64>) -> io::Result<Reply> {
        self.input.write_all(&wire::line(order)).await?;
        loop {
            let mut line = Vec::new();
            self.output.read_until(b'\n', &mut line).await?;
            match serde_json::from_slice(&line)? {
                Report::Progress(fraction) => progress.send_modify(|most| *most = fraction.min(1.0).max(*most)),
                Report::Done { document, error, follow_up, blob_sizes } => {
                    let mut blobs = Vec::new();
                    for (kind, size) in blob_sizes {
                        let mut data = vec![0; size];
                        self.output.read_exact(&mut data).await?;
                        blobs.push(Blob { kind, data });
                    }
                    return Ok(Reply::Done(Record { document, blobs, error, follow_up }));
                }
                Report::Paused(checkpoint) => return Ok(Reply::Paused(checkpoint.0)),
                Report::Declined(waiting_for) => return Ok(Reply::Declined(waiting_for)),
                Report::Answered(answer) => return Ok(Reply::Answered(answer)),
            }
        }
    }

    async fn cause_of_death(&mut self) -> SolverExit {
        self.process.start_kill().ok();
        let mut last_words = String::new();
        if let Some(mut errors) = self.process.stderr.take() {
            errors.read_to_string(&mut last_words).await.ok();
        }
        match self.process.wait().await {
            _ if last_words.contains(wire::OUT_OF_MEMORY) => SolverExit::OutOfMemory,
            Ok(status) if was_asked_to_stop(status) => SolverExit::AskedToStop,
            Ok(status) => SolverExit::Crash(format!("{status} {}", last_words.trim()).trim().to_owned()),
            Err(error) => SolverExit::Crash(error.to_string()),
        }
    }
}
