//! Results as bytes: files for other programs, and the blobs that the store keeps.

pub mod blob;
pub mod circuit;
pub mod csv;
pub mod mask;
pub mod outline;
pub mod picture;
pub mod series;
pub mod summary;
pub mod touchstone;
pub mod vtk;

/// `None` if it is blank.
fn job_name(request: &serde_json::Value) -> Option<&str> {
    request["name"].as_str().filter(|name| !name.trim().is_empty())
}
