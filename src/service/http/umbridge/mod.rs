//! UM-Bridge 1.0, by which optimisation and uncertainty tools call a model. The protocol fixes every reply's keys.

mod config;
mod document;

use std::time::Duration;

use axum::Json;
use axum::extract::{FromRequest, Request, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;
use serde_json::{Value, json};
use utoipa_axum::router::OpenApiRouter;

use super::access::{Caller, bearer_token};
use super::body::Body;
use super::{App, Problem, blocking, submit};
use crate::service::store::{JobId, Status, Store, Submission};
use config::Config;
use study::refusal::quoted;
use study::{Refusal, json};

const MODEL: &str = "touchdown";

type Answer = Result<Json<Value>, Failure>;

/// Also at the root, since the C++ client takes no path.
pub fn router() -> OpenApiRouter<App> {
    let support = json!({"Evaluate": true, "Gradient": false, "ApplyJacobian": false, "ApplyHessian": false});
    let model_info = move |_: Call| std::future::ready(Json(json!({"support": support})));
    let routes = [
        ("Info", "List the models", get(info)),
        ("ModelInfo", "Say what the model supports", post(model_info)),
        ("InputSizes", "Give the sizes of the input", post(input_sizes)),
        ("OutputSizes", "Give the sizes of the output", post(output_sizes)),
        ("Evaluate", "Solve at one ε, or for one design", post(evaluate)),
        ("Gradient", "Not supported", post(derivative)),
        ("ApplyJacobian", "Not supported", post(derivative)),
        ("ApplyHessian", "Not supported", post(derivative)),
    ];
    let mut router = OpenApiRouter::new();
    for prefix in ["/umbridge", ""] {
        for (name, summary, handler) in routes.clone() {
            let path = format!("{prefix}/{name}");
            document::describe(router.get_openapi_mut(), &path, summary);
            router = router.route(&path, handler);
        }
    }
    router
}

async fn info(State(app): State<App>, headers: HeaderMap) -> Answer {
    identify(&app, &headers).await?;
    Ok(Json(json!({"protocolVersion": 1.0, "models": [MODEL]})))
}

async fn input_sizes(call: Call) -> Answer {
    Ok(Json(json!({"inputSizes": [Config::read(&call.body)?.sizes()[0]]})))
}

async fn output_sizes(call: Call) -> Answer {
    Ok(Json(json!({"outputSizes": [Config::read(&call.body)?.sizes()[1]]})))
}

async fn derivative(_: Call) -> Failure {
    Failure::Protocol("UnsupportedFeature", "The model has no derivatives. Use Evaluate.".into())
}

async fn evaluate(State(app): State<App>, Call { caller, body }: Call) -> Answer {
    let prepare = move || {
        let config = Config::read(&body)?;
        Ok::<_, Refusal>((config.request(&body["input"])?.to_string(), config))
    };
    let (request, config) = blocking(prepare).await??;
    let job = app.check(&caller, request.into(), None, false).await?.map_err(|refusal| config.in_call(refusal))?.job;
    let max_open_tasks = app.limits.open_tasks;
    submit::require_room(&job, max_open_tasks)?;
    // Apart from the handler, so that a client who hangs up during the write still leaves a guard to drop.
    let entering = app.clone();
    let awaited = tokio::spawn(async move {
        let submission = Submission { job, owner: caller.name().into(), idempotency_key: None, max_open_tasks };
        let (id, _) = submit::store(&entering, submission).await?;
        Ok::<_, Problem>(Awaited { store: entering.store, id, has_ended: false })
    });
    let mut awaited = awaited.await.map_err(Problem::internal)??;
    let job = app.await_end(app.job(awaited.id).await?, Duration::MAX).await?;
    awaited.has_ended = job.status.has_ended();

    let run = app.store.run(job.id, 0).await.map_err(Problem::from)?;
    let variant = app.store.variant(job.id, 0).await.map_err(Problem::from)?;
    let Some(output) = config.output(run, variant) else {
        let (status, cause) = match job.status {
            Status::Cancelled => (StatusCode::CONFLICT, "was cancelled".into()),
            Status::Queued | Status::Running => {
                (StatusCode::SERVICE_UNAVAILABLE, "did not end within --max-wait, or before a shutdown".into())
            }
            _ => (StatusCode::INTERNAL_SERVER_ERROR, format!("failed: {}", job.error.unwrap_or_default())),
        };
        return Err(Failure::NoResult(status, format!("Job {} {cause}.", job.id)));
    };
    Ok(Json(json!({"output": [output]})))
}

/// Cancels its job when dropped early, as it is when the client hangs up: nobody else knows of the job.
struct Awaited {
    store: Store,
    id: JobId,
    has_ended: bool,
}

impl Drop for Awaited {
    fn drop(&mut self) {
        if !self.has_ended {
            let (store, id) = (self.store.clone(), self.id);
            tokio::spawn(async move {
                if let Err(error) = store.cancel(id).await {
                    tracing::warn!(job = %id, %error, "could not cancel an abandoned evaluation");
                }
            });
        }
    }
}

/// A request that names this model.
struct Call {
    caller: Caller,
    body: Value,
}

impl FromRequest<App> for Call {
    type Rejection = Failure;

    async fn from_request(request: Request, app: &App) -> Result<Self, Failure> {
        let (headers, nesting) = (request.headers().clone(), app.limits.study.nesting);
        let caller = identify(app, &headers).await?;
        let Body(bytes) = Body::from_request(request, app).await?;
        // `config` lies one level deeper than a request does.
        let body = blocking(move || json::parse(&bytes, nesting + 1)).await??;
        let cause = match body["name"].as_str() {
            Some(MODEL) => return Ok(Self { caller, body }),
            Some(name) => format!("There is no model {}.", quoted(name)),
            None => "The body names no model.".into(),
        };
        Err(Failure::Protocol("ModelNotFound", format!("{cause} Give `name` as `{MODEL}`.")))
    }
}

/// The protocol's clients cannot set a header, but they send the password of `http://user:TOKEN@host`.
async fn identify(app: &App, headers: &HeaderMap) -> Result<Caller, Problem> {
    let caller = app.identify(bearer_token(headers).or_else(|| basic_password(headers)).as_deref()).await?;
    if let Caller::User(name) = &caller {
        tracing::Span::current().record("user", name);
    }
    Ok(caller)
}

fn basic_password(headers: &HeaderMap) -> Option<String> {
    let (scheme, encoded) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    let bytes = STANDARD_PAD_INDIFFERENT.decode(encoded.trim()).ok()?;
    let credentials = String::from_utf8(bytes).ok().filter(|_| scheme.eq_ignore_ascii_case("basic"))?;
    Some(credentials.split_once(':')?.1.into())
}

enum Failure {
    /// One of the protocol's own types, which all have status 400.
    Protocol(&'static str, String),
    NoResult(StatusCode, String),
    Service(Problem),
}

impl From<Refusal> for Failure {
    fn from(Refusal { message, pointer, position, .. }: Refusal) -> Self {
        let place = position.map_or(pointer, |at| format!("line {}, column {}", at.line, at.column));
        Self::Protocol("InvalidInput", if place.is_empty() { message } else { format!("{place}: {message}") })
    }
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Service(problem)
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let error = |kind: &str, message: &str| Json(json!({"error": {"type": kind, "message": message}}));
        match self {
            Self::Protocol(kind, message) => (StatusCode::BAD_REQUEST, error(kind, &message)).into_response(),
            Self::NoResult(status, message) => (status, error("EvaluationFailed", &message)).into_response(),
            Self::Service(problem) => {
                let body = error("ServiceError", problem.detail());
                let (mut head, _) = problem.into_response().into_parts();
                head.headers.remove(header::CONTENT_TYPE);
                (head, body).into_response()
            }
        }
    }
}
