//! Spares the network: entity tags and compression.

use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tower_http::CompressionLevel;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::{NotForContentType, Predicate, SizeAbove};

use super::problem::Kind;
use super::{Problem, blocking};
use crate::service::digest::digest;

/// A 304 must say so as its 200 would, though it has no body to compress.
const VARIES: (HeaderName, &str) = (header::VARY, "accept-encoding");

/// Tags a reply with the digest of its body unless it has a tag, and leaves the body out if the client has it already.
pub async fn tag(request: Request, next: Next) -> Result<Response, Problem> {
    let held: Vec<HeaderValue> = request.headers().get_all(header::IF_NONE_MATCH).iter().cloned().collect();
    let response = next.run(request).await;
    if response.status() != StatusCode::OK {
        return Ok(response);
    }
    let (mut head, body) = response.into_parts();
    let (tag, body) = match head.headers.remove(header::ETAG) {
        Some(tag) => (tag.to_str().map_err(Problem::internal)?.to_owned(), body),
        None => {
            let bytes = to_bytes(body, usize::MAX).await.map_err(Problem::internal)?;
            blocking(|| (format!("\"{}\"", digest(&bytes)), Body::from(bytes))).await?
        }
    };
    let mut held = held.iter().filter_map(|list| list.to_str().ok()).flat_map(|list| list.split(',')).map(str::trim);
    let is_held = held.any(|held| held == "*" || held.trim_start_matches("W/") == tag);
    // Weak, because the compressed body has the same tag.
    let validators = [(header::ETAG, format!("W/{tag}")), (header::CACHE_CONTROL, "private, no-cache".into())];
    Ok(if is_held {
        (StatusCode::NOT_MODIFIED, validators, [VARIES]).into_response()
    } else {
        (head, validators, [VARIES], body).into_response()
    })
}

/// Refuses before the handler has acted. The compression layer would do it afterwards, with the handler's own body.
pub async fn choose_encoding(mut request: Request, next: Next) -> Result<Response, Problem> {
    let lists = request.headers().get_all(header::ACCEPT_ENCODING).iter().filter_map(|list| list.to_str().ok());
    let entries = lists.collect::<Vec<_>>().join(",").to_ascii_lowercase().replace([' ', '\t'], "");
    let weight_of = |name: &str| {
        let entry = entries.split(',').find(|entry| entry.split(';').next() == Some(name))?;
        Some(entry.split_once(";q=").map_or(1.0, |(_, weight)| weight.parse().unwrap_or(0.0)))
    };
    let [gzip, plain] = ["gzip", "identity"].map(|name| weight_of(name).or(weight_of("*")));
    let choice = match gzip.unwrap_or(0.0) {
        weight if weight > 0.0 && weight >= plain.unwrap_or(0.0) => "gzip",
        _ if plain != Some(0.0) => "identity",
        _ => {
            return Err(Problem::new(
                Kind::NotAcceptable,
                "Replies come plain or in gzip. Let Accept-Encoding take one.",
            ));
        }
    };
    request.headers_mut().insert(header::ACCEPT_ENCODING, HeaderValue::from_static(choice));
    Ok(next.run(request).await)
}

pub fn compression() -> CompressionLayer<impl Predicate + Send + Sync> {
    // A reply that fits in one packet, as a poll's does, gains nothing.
    let worthwhile = SizeAbove::new(1400)
        .and(NotForContentType::SSE)
        .and(NotForContentType::IMAGES)
        .and(NotForContentType::const_new("application/zip"));
    CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(worthwhile)
}
