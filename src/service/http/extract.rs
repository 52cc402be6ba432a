//! The parts of a request. Unlike axum's own extractors, these refuse with problem documents.

use std::collections::HashMap;
use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Path, Query, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use utoipa::IntoParams;

use super::problem::{Kind, Problem};
use crate::service::store::JobId;
use crate::study::json;

pub const BODY_BYTES: usize = 16 << 20;
const LONGEST_WAIT_SECONDS: f64 = 3600.0;

/// The body, whatever its `Content-Type`, since `curl -d` calls JSON a form.
pub struct Body(pub Bytes);

impl<S: Send + Sync> FromRequest<S> for Body {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Result<Self, Problem> {
        Bytes::from_request(request, state).await.map(Self).map_err(|rejection| match rejection.status() {
            StatusCode::PAYLOAD_TOO_LARGE => Problem::new(
                Kind::TooLarge,
                format!("The body is over {} MiB. Simplify the outline.", BODY_BYTES >> 20),
            ),
            _ => Problem::new(Kind::MalformedBody, "The body broke off. Send it again."),
        })
    }
}

/// The query string, read by the rules of a request's fields.
pub struct Parameters<T>(pub T);

impl<S: Send + Sync, T: DeserializeOwned> FromRequestParts<S> for Parameters<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let Query(pairs) = Query::try_from_uri(&parts.uri)
            .map_err(|_| Problem::new(Kind::InvalidParameter, "Write the query string as name=value&name=value."))?;
        json::read_pairs(pairs).map(Self).map_err(|refusal| {
            let name = refusal.pointer.trim_start_matches('/').replace("~1", "/").replace("~0", "~");
            Problem::parameter(&name, refusal.message)
        })
    }
}

/// For routes that take no parameters.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Nothing {}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Wait {
    /// Holds the reply until the job ends, for at most this many seconds, and never over an hour.
    #[param(minimum = 0)]
    wait: Option<f64>,
}

impl Wait {
    pub fn patience(&self) -> Result<Duration, Problem> {
        match self.wait.unwrap_or_default() {
            seconds if seconds < 0.0 => Err(Problem::parameter("wait", "`wait` is negative. Give 0 or more seconds.")),
            seconds => Ok(Duration::from_secs_f64(seconds.abs().min(LONGEST_WAIT_SECONDS))),
        }
    }
}

#[derive(IntoParams)]
#[into_params(parameter_in = Path)]
pub struct JobPath {
    /// The job's id.
    #[param(value_type = String, format = "uuid")]
    pub id: JobId,
}

impl<S: Send + Sync> FromRequestParts<S> for JobPath {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let advice = "The path holds no job id. Use the `id` that POST /v1/jobs gave; GET /v1/jobs lists them.";
        Ok(Self { id: segment(parts, "id").await.ok_or_else(|| Problem::new(Kind::NotFound, advice))? })
    }
}

#[derive(Clone, Copy, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct RunPath {
    /// The job's id.
    #[param(value_type = String, format = "uuid")]
    pub id: JobId,
    /// The run's `index`, from 0.
    pub index: u32,
}

impl<S: Send + Sync> FromRequestParts<S> for RunPath {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        let JobPath { id } = JobPath::from_request_parts(parts, state).await?;
        let advice = "The path holds no run index. Use the run's `index`, a whole number from 0.";
        Ok(Self { id, index: segment(parts, "index").await.ok_or_else(|| Problem::new(Kind::NotFound, advice))? })
    }
}

async fn segment<T: std::str::FromStr>(parts: &mut Parts, name: &str) -> Option<T> {
    let Path(segments) = Path::<HashMap<String, String>>::from_request_parts(parts, &()).await.ok()?;
    segments.get(name)?.parse().ok()
}
