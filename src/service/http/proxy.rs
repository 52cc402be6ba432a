//! What a reverse proxy says of the address by which the client called.

use axum::http::HeaderMap;

/// The path that the proxy took off, such as `/touchdown`. Anything that could lead to another host is ignored.
pub fn prefix(headers: &HeaderMap) -> &str {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/-_.~%".contains(c);
    let given = headers.get("x-forwarded-prefix").and_then(|value| value.to_str().ok());
    let path = given.filter(|path| path.starts_with('/') && !path.contains("//") && path.chars().all(is_plain));
    path.unwrap_or_default().trim_end_matches('/')
}
