//! Gets a job's description.

use axum::http::{Request, StatusCode};
use serde::Deserialize;
use serde_json::Value;

use super::{Api, Failure, list, parse};
use study::Report;
use study::description::{Description, Progress, Standing};
use study::result::Answers;

/// `job` has ended. A server from before descriptions has none, so its `result` is described here.
pub fn description(api: &mut impl Api, path: &str, job: &Value, result: &Value) -> Result<Description, Failure> {
    let request = Request::get(format!("{path}/description")).body(&[][..]).map_err(|_| Failure::foreign_reply())?;
    let reply = api.exchange(request)?;
    let description = match reply.status() {
        StatusCode::OK => serde_json::from_slice(reply.body()),
        StatusCode::NOT_FOUND => {
            let request = parse(&api.get(&format!("{path}/request"))?)?;
            report(job, request, result).map(|report| report.describe(None))
        }
        _ => return Err(Failure::of_reply(&reply)),
    };
    description.map_err(|_| Failure::foreign_reply())
}

fn report(job: &Value, request: Value, result: &Value) -> serde_json::Result<Report> {
    let standing = match job["status"].as_str() {
        Some("succeeded") => Standing::COMPUTED,
        Some("cancelled") => Standing::cancelled(),
        _ => Standing::failed("the job failed"),
    };
    let run_count = job["run_counts"]["total"].as_u64().unwrap_or_default() as usize;
    Ok(Report {
        request,
        progress: Progress { standing, run_count, failures: Vec::new() },
        runs: list(&result["runs"]).iter().map(Deserialize::deserialize).collect::<Result<_, _>>()?,
        variants: list(&result["variants"]).iter().map(Deserialize::deserialize).collect::<Result<_, _>>()?,
        answers: Answers::deserialize(result)?,
    })
}
