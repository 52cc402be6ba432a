//! Every error as an RFC 9457 problem document.

use std::fmt::Display;

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::{ToResponse, ToSchema};

use crate::service::store::{Job, Status, StoreError};
use study::Refusal;

#[derive(Debug, Clone, Copy)]
pub enum Kind {
    MalformedBody,
    InvalidParameter,
    InvalidRequest,
    KeyReused,
    Unauthenticated,
    Forbidden,
    NotFound,
    WrongMethod,
    NotAcceptable,
    NotAvailable,
    TooSlow,
    TooLarge,
    QueueFull,
    TooManyConnections,
    Internal,
    Unavailable,
}

impl Kind {
    fn describe(self) -> (StatusCode, &'static str, &'static str) {
        match self {
            Self::MalformedBody => (StatusCode::BAD_REQUEST, "malformed-body", "The body cannot be read"),
            Self::InvalidParameter => (StatusCode::BAD_REQUEST, "invalid-parameter", "A parameter is wrong"),
            Self::InvalidRequest => (StatusCode::UNPROCESSABLE_ENTITY, "invalid-request", "A field is wrong"),
            Self::KeyReused => (StatusCode::UNPROCESSABLE_ENTITY, "key-reused", "The key belongs to another request"),
            Self::Unauthenticated => (StatusCode::UNAUTHORIZED, "unauthenticated", "A valid token is needed"),
            Self::Forbidden => (StatusCode::FORBIDDEN, "forbidden", "This is not allowed"),
            Self::NotFound => (StatusCode::NOT_FOUND, "not-found", "There is no such thing"),
            Self::WrongMethod => {
                (StatusCode::METHOD_NOT_ALLOWED, "wrong-method", "The route does not take this method")
            }
            Self::NotAcceptable => (StatusCode::NOT_ACCEPTABLE, "not-acceptable", "No encoding is acceptable"),
            Self::NotAvailable => (StatusCode::CONFLICT, "not-available", "The job has not produced this"),
            Self::TooLarge => (StatusCode::PAYLOAD_TOO_LARGE, "too-large", "The request is too large"),
            Self::TooSlow => (StatusCode::REQUEST_TIMEOUT, "too-slow", "The body came too slowly"),
            Self::QueueFull => (StatusCode::TOO_MANY_REQUESTS, "queue-full", "Too much of your work is queued"),
            Self::TooManyConnections => (StatusCode::TOO_MANY_REQUESTS, "too-many-connections", "The server is full"),
            Self::Internal => (StatusCode::INTERNAL_SERVER_ERROR, "internal", "The server failed"),
            Self::Unavailable => (StatusCode::SERVICE_UNAVAILABLE, "unavailable", "The database is unavailable"),
        }
    }
}

/// What went wrong, where, and how to mend it (RFC 9457).
#[derive(Debug, Serialize, ToSchema, ToResponse)]
#[response(content_type = "application/problem+json")]
pub struct Problem {
    /// A stable name for the kind of problem. More may be added.
    #[schema(example = "urn:touchdown:problem:invalid-request")]
    r#type: String,
    title: &'static str,
    status: u16,
    /// The cause, and how to mend it.
    detail: String,
    #[serde(flatten)]
    #[schema(inline)]
    location: Box<Location>,
}

#[derive(Debug, Default, Serialize, ToSchema)]
struct Location {
    /// The field at fault, as a JSON pointer into the request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pointer: Option<String>,
    /// The query parameter or header at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    parameter: Option<String>,
    /// Where the text stops being JSON, counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<usize>,
    /// Where on the plate the fault is, as `[x, y]`.
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<[f64; 2]>,
    /// The cells, layers or plates that a layout file offers for the field.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    choices: Vec<String>,
}

impl Problem {
    pub fn new(kind: Kind, detail: impl Into<String>) -> Self {
        let (status, name, title) = kind.describe();
        let r#type = format!("urn:touchdown:problem:{name}");
        Self { r#type, title, status: status.as_u16(), detail: detail.into(), location: Box::default() }
    }

    pub fn parameter(name: &str, detail: impl Into<String>) -> Self {
        let location = Box::new(Location { parameter: Some(name.into()), ..Location::default() });
        Self { location, ..Self::new(Kind::InvalidParameter, detail) }
    }

    /// For a refusal whose pointer can only name a query parameter.
    pub fn about_a_parameter(mut self) -> Self {
        self.location.parameter =
            self.location.pointer.take().and_then(|pointer| Some(pointer.strip_prefix('/')?.into()));
        self
    }

    pub fn detail(&self) -> &str {
        &self.detail
    }

    pub fn no_job(id: impl Display) -> Self {
        Self::new(
            Kind::NotFound,
            format!("There is no job {id}. It may have been deleted; GET /v1/jobs lists the jobs."),
        )
    }

    pub fn not_produced(subject: &str, job: &Job) -> Self {
        let detail = match job.status {
            Status::Queued | Status::Running => {
                format!("{subject} is not ready. Wait for it with GET /v1/jobs/{}?wait=60.", job.id)
            }
            Status::Cancelled => format!("{subject} was cancelled. Submit the job again."),
            Status::Succeeded | Status::Failed => format!("{subject} failed. The job's `error` says why."),
        };
        Self::new(Kind::NotAvailable, detail)
    }

    /// The cause goes to the log, and not to the client.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(%cause, "a request failed");
        Self::new(Kind::Internal, "The request met a fault in the server, whose log has the cause.")
    }
}

impl From<Refusal> for Problem {
    fn from(Refusal { message, pointer, position, place, choices }: Refusal) -> Self {
        let kind = if position.is_some() { Kind::MalformedBody } else { Kind::InvalidRequest };
        let (line, column) = position.map(|position| (position.line, position.column)).unzip();
        let location = Box::new(Location { pointer: Some(pointer), parameter: None, line, column, place, choices });
        Self { location, ..Self::new(kind, message) }
    }
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        if let StoreError::NewerDocument(_) = error {
            return Self::new(Kind::NotAvailable, error.to_string());
        }
        if !error.is_transient() {
            return Self::internal(error);
        }
        tracing::error!(%error, "the database is unavailable");
        Self::new(Kind::Unavailable, "The database is locked, full or out of reach. Try again shortly.")
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, [(header::CONTENT_TYPE, "application/problem+json")], Json(self)).into_response();
        let advice = match status {
            StatusCode::SERVICE_UNAVAILABLE | StatusCode::TOO_MANY_REQUESTS => Some((header::RETRY_AFTER, "5")),
            StatusCode::UNAUTHORIZED => Some((header::WWW_AUTHENTICATE, "Bearer realm=\"touchdown\"")),
            _ => None,
        };
        response.headers_mut().extend(advice.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response
    }
}
