//! `touchdown pipe`: the API over standard input and output, for the Python package. It opens no port, and ends with
//! its input. Each request and each reply is a line of JSON, and then the bytes of its body.

use std::error::Error;
use std::io::{self, BufRead, Read, Write};

use axum::http::{Request, header};
use serde::Deserialize;
use serde_json::json;
use tokio::runtime::Runtime;

use super::limits::LimitFlags;
use crate::service::Local;

/// In the working folder. A later process can read a job's files from it.
const DATABASE: &str = "sqlite://jobs.db";

#[derive(clap::Args)]
pub struct Options {
    #[arg(long)]
    workers: Option<u16>,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Deserialize)]
struct Head {
    method: String,
    path: String,
    media_type: String,
    length: usize,
}

pub fn run(Options { workers, limits }: Options) -> Result<(), Box<dyn Error>> {
    let (runtime, workers) = (Runtime::new()?, super::serve::or_one_for_each_core(workers));
    // The database is closed within the runtime, whichever way this function ends.
    let _context = runtime.enter();
    let mut service =
        runtime.block_on(Local::start(DATABASE, workers, limits.runs.for_runs(), limits.for_clients()))?;
    let (mut input, mut output, mut line) = (io::stdin().lock(), io::stdout().lock(), String::new());
    while input.read_line(&mut line)? > 0 {
        let Head { method, path, media_type, length } = serde_json::from_str(&std::mem::take(&mut line))?;
        let mut body = vec![0; length];
        input.read_exact(&mut body)?;
        let request = Request::builder().method(method.as_str()).uri(path).header(header::CONTENT_TYPE, media_type);
        let reply = runtime.block_on(service.answer(request.body(&body[..])?))?;
        writeln!(output, "{}", json!({"status": reply.status().as_u16(), "length": reply.body().len()}))?;
        output.write_all(reply.body())?;
        output.flush()?;
    }
    Ok(())
}
