//! Replies that take work to write.

use std::io;

use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use super::{Problem, blocking};

/// A file to save. `name` must hold none of a user's text.
pub async fn file(
    name: String,
    media_type: &'static str,
    write: impl FnOnce() -> io::Result<Vec<u8>> + Send + 'static,
) -> Result<Response, Problem> {
    let bytes = blocking(write).await?.map_err(Problem::internal)?;
    Ok(([(header::CONTENT_TYPE, media_type)], attachment(&name), bytes).into_response())
}

pub fn attachment(name: &str) -> [(header::HeaderName, String); 1] {
    [(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\""))]
}

pub async fn json<T: Serialize>(build: impl FnOnce() -> io::Result<T> + Send + 'static) -> Result<Response, Problem> {
    let bytes = blocking(|| io::Result::Ok(serde_json::to_vec(&build()?)?)).await?.map_err(Problem::internal)?;
    Ok(written_json(bytes))
}

pub fn written_json(text: impl IntoResponse) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], text).into_response()
}
