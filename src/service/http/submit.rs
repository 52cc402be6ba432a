//! `POST /v1/jobs`.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, HeaderName, StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::access::Caller;
use super::extract::{Parameters, Switch, Wait};
use super::job_view::JobView;
use super::problem::Kind;
use super::streaming::{self, chunk};
use super::upload::{JobForm, Upload};
use super::{App, Problem, proxy, results};
use crate::service::store::{CheckedJob, JobId, Submission, Submitted};
use crate::service::worker::inquiry::Checked;
use study::Estimate;
use study::request::Request;

pub const IDEMPOTENCY_KEY: HeaderName = HeaderName::from_static("idempotency-key");
pub const REPLAYED: HeaderName = HeaderName::from_static("idempotent-replayed");
const LONGEST_KEY: usize = 255;

pub fn router() -> OpenApiRouter<App> {
    OpenApiRouter::new().routes(routes!(submit_job))
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
struct SubmitOptions {
    /// Holds the reply until the job ends, for at most this many seconds, and adds the job's `result`.
    #[param(minimum = 0)]
    wait: Option<f64>,
    /// Checks the request and estimates its cost, but stores nothing.
    #[param(value_type = Option<bool>)]
    dry_run: Option<Switch>,
}

/// Submit a job
///
/// The job is stored before the reply is sent.
#[utoipa::path(
    post, path = "/v1/jobs", tag = "jobs",
    request_body(content((Request = "application/json"), (JobForm = "multipart/form-data"))),
    params(
        SubmitOptions,
        ("Idempotency-Key" = Option<String>, Header, nullable = false, min_length = 1, max_length = 255,
         description = "Makes a retry safe: the same key and request give the same job, for as long as it exists")
    ),
    responses(
        (status = ACCEPTED, description = "The job", body = JobView,
         headers(("Location" = String, description = "Where to poll it"))),
        (status = OK, description = "With `dry_run`: the request is sound, and this is its cost", body = Estimate),
        (status = "default", response = Problem)
    )
)]
async fn submit_job(
    State(app): State<App>,
    caller: Caller,
    Parameters(manner): Parameters<SubmitOptions>,
    headers: HeaderMap,
    upload: Upload,
) -> Result<Response, Problem> {
    let (patience, idempotency_key) = (Wait { wait: manner.wait }.patience()?, idempotency_key(&headers)?);
    let (job, outline) = match upload {
        Upload::Plain(job) => (job, None),
        Upload::Form { job: Some(job), outline } => (job, outline),
        Upload::Form { job: None, .. } => {
            return Err(Problem::new(Kind::MalformedBody, "The form has no part `job`. Add `-F job=@job.json`."));
        }
    };
    let Checked { job, outline_notes, estimate } =
        app.check(&caller, job, outline, manner.dry_run == Some(Switch::True)).await??;
    let max_open_tasks = app.limits.open_tasks;
    require_room(&job, max_open_tasks)?;
    if let Some(estimate) = estimate {
        return Ok(Json(estimate).into_response());
    }
    let (owner, idempotency_key) = (caller.name().into(), idempotency_key.map(Into::into));
    let submission = Submission { job, owner, idempotency_key, max_open_tasks };
    let (id, replayed) = store(&app, submission).await?;

    let job = app.await_end(app.job(id).await?, patience).await?;
    let mut view = JobView::from(job.clone());
    view.outline_notes = outline_notes;
    let body = if patience.is_zero() {
        Json(view).into_response()
    } else {
        let start = results::left_open(&view)? + r#","result":"#;
        let chunks = chunk(start).chain(results::chunks(&app.store, &job).await?).chain(chunk("}"));
        let mut reply = streaming::reply(&job, "application/json", chunks.boxed()).await?;
        reply.headers_mut().remove(header::ETAG);
        reply
    };
    let (location, replayed) = (
        [(header::LOCATION, format!("{}/v1/jobs/{id}", proxy::prefix(&headers)))],
        replayed.then_some([(REPLAYED, "true")]),
    );
    Ok((StatusCode::ACCEPTED, location, replayed, body).into_response())
}

fn idempotency_key(headers: &HeaderMap) -> Result<Option<&str>, Problem> {
    let Some(value) = headers.get(IDEMPOTENCY_KEY) else { return Ok(None) };
    let key = value.to_str().ok().filter(|key| (1..=LONGEST_KEY).contains(&key.len()));
    key.map(Some).ok_or_else(|| {
        let detail = format!("The key must be 1 to {LONGEST_KEY} printable ASCII characters. A UUID will do.");
        Problem::parameter("Idempotency-Key", detail)
    })
}

/// Refuses a job that would not fit even an empty queue, for which waiting cannot help.
pub fn require_room(job: &CheckedJob, max_open_tasks: u64) -> Result<(), Problem> {
    let tasks = job.tasks.len() as u64;
    if tasks <= max_open_tasks {
        return Ok(());
    }
    let detail = format!(
        "The job has {tasks} tasks, and a user may queue {max_open_tasks}. Split it, or start the server with a \
         higher --max-queued-tasks."
    );
    Err(Problem::new(Kind::TooLarge, detail))
}

/// The job's id, and whether it was there already.
pub async fn store(app: &App, submission: Submission) -> Result<(JobId, bool), Problem> {
    match app.store.submit(submission).await? {
        Submitted::Created(id) => {
            tracing::info!(job = %id, "accepted");
            Ok((id, false))
        }
        Submitted::Repeated(id) => Ok((id, true)),
        Submitted::KeyReused => Err(Problem::new(
            Kind::KeyReused,
            "This Idempotency-Key came with another request before. Give each request a key of its own.",
        )),
        Submitted::QueueFull { open_tasks } => Err(Problem::new(
            Kind::QueueFull,
            format!(
                "You have {open_tasks} tasks queued or running, and this job would take you past {}. Wait for some \
                 to finish, or cancel a job.",
                app.limits.open_tasks
            ),
        )),
    }
}
