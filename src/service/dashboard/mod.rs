//! The dashboard: static files, embedded in the binary, that call only the public API.

use axum::Router;
use axum::http::header;
use axum::routing::get;

/// Scripts, styles and connections come from this server alone, and no script may turn text into markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

macro_rules! assets {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/service/dashboard/assets/", $name)))),*] };
}

/// One JSON object of the files in `examples/`, by name.
macro_rules! examples {
    ($first:literal $(, $name:literal)*) => { concat!("{", examples!(@entry $first) $(, ",", examples!(@entry $name))*, "}") };
    (@entry $name:literal) => { concat!("\"", $name, "\":", include_str!(concat!("../../../examples/", $name, ".json"))) };
}

/// `build.rs` lists them.
const ASSETS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));

/// The page opens with the first.
const EXAMPLES: &str = examples!(
    "switch",
    "relay",
    "ultrasound-drum",
    "ultrasound-impedance",
    "torsion-mirror",
    "two-way-mirror",
    "bouncing-switch",
    "blank",
    "four-beams",
    "laminated-bridge",
    "bridge-in-air",
    "cantilever",
    "clamped-diaphragm",
    "one-hole",
    "four-holes",
    "rectangle",
    "asymmetric"
);

pub fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let file = |name: &str, text: &'static str| {
        let headers = [
            (header::CONTENT_TYPE, media_type(name)),
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        ];
        get((headers, text))
    };
    let page = Router::new().route("/", file("index.html", include_str!("assets/index.html")));
    let files = ASSETS.iter().chain(&[("examples.json", EXAMPLES)]);
    files.fold(page, |router, (name, text)| router.route(&format!("/dashboard/{name}"), file(name, text)))
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("json") => "application/json",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    }
}
