//! The mathematics. Nothing here knows of requests, files or the service.

mod adaptive;
mod doubts;
mod ending;
pub mod fem;
pub mod geometry;
mod linear;
mod mesh;
mod mmpde;
mod paper;
mod problem;
#[cfg(test)]
mod properties;
mod quadrature;
#[cfg(test)]
mod real_edges_tests;
#[cfg(test)]
mod reference_cases;
pub mod run;
pub mod skeleton;
pub mod steady;
mod troughs;

use geometry::Plate;
use problem::Problem;
use run::{Method, Monitor, Settings, Solution, SolveError};

/// Follows the plate from flat until it touches down or comes to rest.
pub fn solve(plate: &Plate, epsilon: f64, settings: &Settings, monitor: Monitor) -> Result<Solution, SolveError> {
    let problem = Problem { plate, epsilon: plate.frame().normalise_epsilon(epsilon), settings };
    match settings.method {
        Method::Adaptive => adaptive::solve(&problem, monitor),
        Method::Paper { triangles } => paper::solve(&problem, triangles, monitor),
    }
}
