//! How `solve` and `submit` end. `docs/reference.md` lists the codes.

use std::fmt::Display;
use std::process::ExitCode;

use axum::http::{Response, StatusCode};
use serde_json::{Value, json};

use super::terminal::words;
use super::{list, print, tell};
use study::refusal::CURL_ADVICE;
use study::refusal::rounded;

#[derive(Clone, Copy)]
pub enum Exit {
    Success = 0,
    JobFailed = 1,
    /// Also clap's code for a wrong flag.
    Refused = 2,
    Unreachable = 3,
    /// Of this machine, such as a full disk.
    Fault = 4,
    /// As a shell reports a command that Ctrl-C has ended.
    Interrupted = 130,
}

pub struct Failure {
    exit: Exit,
    /// The server's problem document, or one with only a `detail`.
    problem: Box<Value>,
}

impl Failure {
    pub fn new(exit: Exit, detail: impl Display) -> Self {
        Self { exit, problem: Box::new(json!({"detail": detail.to_string()})) }
    }

    pub fn foreign_reply() -> Self {
        Self::new(Exit::Unreachable, "the reply is not that of a touchdown server. Check --server.")
    }

    pub fn of_reply(reply: &Response<Vec<u8>>) -> Self {
        let status = reply.status();
        match serde_json::from_slice::<Value>(reply.body()).ok().filter(|problem| problem["detail"].is_string()) {
            Some(_) if status == StatusCode::UNAUTHORIZED => {
                Self::new(Exit::Refused, "the server needs a valid token. Give one in TOUCHDOWN_TOKEN or --token.")
            }
            Some(problem) => {
                let exit = if status.is_client_error() { Exit::Refused } else { Exit::Unreachable };
                Self { exit, problem: Box::new(problem) }
            }
            None => {
                Self::new(Exit::Unreachable, format!("the reply was {status}, and not from touchdown. Check --server."))
            }
        }
    }

    pub fn is_of_a_parameter(&self) -> bool {
        self.problem["parameter"].is_string()
    }

    fn describe(&self) -> String {
        let problem = &self.problem;
        let (field, choices) = (words(&problem["pointer"]), list(&problem["choices"]));
        let detail = words(&problem["detail"]);
        let lines = [
            Some(format!("error: {}", detail.rsplit_once(CURL_ADVICE).map_or(&*detail, |(cause, _)| cause.trim_end()))),
            (!field.is_empty()).then(|| format!("  field: {field}")),
            problem.get("line").map(|line| format!("  line {line}, column {}", problem["column"])),
            problem.get("place").map(|place| format!("  place: {}", point(place))),
            (!choices.is_empty())
                .then(|| format!("  choices: {}", choices.iter().map(words).collect::<Vec<_>>().join(", "))),
        ];
        lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
    }
}

fn point(point: &Value) -> String {
    let [x, y] = [0, 1].map(|axis| rounded(point[axis].as_f64().unwrap_or(f64::NAN), 10));
    format!("({x}, {y})")
}

impl Exit {
    pub fn report(outcome: Result<Self, Failure>, as_json: bool) -> ExitCode {
        let exit = outcome.unwrap_or_else(|failure| {
            tell(&failure.describe());
            // Only the server's own document has a `type`.
            if as_json && failure.problem.get("type").is_some() {
                print(&failure.problem.to_string()).ok();
            }
            failure.exit
        });
        ExitCode::from(exit as u8)
    }
}
