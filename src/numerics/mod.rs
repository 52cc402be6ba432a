//! The mathematics. Nothing here knows of requests, files or the service.

pub mod geometry;
mod quadrature;
pub mod run;
