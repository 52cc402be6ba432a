//! Solves at rising levels until two in a row agree within the tolerance.

use super::level::{LEVELS, Level, first_level};
use crate::run::{Monitor, SolveError};

/// Where each level's share of the progress bar starts.
const PROGRESS: [f64; 6] = [0.0, 0.3, 0.9, 0.96, 0.98, 0.99];

/// Levels that fail to halve the error, as when rounding or an unresolved corner dominates it.
const MAX_STALLS: usize = 2;

/// A level that raises the error this much is lost in rounding, so the one below stands, under the larger estimate.
const RUNAWAY: f64 = 10.0;

/// In tolerances. Errors come out at up to twice what is aimed at, and half the first difference must pass.
const FIRST_AIM: f64 = 0.9;
/// From each pass to the next.
const AIM_RATIO: f64 = 0.2;

/// One solve of the refinement loop.
#[derive(Debug, Clone, Copy)]
pub struct Pass {
    pub level: &'static Level,
    /// From 0, which is never the one returned.
    pub index: usize,
}

impl Pass {
    /// The error to aim at, in tolerances, where the mesh can be fitted to it.
    pub fn aim(&self) -> f64 {
        FIRST_AIM * AIM_RATIO.powi(self.index as i32)
    }
}

/// The error that a solve is expected to have before it is compared with another.
#[derive(Debug, Clone, Copy)]
pub struct Expected {
    /// By the indicator, on its own mesh; zero if there is none.
    pub indicated: f64,
    /// Of all else: nine plates in ten keep within this at its level.
    pub typical: f64,
}

/// A level that leaves a share r of the error before it is off by r / (1 - r) times their difference. But the two can
/// agree by luck, so the estimate never falls below what is expected. `benches/estimate.py` checks both parts.
pub fn error_estimate(difference: f64, coarse: Expected, fine: Expected) -> f64 {
    // For the part that the indicator explains, twice its own ratio. Otherwise a level is three times as accurate.
    let explained = difference.abs().min(3.0 * coarse.indicated);
    let share = (2.0 * fine.indicated / (coarse.indicated - fine.indicated).max(fine.indicated / 2.0)).max(0.25);
    (share * explained + (difference.abs() - explained) / 2.0).hypot(fine.indicated.hypot(fine.typical))
}

pub struct Converged<T> {
    pub finest: T,
    /// The one that it was compared with.
    pub coarser: T,
    /// `None` if they cannot be compared.
    pub error: Option<f64>,
}

/// It refines until the error is `allowed`. A question that allows far more than the `tolerance` has a richer shape than
/// the levels were made for, so it starts halfway between the two.
pub fn converge<T>(
    tolerance: f64,
    allowed: f64,
    mut solve: impl FnMut(Pass, Monitor) -> Result<T, SolveError>,
    estimate: impl Fn(&T, &T) -> Option<f64>,
    monitor: Monitor,
) -> Result<Converged<T>, SolveError> {
    let first = first_level(if allowed > tolerance { (tolerance * allowed).sqrt() } else { tolerance });
    let mut solve_at = |level: usize| {
        let [from, to] = [level, level + 1].map(|level| PROGRESS[(level - first).min(PROGRESS.len() - 1)]);
        solve(Pass { level: &LEVELS[level], index: level - first }, &mut |done| monitor(from + done * (to - from)))
    };
    let (coarser, finest) = (solve_at(first)?, solve_at(first + 1)?);
    let (mut best, mut stalls) = (Converged { error: estimate(&coarser, &finest), coarser, finest }, 0);
    for level in first + 2..LEVELS.len() {
        if best.error.is_some_and(|error| error <= allowed) || stalls == MAX_STALLS {
            break;
        }
        let finer = match solve_at(level) {
            Err(SolveError::TooManyTriangles { .. }) => break,
            finer => finer?,
        };
        let error = estimate(&best.finest, &finer);
        let gain = best.error.zip(error).map_or(0.0, |(before, now)| now / before);
        if gain > RUNAWAY {
            return Ok(Converged { coarser: finer, error, ..best });
        }
        stalls += usize::from(gain > 0.5);
        best = Converged { coarser: best.finest, finest: finer, error };
    }
    Ok(best)
}
