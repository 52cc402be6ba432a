//! The default method. It solves at rising levels until two in a row agree within the tolerance, and
//! reports the finer. Their difference is the error estimate.

mod indicator;
mod level;
mod march;
mod sizing;
mod stepper;
#[cfg(test)]
mod tests;

use super::Problem;
use super::ending::{Ending, Marched};
use super::fem::Probe;
use super::run::{Monitor, Solution, SolveError, Warning, Work};
use super::troughs::deepest;
use level::{LEVELS, Level};
use march::March;

/// A plate at rest has no time to compare, so its depth must agree within this many tolerances.
const DEPTH_TOLERANCES: f64 = 100.0;

pub fn solve(problem: &Problem, monitor: Monitor) -> Result<Solution, SolveError> {
    let tolerance = problem.settings.tolerance;
    let first = LEVELS.iter().position(|level| level.typical_error <= 3.0 * tolerance).unwrap_or(LEVELS.len() - 2);
    let mut work = Work::default();
    let mut march = |rung: usize, snapshot_times: &[f64]| {
        // Each level takes most of what is left of the progress bar.
        let [from, to] =
            [rung, rung + 1].map(|rung| [0.0, 0.3, 0.9, 0.96, 0.98, 0.99].get(rung - first).unwrap_or(&0.99));
        March::new(problem, &LEVELS[rung], &mut work)?
            .run(snapshot_times, &mut |done| monitor(from + done * (to - from)))
    };

    let mut best = march(first, &[])?;
    let mut error = None;
    for (rung, level) in LEVELS.iter().enumerate().skip(first + 1) {
        let finer = match march(rung, &problem.settings.snapshot_times) {
            Err(SolveError::TooManyTriangles { .. }) if rung > first + 1 => break,
            finer => finer?,
        };
        error = disagreement(&best, &finer, level);
        best = finer;
        if error.is_some_and(|error| error <= tolerance) {
            break;
        }
    }

    let Marched { space, ending, time, snapshots } = best;
    let mut solution = match ending {
        Ending::Touchdown(stop) => {
            let time_error = error.unwrap_or(1.0) * stop.time.max(1.0);
            problem.touched_down(&space, &stop, time_error)
        }
        Ending::Rest(u) => problem.at_rest(&space, &u, time),
    };
    solution.warnings.extend(shortfall(error, tolerance));
    solution.snapshots = snapshots;
    solution.work = Work { steps: work.steps, factorisations: work.factorisations, ..solution.work };
    Ok(solution)
}

/// On the scale of the tolerance; `None` if one touches down and the other does not.
fn disagreement(coarse: &Marched, fine: &Marched, level: &Level) -> Option<f64> {
    let difference = match (&coarse.ending, &fine.ending) {
        (Ending::Touchdown(coarse), Ending::Touchdown(fine)) => (coarse.time - fine.time).abs() / fine.time.max(1.0),
        (Ending::Rest(coarse_u), Ending::Rest(fine_u)) => {
            let depth = |space, u| deepest(Probe { space, u }).u;
            (depth(&coarse.space, coarse_u) - depth(&fine.space, fine_u)).abs() / DEPTH_TOLERANCES
        }
        _ => return None,
    };
    // The finer level is at least three times as accurate. But the two can agree by luck, so the estimate
    // never falls below the error that nine plates in ten keep within.
    Some((difference / 2.0).hypot(2.0 * level.typical_error))
}

fn shortfall(error: Option<f64>, tolerance: f64) -> Option<Warning> {
    match error {
        None => Some(Warning {
            code: "undecided_outcome",
            message: "ε is so close to the pull-in threshold that the two finest solves disagree on whether the plate \
                      touches down"
                .into(),
        }),
        Some(error) => (error > tolerance).then(|| Warning {
            code: "tolerance_not_met",
            message: format!("the finest solve that the limits allow has an error of {error:.1e}, above the tolerance of {tolerance:.1e}"),
        }),
    }
}
