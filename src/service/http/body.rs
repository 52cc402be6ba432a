//! A request's body, within the limits on its size and its pace.

use std::time::Duration;

use axum::body::HttpBody;
use axum::extract::{FromRequest, Request};
use futures_util::StreamExt;
use tokio::time::{Instant, timeout};

use super::App;
use super::problem::{Kind, Problem};

/// Bytes a second. Without a least pace, a byte now and then would hold a connection for ever.
const SLOWEST_PACE: f64 = 8192.0;

/// The body, whatever its `Content-Type`, since `curl -d` calls JSON a form.
pub struct Body(pub Vec<u8>);

impl FromRequest<App> for Body {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        let (most, patience, start) = (app.limits.body_bytes, app.limits.timeout, Instant::now());
        let too_large = || {
            let advice = "Simplify the outline, or start the server with a higher --max-body-megabytes.";
            Problem::new(Kind::TooLarge, format!("The body is over {} MiB. {advice}", most >> 20))
        };
        if request.body().size_hint().lower() > most as u64 {
            return Err(too_large());
        }
        let (mut chunks, mut bytes) = (request.into_body().into_data_stream(), Vec::new());
        loop {
            let earned = patience + Duration::from_secs_f64(bytes.len() as f64 / SLOWEST_PACE);
            match timeout(patience.min(earned.saturating_sub(start.elapsed())), chunks.next()).await {
                Ok(None) => return Ok(Self(bytes)),
                Ok(Some(Ok(chunk))) if bytes.len() + chunk.len() > most => return Err(too_large()),
                Ok(Some(Ok(chunk))) => bytes.extend_from_slice(&chunk),
                Ok(Some(Err(_))) => {
                    return Err(Problem::new(Kind::MalformedBody, "The body broke off. Send it again."));
                }
                Err(_) => {
                    let detail = format!("The body stalled after {} bytes. Send it again.", bytes.len());
                    return Err(Problem::new(Kind::TooSlow, detail));
                }
            }
        }
    }
}
