//! Results as bytes: files for other programs, and the blobs that the store keeps.

pub mod blob;
pub mod csv;
pub mod outline;
pub mod picture;
mod report;
pub mod series;
pub mod summary;
pub mod vtk;

pub use report::Report;

fn with_unit(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}

use study::with_micro_sign;

/// `None` if it is blank.
fn job_name(request: &serde_json::Value) -> Option<&str> {
    request["name"].as_str().filter(|name| !name.trim().is_empty())
}
