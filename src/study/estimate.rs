//! What a request will cost, and whether it fits the limits.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::limits;
use super::refusal::rounded;
use super::warning::{OutlineNote, Warning};

use crate::design::Design;
use numerics::analyses::SMOOTHING_TOLERANCES;
use numerics::analyses::{Cost, CostModel};
use numerics::run::Method;

/// Of a solver process that has solved nothing.
const BASE_MEGABYTES: f64 = 10.0;

/// Usually within a factor of three. A ring of contact, a load close to pull-in, or the placing of many stops can cost
/// far more.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Estimate {
    pub runs: usize,
    /// With `vary`; for `find`, the usual number.
    pub variants: usize,
    /// Of the largest solve.
    pub triangles: usize,
    /// For the whole job, on one core of a recent server.
    pub cpu_seconds: f64,
    /// Of the largest solve.
    pub megabytes: f64,
    /// Whether every solve is expected to meet the tolerance within the server's limits.
    pub fits: bool,
    /// If not, the finest tolerance that is expected to; null if none is.
    pub fitting_tolerance: Option<f64>,
    pub warnings: Vec<Warning>,
    /// What was guessed or repaired as the shapes were read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub outline_notes: Vec<OutlineNote>,
}

/// What one task may use, beside its triangles.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Budget {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Estimate {
    /// Adds the work of another job.
    pub(super) fn add(&mut self, other: Self) {
        self.runs += other.runs;
        self.cpu_seconds += other.cpu_seconds;
        self.triangles = self.triangles.max(other.triangles);
        self.megabytes = self.megabytes.max(other.megabytes);
        if !other.fits {
            let both = self.fitting_tolerance.zip(other.fitting_tolerance).map(|(own, other)| own.max(other));
            self.fitting_tolerance = if self.fits { other.fitting_tolerance } else { both };
            self.fits = false;
        }
        self.warnings.extend(other.warnings);
    }
}

impl Design {
    pub fn estimate(&self, budget: Budget) -> Estimate {
        let tolerance = self.settings.tolerance;
        let model = CostModel::new(&self.model, SMOOTHING_TOLERANCES * tolerance, self.settings.max_triangles);
        let costs = self.costs(&model, tolerance);
        let excess = self.excess(&costs, budget);
        let fitting_tolerance = excess.as_ref().filter(|_| self.settings.method == Method::Adaptive).and_then(|_| {
            let mut looser =
                (1..=4).map(|digits| rounded(tolerance * 10f64.powi(digits), 1).min(*limits::TOLERANCE.end()));
            looser.find(|&looser| self.excess(&self.costs(&model, looser), budget).is_none())
        });
        let advice = match fitting_tolerance {
            Some(looser) => format!("set `solver.tolerance` to {looser:e}"),
            None => "simplify the outline or lower the load, or ask for the limit to be raised".into(),
        };
        let warning = excess.map(|excess| {
            Warning::new(
                "beyond_limits",
                format!("a solve is expected to need {excess}, so it may fail or miss the tolerance: {advice}"),
            )
        });
        let unusual_size = self.device().and_then(|device| device.unusual_size(&self.model.plate));
        let largest = largest(&costs);
        Estimate {
            runs: self.epsilons.len(),
            variants: 0,
            triangles: largest.triangles as usize,
            cpu_seconds: costs.iter().map(|(cost, count)| cost.seconds * count).sum(),
            megabytes: BASE_MEGABYTES + largest.bytes / 1e6,
            fits: warning.is_none(),
            fitting_tolerance,
            warnings: warning.into_iter().chain(unusual_size).collect(),
            outline_notes: Vec::new(),
        }
    }

    fn excess(&self, costs: &[(Cost, f64)], budget: Budget) -> Option<String> {
        let Cost { triangles, seconds, bytes } = largest(costs);
        let uses = [
            (triangles, self.settings.max_triangles as f64, "triangles"),
            (BASE_MEGABYTES + bytes / 1e6, budget.megabytes, "MB"),
            (seconds, budget.seconds, "s"),
        ];
        let (need, limit, unit) = uses.into_iter().find(|(need, limit, _)| need > limit)?;
        Some(format!("about {} {unit}, of {limit} allowed", rounded(need, 2)))
    }
}

fn largest(costs: &[(Cost, f64)]) -> Cost {
    costs.iter().fold(Cost::default(), |most, (cost, _)| Cost {
        triangles: most.triangles.max(cost.triangles),
        seconds: most.seconds.max(cost.seconds),
        bytes: most.bytes.max(cost.bytes),
    })
}
