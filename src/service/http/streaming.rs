//! Replies that can be larger than the server's memory, and so are written as they are sent.

use axum::body::Body;
use axum::http::{HeaderValue, header};
use axum::response::{IntoResponse, Response};
use futures_util::stream::{self, BoxStream};
use futures_util::{Stream, StreamExt, TryStreamExt};
use serde::Serialize;

use super::{Problem, blocking};
use crate::service::digest::digest;
use crate::service::store::{Job, StoreError};
use study::SOLVER_VERSION;

/// A reply that ends within this is sent whole, so it has a length, and a fault in it gives a problem document.
const WHOLE_BYTES: usize = 1 << 20;

pub type Chunks = BoxStream<'static, Result<Vec<u8>, Problem>>;

pub fn chunk(bytes: impl Into<Vec<u8>>) -> Chunks {
    stream::iter([Ok(bytes.into())]).boxed()
}

/// Each is made off the async threads, once the client has taken the one before.
pub fn on_demand(chunks: impl Iterator<Item = std::io::Result<Vec<u8>>> + Send + 'static) -> Chunks {
    let next = async |mut chunks: Box<dyn Iterator<Item = _> + Send>| {
        let (chunk, chunks) = blocking(move || (chunks.next(), chunks)).await?;
        Ok(Option::transpose(chunk).map_err(Problem::internal)?.map(|chunk| (chunk, chunks)))
    };
    stream::try_unfold(Box::new(chunks) as _, next).boxed()
}

/// The items of a JSON list, without its brackets.
pub fn list_items<T: Serialize + Send + 'static>(
    pages: impl Stream<Item = Result<Vec<T>, StoreError>> + Send + 'static,
) -> Chunks {
    let items = pages.map_ok(|page| stream::iter(page.into_iter().map(Ok::<T, StoreError>))).try_flatten();
    let write = |(place, item): (usize, Result<T, StoreError>)| {
        let mut bytes = if place == 0 { Vec::new() } else { b",".to_vec() };
        serde_json::to_writer(&mut bytes, &item?).map_err(Problem::internal)?;
        Ok(bytes)
    };
    items.enumerate().map(write).boxed()
}

/// `job` was read before any of its results.
pub async fn reply(job: &Job, media_type: &'static str, chunks: Chunks) -> Result<Response, Problem> {
    let (mut start, mut chunks) = (Vec::new(), chunks.fuse());
    while start.len() < WHOLE_BYTES {
        match chunks.try_next().await? {
            Some(chunk) => start.extend(chunk),
            None => return Ok(([(header::CONTENT_TYPE, media_type)], start).into_response()),
        }
    }
    // Its digest is not known until it has been sent, so the state of its job stands for that.
    let state = format!("{SOLVER_VERSION} {} {:?} {} {}", job.id, job.status, job.runs_finished, job.open_tasks);
    let tag = HeaderValue::try_from(format!("\"{}\"", digest(state.as_bytes()))).map_err(Problem::internal)?;
    let rest = chunks.map_err(|_| std::io::Error::other("the rest of the result could not be read"));
    let body = Body::from_stream(stream::iter([Ok(start)]).chain(rest));
    Ok(([(header::CONTENT_TYPE, media_type)], [(header::ETAG, tag)], body).into_response())
}
