//! Solves at rising levels until two in a row agree within the tolerance.

use super::level::{LEVELS, Level};
use crate::numerics::run::{Monitor, SolveError};

/// Where each level's share of the progress bar starts.
const PROGRESS: [f64; 6] = [0.0, 0.3, 0.9, 0.96, 0.98, 0.99];

/// Levels that fail to halve the error, as when rounding or an unresolved corner dominates it.
const MAX_STALLS: usize = 2;

/// A level that raises the error this much is lost in rounding, so the one below stands, under the larger estimate.
const RUNAWAY: f64 = 10.0;

/// The finest result and its estimated error, which is `None` if the last two cannot be compared.
/// `solve` is told whether its result may be the one returned.
pub fn climb<T>(
    tolerance: f64,
    mut solve: impl FnMut(&Level, bool, Monitor) -> Result<T, SolveError>,
    difference: impl Fn(&T, &T) -> Option<f64>,
    monitor: Monitor,
) -> Result<(T, Option<f64>), SolveError> {
    let first = LEVELS.iter().position(|level| level.typical_error <= 3.0 * tolerance).unwrap_or(LEVELS.len() - 2);
    let mut solve_at = |rung: usize| {
        let [from, to] = [rung, rung + 1].map(|rung| PROGRESS[(rung - first).min(PROGRESS.len() - 1)]);
        solve(&LEVELS[rung], rung > first, &mut |done| monitor(from + done * (to - from)))
    };
    let (mut best, mut error, mut stalls) = (solve_at(first)?, None, 0);
    for (rung, level) in LEVELS.iter().enumerate().skip(first + 1) {
        let finer = match solve_at(rung) {
            Err(SolveError::TooManyTriangles { .. }) if rung > first + 1 => break,
            finer => finer?,
        };
        // The finer level is at least three times as accurate. But the two can agree by luck, so the estimate
        // never falls below the error that nine plates in ten keep within.
        let before: Option<f64> = error;
        error = difference(&best, &finer).map(|difference| (difference / 2.0).hypot(2.0 * level.typical_error));
        if before.zip(error).is_some_and(|(before, now)| now > RUNAWAY * before) {
            break;
        }
        best = finer;
        stalls += usize::from(before.zip(error).is_some_and(|(before, now)| now > before / 2.0));
        if error.is_some_and(|error| error <= tolerance) || stalls == MAX_STALLS {
            break;
        }
    }
    Ok((best, error))
}
