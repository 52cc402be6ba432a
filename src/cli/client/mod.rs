//! What `solve` and `submit` share. Both call the HTTP API, one within this process and one over the network.

mod describe;
mod failure;
mod folder;
mod input;
mod terminal;

use std::io::{self, Write};
use std::time::Duration;

use axum::http::{Request, Response};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::Value;
use study::refusal::rounded;

pub use failure::{Exit, Failure};
use folder::Folder;
pub use input::JobFlags;
use terminal::words;

const BAR_STEPS: f64 = 1000.0;

pub trait Api {
    /// How long each poll may be held, in seconds.
    const POLL: f64;

    /// The request's address is only a path.
    fn exchange(&mut self, request: Request<&[u8]>) -> Result<Response<Vec<u8>>, Failure>;

    /// Whether the user wants the job cancelled, and what it has so far.
    fn is_interrupted(&self) -> bool {
        false
    }

    fn call(&mut self, request: axum::http::request::Builder, body: &[u8]) -> Result<Vec<u8>, Failure> {
        let request = request.body(body).map_err(|error| Failure::new(Exit::Refused, error))?;
        let reply = self.exchange(request)?;
        if reply.status().is_success() { Ok(reply.into_body()) } else { Err(Failure::of_reply(&reply)) }
    }

    fn get(&mut self, path: &str) -> Result<Vec<u8>, Failure> {
        self.call(Request::get(path), &[])
    }
}

/// A job that has been accepted.
pub struct Submitted {
    pub job: Value,
    pub path: String,
    folder: Option<Folder>,
}

/// Checks the folder first, so that no work is done whose results could not be kept.
pub fn submit(
    api: &mut impl Api,
    flags: &JobFlags,
    (media_type, body): (String, Vec<u8>),
) -> Result<Submitted, Failure> {
    let folder = flags.out.as_deref().map(|path| Folder::prepare(path, flags.overwrite)).transpose()?;
    let request = Request::post("/v1/jobs").header("content-type", media_type);
    let job = parse(&api.call(request.header("idempotency-key", uuid::Uuid::now_v7().to_string()), &body)?)?;
    let id = job["id"].as_str().and_then(|id| id.parse::<uuid::Uuid>().ok()).ok_or_else(Failure::foreign_reply)?;
    tell_notes(&job);
    Ok(Submitted { path: format!("/v1/jobs/{id}"), job, folder })
}

fn tell_notes(reply: &Value) {
    for note in list(&reply["outline_notes"]) {
        tell(&format!("note: {}", words(&note["message"])));
    }
}

/// Checks the job, and prints what it would cost.
pub fn dry_run(api: &mut impl Api, flags: &JobFlags, (media_type, body): (String, Vec<u8>)) -> Result<Exit, Failure> {
    let cost = parse(&api.call(Request::post("/v1/jobs?dry_run=true").header("content-type", media_type), &body)?)?;
    let figure = |name: &str| cost[name].as_f64().map(|value| rounded(value, 2)).ok_or_else(Failure::foreign_reply);
    let (seconds, megabytes) = (figure("cpu_seconds")?, figure("megabytes")?);
    tell_notes(&cost);
    let summary = format!("The job is sound. It should take about {seconds} s of CPU, and {megabytes} MB at a time.");
    print(&if flags.json { cost.to_string() } else { summary })?;
    for warning in list(&cost["warnings"]).iter().filter(|_| !flags.json) {
        tell(&format!("warning: {}", words(&warning["message"])));
    }
    Ok(Exit::Success)
}

impl Submitted {
    /// Waits for the job, prints its result and saves its files.
    pub fn see_through(self, api: &mut impl Api, as_json: bool) -> Result<Exit, Failure> {
        let job = self.follow(api)?;
        let result = parse(&api.get(&format!("{}/result", self.path))?)?;
        let description = describe::description(api, &self.path, &job, &result)?;
        let printed = print(&if as_json { result.to_string() } else { terminal::render(&description) });
        if let Some(folder) = &self.folder {
            folder.fill(api, &self.path, &result, &description)?;
        }
        printed?;
        let (finished, total) = (&job["run_counts"]["finished"], &job["run_counts"]["total"]);
        let (exit, cause) = match job["status"].as_str() {
            Some("succeeded") => return Ok(Exit::Success),
            Some("failed") => (Exit::JobFailed, format!("failed: {}", words(&job["error"]))),
            _ if api.is_interrupted() => (Exit::Interrupted, format!("was stopped after {finished} of {total} runs")),
            _ => (Exit::JobFailed, format!("was cancelled after {finished} of {total} runs")),
        };
        tell(&format!("error: the job {cause}"));
        Ok(exit)
    }

    fn follow<A: Api>(&self, api: &mut A) -> Result<Value, Failure> {
        let (bar, mut was_waiting) = (progress_bar(BAR_STEPS as u64), false);
        loop {
            let job = parse(&match api.is_interrupted() {
                true => api.call(Request::post(format!("{}/cancel", self.path)), &[])?,
                false => api.get(&format!("{}?wait={}", self.path, A::POLL))?,
            })?;
            if !job["finished_at"].is_null() {
                return Ok(job);
            }
            if !was_waiting && job["waiting_for"].is_string() {
                bar.suspend(|| tell(&format!("note: the job waits for {}", words(&job["waiting_for"]))));
                was_waiting = true;
            }
            let (progress, runs) = (job["progress"].as_f64().ok_or_else(Failure::foreign_reply)?, &job["run_counts"]);
            bar.set_position((progress * BAR_STEPS) as u64);
            bar.set_message(format!("{}, {}/{} runs", words(&job["status"]), runs["finished"], runs["total"]));
        }
    }
}

/// On standard error, and only if that is a terminal.
fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:32} {percent:>3}% {elapsed:>4}  {msg}").expect("it is well formed");
    let bar = ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(500));
    bar
}

fn parse(reply: &[u8]) -> Result<Value, Failure> {
    serde_json::from_slice(reply).map_err(|_| Failure::foreign_reply())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A reader that has left, as `head` does, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(Exit::Fault, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn tell(text: &str) {
    writeln!(io::stderr(), "{text}").ok();
}
