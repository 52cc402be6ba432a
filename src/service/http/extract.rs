//! The parts of a request. Unlike axum's own extractors, these refuse with problem documents.

use std::collections::HashMap;
use std::time::Duration;

use axum::extract::{FromRequestParts, Path, Query};
use axum::http::request::Parts;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use utoipa::IntoParams;

use super::problem::{Kind, Problem};
use crate::service::store::JobId;
use study::json;

/// The query string, read by the rules of a request's fields.
pub struct Parameters<T>(pub T);

impl<S: Send + Sync, T: DeserializeOwned> FromRequestParts<S> for Parameters<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let Query(pairs) = Query::try_from_uri(&parts.uri)
            .map_err(|_| Problem::new(Kind::InvalidParameter, "Write the query string as name=value&name=value."))?;
        json::read_pairs(pairs).map(Self).map_err(|refusal| {
            let name = json::field_name(refusal.pointer.trim_start_matches('/'));
            Problem::parameter(&name, refusal.message)
        })
    }
}

/// For routes that take no parameters.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Nothing {}

/// A boolean in a query string, where everything is text.
#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub enum Switch {
    #[serde(alias = "True", alias = "1")]
    True,
    #[serde(alias = "False", alias = "0")]
    False,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Wait {
    /// Holds the reply until the job ends, for at most this many seconds, and never past the server's limit.
    #[param(minimum = 0)]
    pub wait: Option<f64>,
}

impl Wait {
    pub fn patience(&self) -> Result<Duration, Problem> {
        match self.wait.unwrap_or_default() {
            seconds if seconds < 0.0 => Err(Problem::parameter("wait", "`wait` is negative. Give 0 or more seconds.")),
            seconds => Ok(Duration::try_from_secs_f64(seconds.abs()).unwrap_or(Duration::MAX)),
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

impl JobPath {
    /// Handlers take a `VisibleJob` or an `OwnJob` instead, so that none can forget to ask whose job it is.
    pub async fn read(parts: &mut Parts) -> Result<Self, Problem> {
        let advice = "The path holds no job id. Use the `id` that POST /v1/jobs gave; GET /v1/jobs lists them.";
        Ok(Self { id: segment(parts, "id").await.ok_or_else(|| Problem::new(Kind::NotFound, advice))? })
    }
}

#[derive(Clone, Copy, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct RunPath {
    /// The run's or variant's `index`, from 0.
    pub index: u32,
}

impl<S: Send + Sync> FromRequestParts<S> for RunPath {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let advice = "The path holds no run index. Use the run's or variant's `index`, a whole number from 0.";
        Ok(Self { index: segment(parts, "index").await.ok_or_else(|| Problem::new(Kind::NotFound, advice))? })
    }
}

async fn segment<T: std::str::FromStr>(parts: &mut Parts, name: &str) -> Option<T> {
    let Path(segments) = Path::<HashMap<String, String>>::from_request_parts(parts, &()).await.ok()?;
    segments.get(name)?.parse().ok()
}
