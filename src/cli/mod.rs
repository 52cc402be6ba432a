//! The command line.

mod serve;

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
    Serve(serve::Options),
    /// A worker's solver process. Not for users: it may change with any release
    #[command(hide = true)]
    SolveTasks { megabytes: u64, triangles: usize },
}

/// Runs the `touchdown` command with this process's arguments.
pub fn run() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Serve(options) => serve::run(options),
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
