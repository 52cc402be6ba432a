//! The mathematics. Nothing here knows of requests, files or the service.
//!
//! `run` has the types that all share. Each folder uses only those listed before it.

pub mod run;

pub mod geometry;

mod mesh;

pub mod skeleton;

pub mod linear;

pub mod fem;

pub mod model;

mod terms;

mod system;

mod solve;

mod adapt;

pub mod analyses;

mod paper;

#[cfg(test)]
mod tests;

use analyses::run::Problem;
use model::Model;
use run::{Method, Monitor, Settings, Solution, SolveError};

/// Follows the plate from rest until it touches down or comes to rest again.
pub fn run(model: &Model, epsilon: f64, settings: &Settings, monitor: Monitor) -> Result<Solution, SolveError> {
    let problem = Problem { model, epsilon: model.plate.frame().normalise_epsilon(epsilon), settings };
    match settings.method {
        Method::Adaptive | Method::OnePass => analyses::run::solve(&problem, monitor),
        Method::Paper { triangles } => paper::solve(&problem, triangles, monitor),
    }
}
