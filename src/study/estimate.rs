//! What a request will cost, from its outline alone. The constants are fitted to `benches/solver.py`.

use serde::Serialize;
use utoipa::ToSchema;

use super::Study;
use crate::numerics::geometry::Support;
use crate::numerics::run::Method;

/// A guess. A ring of contact, or a load close to pull-in, can cost a hundred times more.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
pub struct Estimate {
    pub runs: usize,
    /// Of the largest run.
    pub triangles: usize,
    /// For all runs, on one core of a recent server.
    pub cpu_seconds: f64,
    /// Of the largest run.
    pub megabytes: f64,
}

impl Study {
    pub fn estimate(&self) -> Estimate {
        let (mut most_triangles, mut cpu_seconds, mut megabytes) = (0.0, 0.0, 0.0);
        let features: usize = self.plate.sides().iter().map(|side| side.curve.feature_count()).sum();
        let outline = (self.plate.perimeter(), features as f64);
        for &epsilon in &self.epsilons {
            let (triangles, seconds, bytes) = self.cost(outline, self.plate.frame().normalise_epsilon(epsilon).sqrt());
            (most_triangles, megabytes) = (triangles.max(most_triangles), (10.0 + bytes / 1e6).max(megabytes));
            cpu_seconds += seconds;
        }
        // Transitions take a run for each eighth in ln ε, and about fifteen more.
        let range = self.epsilons.iter().fold([f64::INFINITY, 0.0], |[low, high], &e| [low.min(e), high.max(e)]);
        if self.request.wants_transitions() {
            cpu_seconds *= 1.0 + (15.0 + 8.0 * (range[1] / range[0]).ln()) / self.epsilons.len() as f64;
        }
        if self.request.wants_pull_in() {
            let (triangles, seconds, bytes) = self.cost(outline, 1.0);
            (most_triangles, megabytes) = (triangles.max(most_triangles), (10.0 + bytes / 1e6).max(megabytes));
            cpu_seconds += 2.0 * seconds;
        }
        Estimate { runs: self.epsilons.len(), triangles: most_triangles as usize, cpu_seconds, megabytes }
    }

    /// Triangles, seconds and bytes of one run, given the edge's length and the segments that it needs at any ε.
    fn cost(&self, (length, features): (f64, f64), layer_width: f64) -> (f64, f64, f64) {
        match self.settings.method {
            Method::Paper { triangles } => {
                let triangles = triangles as f64;
                (triangles, 4e-6 * triangles.powf(1.3), 2.2e3 * triangles)
            }
            Method::Adaptive => {
                let in_layer = (4.5 * length / layer_width).min(0.7 * self.plate.area() / layer_width.powi(2));
                // Each tenfold in accuracy takes a degree more and about two and a half times the time. Real edges double it.
                let effort = (1e-5 / self.settings.tolerance).powf(0.4)
                    * if self.plate.has(Support::Navier) { 1.0 } else { 2.0 };
                let notches =
                    self.plate.sides().iter().filter(|side| side.corner_angle > 1.1 * std::f64::consts::PI).count();
                let triangles = 100.0 + in_layer + 3.0 * features + 100.0 * notches as f64;
                (triangles, 2e-4 * triangles * effort, 1.5e4 * triangles * effort.sqrt())
            }
        }
    }
}
