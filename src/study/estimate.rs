//! What a request will cost, from its outline alone. The constants are fitted to `benches/solver.py`.

use serde::Serialize;
use utoipa::ToSchema;

use super::Study;
use crate::numerics::run::Method;

/// A guess, usually good to a factor of three. A ring of contact, or an ε close to pull-in, costs more.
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
        let outline = self.outline_measures();
        for &epsilon in &self.epsilons {
            let (triangles, seconds, bytes) = self.cost(outline, self.plate.frame().normalise_epsilon(epsilon).sqrt());
            (most_triangles, megabytes) = (triangles.max(most_triangles), (10.0 + bytes / 1e6).max(megabytes));
            cpu_seconds += seconds;
        }
        Estimate { runs: self.epsilons.len(), triangles: most_triangles as usize, cpu_seconds, megabytes }
    }

    /// The length of the edge, and how many segments it needs at any ε.
    fn outline_measures(&self) -> (f64, f64) {
        let (mut length, mut features) = (0.0, 0);
        for side in self.plate.sides() {
            let points: Vec<_> = side.curve.samples(2 * side.curve.feature_count()).collect();
            length += points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>();
            features += side.curve.feature_count();
        }
        (length, features as f64)
    }

    /// Triangles, seconds and bytes of one run.
    fn cost(&self, (length, features): (f64, f64), layer_width: f64) -> (f64, f64, f64) {
        match self.settings.method {
            Method::Paper { triangles } => {
                let triangles = triangles as f64;
                (triangles, 4e-6 * triangles.powf(1.3), 2.2e3 * triangles)
            }
            Method::Adaptive => {
                let in_layer = (4.5 * length / layer_width).min(0.7 * self.plate.area() / layer_width.powi(2));
                // Each tenfold in accuracy takes a degree more and about two and a half times the time.
                let effort = (1e-5 / self.settings.tolerance).powf(0.4);
                let triangles = 100.0 + in_layer + 3.0 * features;
                (triangles, 2e-4 * triangles * effort, 1.5e4 * triangles * effort.sqrt())
            }
        }
    }
}
