//! The command line.

mod access;
mod backup;
mod client;
mod copy;
mod database;
mod limits;
mod logs;
mod pipe;
mod serve;
mod solve;
mod submit;
mod tls;
mod token;
mod upgrade;
mod values;
mod worker;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the HTTP service and its workers
    Serve(Box<serve::Options>),
    /// Solve a job here, with no server
    Solve(Box<solve::Options>),
    /// Send a job to a server
    Submit(submit::Options),
    /// Solve tasks from a database that servers share
    Worker(worker::Options),
    /// Create, list or revoke access tokens
    Token(token::Options),
    /// Copy the database, even while a server uses it
    Backup(backup::Options),
    /// Move a whole store into an empty database, such as from SQLite to PostgreSQL
    Copy(copy::Options),
    /// Make the database's tables, or bring them up to this version, as `serve` and `worker` do when they start
    Upgrade(database::Database),
    /// The Python package's own service. Not for users: it may change with any release
    #[command(hide = true)]
    Pipe(Box<pipe::Options>),
    /// A worker's solver process. Not for users: it may change with any release
    #[command(hide = true)]
    SolveTasks { megabytes: u64, triangles: usize },
}

/// Runs the `touchdown` command with this process's arguments.
pub fn run() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Serve(options) => serve::run(*options),
        Command::Solve(options) => return solve::run(*options),
        Command::Submit(options) => return submit::run(options),
        Command::Worker(options) => worker::run(options),
        Command::Copy(options) => copy::run(options),
        Command::Token(options) => token::run(options),
        Command::Backup(options) => backup::run(options),
        Command::Upgrade(database) => upgrade::run(database),
        Command::Pipe(options) => pipe::run(*options).map_err(|error| error.to_string()),
        Command::SolveTasks { megabytes, triangles } => {
            crate::service::solve_tasks(megabytes, triangles).map_err(|error| error.to_string())
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

fn block_on(command: impl Future<Output = Result<(), String>>) -> Result<(), String> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| format!("cannot start threads: {error}"))?;
    let outcome = runtime.block_on(command);
    // A look-up of a host that does not answer must not hold up the exit.
    runtime.shutdown_background();
    outcome
}
