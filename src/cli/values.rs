//! Reads the values of flags.

use std::time::Duration;

use axum::http::uri::{Authority, Uri};

const LONGEST_USER: usize = 64;
/// Far from overflowing any clock.
const LONGEST_DURATION: Duration = Duration::from_secs(100 * 365 * 86_400);

/// The unit is required: a retention of 30 meant as days must not delete after 30 seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0)];
    let seconds = units.iter().find_map(|(unit, size)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * size));
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero() && *duration <= LONGEST_DURATION)
        .ok_or_else(|| "give a time above 0 and under a century with its unit, such as 30s, 15m, 12h or 90d".into())
}

pub fn positive(text: &str) -> Result<f64, String> {
    let number = text.parse().ok().filter(|&number: &f64| number > 0.0 && number.is_finite());
    number.ok_or_else(|| "give a number above 0".into())
}

/// Names are kept plain, since they stand in logs and tables.
pub fn user(text: &str) -> Result<String, String> {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "._-@".contains(c));
    if is_plain && text.starts_with(char::is_alphanumeric) && text.chars().count() <= LONGEST_USER {
        return Ok(text.into());
    }
    Err(format!("give up to {LONGEST_USER} letters, digits and . _ - @, starting with a letter or digit"))
}

/// As a browser writes it: in lower case, with no path and no default port.
pub fn origin(text: &str) -> Result<String, String> {
    let advice = "give a scheme and a host with no path or wildcard, such as https://lab.example.org:8443";
    let uri: Uri = text.trim().to_ascii_lowercase().parse().map_err(|_| advice)?;
    let (Some(scheme), Some(host)) = (uri.scheme_str(), uri.host()) else { return Err(advice.into()) };
    if uri.path() != "/" || uri.query().is_some() || text.contains(['*', '@']) {
        return Err(advice.into());
    }
    Ok(match (scheme, uri.port_u16()) {
        (_, None) | ("http", Some(80)) | ("https", Some(443)) => format!("{scheme}://{host}"),
        (_, Some(port)) => format!("{scheme}://{host}:{port}"),
    })
}

pub fn host(text: &str) -> Result<String, String> {
    let authority = text.trim().parse::<Authority>().ok().filter(|_| !text.contains(['*', '@']));
    let name = authority.map(|authority| authority.host().trim_end_matches('.').to_ascii_lowercase());
    name.ok_or_else(|| "give a name with no scheme or wildcard, such as lab.example.org".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_duration_needs_its_unit() {
        assert_eq!(["0.5s", "2m", "1d"].map(|text| duration(text).unwrap().as_millis()), [500, 120_000, 86_400_000]);
        for text in ["30", "0s", "-1h", "NaNd", "1e30d", "d", "5ms"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn an_origin_is_written_as_a_browser_writes_it() {
        assert_eq!(origin("HTTPS://Lab.Example:443/").unwrap(), "https://lab.example");
        assert_eq!(origin("http://[::1]:3000").unwrap(), "http://[::1]:3000");
        for text in ["*", "null", "lab.example", "https://*.example", "https://lab.example/page"] {
            assert!(origin(text).is_err(), "{text}");
        }
    }
}
