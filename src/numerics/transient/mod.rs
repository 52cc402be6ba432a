//! The default method. It solves at rising levels until two in a row agree within the tolerance, and
//! reports the finer. Their difference is the error estimate.

mod ending;
mod march;
mod problem;
mod stepper;
#[cfg(test)]
mod tests;
pub mod troughs;

use super::accuracy::{Level, climb};
use super::fem::{Function, deepest};
use super::run::{Monitor, Solution, SolveError, Warning, Work};
pub use ending::{Ending, Marched, RestAhead};
use march::March;
pub use problem::Problem;

/// A plate at rest has no time to compare, so its depth must agree within this many tolerances.
const DEPTH_TOLERANCES: f64 = 100.0;

pub fn solve(problem: &Problem, monitor: Monitor) -> Result<Solution, SolveError> {
    let tolerance = problem.settings.tolerance;
    let mut work = Work::default();
    let march = |level: &Level, may_be_last: bool, monitor: Monitor| {
        let snapshot_times = if may_be_last { problem.settings.snapshot_times.as_slice() } else { &[] };
        March::new(problem, level, &mut work)?.run(snapshot_times, monitor)
    };
    let (best, error) = climb(tolerance, march, disagreement, monitor)?;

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
fn disagreement(coarse: &Marched, fine: &Marched) -> Option<f64> {
    Some(match (&coarse.ending, &fine.ending) {
        (Ending::Touchdown(coarse), Ending::Touchdown(fine)) => (coarse.time - fine.time).abs() / fine.time.max(1.0),
        (Ending::Rest(coarse_u), Ending::Rest(fine_u)) => {
            let depth = |space, u| deepest(Function { space, u }).u;
            (depth(&coarse.space, coarse_u) - depth(&fine.space, fine_u)).abs() / DEPTH_TOLERANCES
        }
        _ => return None,
    })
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
            message: format!("the finest solve that the limits allow has an error of {error:.1e}, above the tolerance of {tolerance:.1e}. Very \
                 near pull-in, or where a symmetric plate tips to one side, the time hangs on the least imperfection"),
        }),
    }
}
