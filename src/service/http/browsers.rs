//! Keeps foreign web pages out, and lets in those that the operator names.
//!
//! Any page may send a request to any address, but its browser then says whose page it is in `Origin`. A page that
//! points its own domain at this server has the right `Origin`, but that domain shows in `Host`.

use std::net::IpAddr;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, Method, header};
use axum::middleware::Next;
use axum::response::Response;
use tower_http::cors::{AllowOrigin, CorsLayer};

use super::App;
use super::observe::REQUEST_ID;
use super::problem::{Kind, Problem};
use super::submit::{IDEMPOTENCY_KEY, REPLAYED};
use crate::service::{Access, TokenRule};

const PREFLIGHT_LIFETIME: Duration = Duration::from_secs(3600);
/// What `EventSource` sends when it connects again.
const LAST_EVENT_ID: HeaderName = HeaderName::from_static("last-event-id");

pub async fn refuse_foreign_pages(State(app): State<App>, request: Request, next: Next) -> Result<Response, Problem> {
    let headers = request.headers();
    // A foreign page has no token, so a server that needs one may go by any name.
    if !text(headers, "host").is_none_or(|host| is_own_name(host, &app.access)) && !app.needs_tokens().await? {
        let detail = "The Host header is no name of this server. Call it as localhost or by its IP address, or \
                      start it with --allow-host NAME.";
        return Err(Problem::new(Kind::Forbidden, detail));
    }
    if !is_welcome(headers, &app.access) {
        let detail = "The request comes from another site's page. To let that page in, start the server with \
                      --allow-origin and the page's origin.";
        return Err(Problem::new(Kind::Forbidden, detail));
    }
    Ok(next.run(request).await)
}

pub fn cors(origins: &[String]) -> CorsLayer {
    use header::{AUTHORIZATION, CONTENT_DISPOSITION, CONTENT_TYPE, ETAG, IF_NONE_MATCH, LOCATION, RETRY_AFTER};
    CorsLayer::new()
        .allow_origin(AllowOrigin::list(origins.iter().filter_map(|origin| origin.parse().ok())))
        .allow_methods([Method::GET, Method::POST, Method::DELETE])
        .allow_headers([AUTHORIZATION, CONTENT_TYPE, IF_NONE_MATCH, IDEMPOTENCY_KEY, LAST_EVENT_ID, REQUEST_ID])
        .expose_headers([CONTENT_DISPOSITION, ETAG, LOCATION, RETRY_AFTER, REPLAYED, REQUEST_ID])
        .max_age(PREFLIGHT_LIFETIME)
}

/// A value that is not ASCII reads as empty, which matches nothing.
fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

/// Whether `host` is one that no stranger can register.
fn is_own_name(host: &str, access: &Access) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    let name = authority.host().trim_end_matches('.').to_ascii_lowercase();
    let is_address = name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
    let is_local = name == "localhost" || name.ends_with(".localhost");
    // Such as a container's name.
    let is_bare = access.tokens == TokenRule::Never && !name.contains('.');
    is_address || is_local || is_bare || access.hosts.contains(&name)
}

fn is_welcome(headers: &HeaderMap, access: &Access) -> bool {
    match (text(headers, "origin"), text(headers, "sec-fetch-site")) {
        (Some(origin), _) if access.origins.iter().any(|allowed| allowed == origin) => true,
        // The browser's own word, which holds even behind a proxy that rewrites `Host`.
        (_, Some("same-origin" | "none")) | (None, None) => true,
        // A link may be followed from anywhere, but an image or a script may not be loaded.
        (None, Some(_)) => text(headers, "sec-fetch-mode") == Some("navigate"),
        (Some(origin), None) => {
            let hosts = origin.split_once("://").zip(text(headers, "host"));
            hosts.is_some_and(|((_, theirs), ours)| theirs.eq_ignore_ascii_case(ours))
        }
        (Some(_), Some(_)) => false,
    }
}
