//! Cuts a curve at the extremes of its curvature.

use crate::geometry::Curve;

/// Curvatures within this fraction of each other are level.
pub const LEVEL: f64 = 1e-9;

/// Parameters from 0 to 1 between which the curvature is monotone and the curve cannot close on itself.
pub fn monotone_cuts(curve: &Curve) -> Vec<f64> {
    let count = (4 * curve.feature_count()).max(16);
    // The samples just inside the ends show an extreme in the first or last step.
    let inner = (1..count).map(|i| i as f64 / count as f64);
    let steps = [0.0, 1e-4].into_iter().chain(inner).chain([1.0 - 1e-4, 1.0]);
    let samples: Vec<(f64, f64)> = steps.map(|t| (t, curve.curvature(t))).collect();
    let mut cuts = vec![0.0, 1.0];
    for window in samples.windows(3) {
        let (rise, fall) = (window[1].1 - window[0].1, window[1].1 - window[2].1);
        if rise != 0.0 && rise * fall >= 0.0 && (rise + fall).abs() > LEVEL * (1.0 + window[1].1.abs()) {
            cuts.push(highest([window[0].0, window[2].0], |t| rise.signum() * curve.curvature(t)));
        }
    }
    if cuts.len() == 2 {
        cuts.push(0.5);
    }
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|a, b| *a - *b < 1e-6 && *a < 1.0);
    cuts
}

/// Golden-section search.
fn highest([mut outer, mut other]: [f64; 2], height: impl Fn(f64) -> f64) -> f64 {
    let golden = (5f64.sqrt() - 1.0) / 2.0;
    let mut best = outer + golden * (other - outer);
    let mut best_height = height(best);
    while (other - outer).abs() > 1e-9 {
        let trial = outer + golden * (best - outer);
        let trial_height = height(trial);
        if trial_height > best_height {
            (other, best, best_height) = (best, trial, trial_height);
        } else {
            (outer, other) = (other, trial);
        }
    }
    best
}
