//! Results as bytes: files for other programs, and the blobs that the store keeps.

pub mod blob;
pub mod csv;
pub mod outline;
pub mod picture;
pub mod series;
pub mod vtk;
