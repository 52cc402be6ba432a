//! The default method. It solves at rising levels until two in a row agree within the tolerance, and
//! reports the finer. Their difference is the error estimate.

mod domain;
mod dynamic;
mod ending;
mod march;
mod problem;
mod stop_contact;
#[cfg(test)]
mod tests;
pub mod troughs;

use super::rough::with_working_tension;
use crate::adapt::{Converged, Expected, Goal, LEVELS, MeshPlan, Pass, Simplified, converge, error_estimate};
use crate::fem::{Function, deepest};
use crate::run::{Method, Monitor, Solution, SolveError, Warning, Work};
use domain::Domain;
use dynamic::DynamicMarch;
pub use ending::{Ending, RestAhead, Trajectory};
use march::March;
pub use problem::Problem;
use troughs::FinalState;

/// A plate at rest has no time to compare, so its depth must agree within this many tolerances.
const DEPTH_TOLERANCES: f64 = 100.0;

/// With mass or a film, the error in the time may be this many tolerances.
const DYNAMIC_TOLERANCES: f64 = 100.0;
/// Of a touchdown. The mesh is judged on one implicit step of this length.
const USUAL_TIME: f64 = 0.4;
/// The error in the time over the relative error in that step, a third above pull-in. It is less at higher loads.
const TIME_PER_RESPONSE: f64 = 1.5;
/// The same over the relative error in the pull-in voltage.
const TIME_PER_VOLTAGE: f64 = 2.0;
/// The share of a level's work that goes into its mesh.
const MESHING: f64 = 0.1;

pub fn solve(problem: &Problem, monitor: Monitor) -> Result<Solution, SolveError> {
    with_working_tension(problem.model, problem.settings.max_triangles, |model| {
        converged_run(&Problem { model, ..*problem }, monitor)
    })
}

fn converged_run(problem: &Problem, monitor: Monitor) -> Result<Solution, SolveError> {
    let is_dynamic = problem.is_dynamic();
    let tolerance = problem.settings.tolerance * if is_dynamic { DYNAMIC_TOLERANCES } else { 1.0 };
    let simplified = Simplified::of(problem.model, tolerance / TIME_PER_VOLTAGE / 2.0, problem.settings.max_triangles);
    let problem = &Problem { model: &simplified.model, ..*problem };
    let mut work = Work::default();
    let domain = Domain::of(problem.model);
    let mut plan = MeshPlan::new(&domain.part, problem.layer_width(), problem.settings.max_triangles, domain.copies())?;
    let mut march = |pass: Pass, monitor: Monitor| {
        let snapshot_times = if pass.index > 0 { problem.settings.snapshot_times.as_slice() } else { &[] };
        let goal = Goal {
            shift: USUAL_TIME * problem.epsilon.powi(2),
            error: tolerance * pass.aim() / TIME_PER_RESPONSE,
            moves: true,
        };
        let mut first = plan.discretise(pass.level, goal, &mut |done| monitor(MESHING * done))?;
        if pass.index == 0 && problem.model.working_tension() > 0.0 && problem.model.relaxes() {
            plan.require_stable(&mut first)?;
        }
        let indicated = TIME_PER_RESPONSE * plan.indicated_error().unwrap_or(0.0);
        let expected = Expected { indicated, typical: pass.level.typical_error * if is_dynamic { 25.0 } else { 2.0 } };
        let monitor = &mut |done| monitor(MESHING + (1.0 - MESHING) * done);
        let marched = match is_dynamic {
            true => DynamicMarch::new(problem, pass.level, first, &mut work)?
                .run(&problem.settings.snapshot_times, monitor)?,
            false => March::new(problem, &domain, pass, first, &mut work)?.run(snapshot_times, monitor)?,
        };
        Ok((marched, expected))
    };
    let estimate = |coarse: &(_, _), fine: &(_, _)| {
        Some(error_estimate(disagreement(problem, &coarse.0, &fine.0)?, coarse.1, fine.1))
    };
    let (best, coarser_speed, error) = if problem.settings.method == Method::OnePass {
        let (only, expected) = march(Pass { level: &LEVELS[1], index: 0 }, monitor)?;
        (only, None, Some(expected.typical))
    } else {
        let Converged { finest, coarser, error } =
            converge(problem.settings.tolerance, tolerance, march, estimate, monitor)?;
        (finest.0, coarser.0.ending.speed(), error)
    };

    let error = error.map(|error| error.hypot(TIME_PER_VOLTAGE * simplified.error));
    let Trajectory { space, ending, time, snapshots, history } = best;
    let mut solution = match ending {
        Ending::Touchdown(stop) => {
            let time_error = error.unwrap_or(1.0) * problem.time_scale(stop.time);
            let (space, u) = domain.unfold(&space, stop.u);
            problem.touched_down(&space, &FinalState { u, ..stop }, time_error)
        }
        Ending::OnStops { time, u, stops } => {
            problem.on_stops(&space, &u, &stops, time, error.unwrap_or(1.0) * problem.time_scale(time))
        }
        Ending::Above(landing) => {
            problem.above(&space, &landing, error.unwrap_or(1.0) * problem.time_scale(landing.time))
        }
        Ending::Rest(u) => {
            let (space, u) = domain.unfold(&space, u);
            problem.at_rest(&space, &u, time)
        }
        Ending::Moving(u, movement) => Solution { movement: Some(movement), ..problem.at_rest(&space, &u, time) },
    };
    if let Some((touchdown, coarser)) = solution.touchdown.as_mut().zip(coarser_speed) {
        // The speed is not what the mesh is refined for, so the next level may gain little on it.
        touchdown.speed_error = (touchdown.speed - coarser).abs().max(error.unwrap_or(1.0) * touchdown.speed);
    }
    domain.centre_on_mirrors(&mut solution);
    solution.warnings.extend(simplified.warning.clone().into_iter().chain(tolerance_warning(error, tolerance)));
    solution.snapshots = snapshots;
    solution.history = if problem.keeps_history() { history } else { Vec::new() };
    solution.work =
        Work { steps: work.steps, factorisations: work.factorisations + plan.factorisations, ..solution.work };
    Ok(solution)
}

/// On the scale of the tolerance; `None` if one touches down and the other does not.
fn disagreement(problem: &Problem, coarse: &Trajectory, fine: &Trajectory) -> Option<f64> {
    let depth = |marched: &Trajectory, u: &[f64]| deepest(Function { space: &marched.space, u }).u;
    Some(match (&coarse.ending, &fine.ending) {
        (Ending::Touchdown(coarse), Ending::Touchdown(fine)) => {
            (coarse.time - fine.time).abs() / problem.time_scale(fine.time)
        }
        (Ending::OnStops { time: coarse, .. }, Ending::OnStops { time: fine, .. }) => {
            (coarse - fine).abs() / problem.time_scale(*fine)
        }
        (Ending::Above(coarse), Ending::Above(fine)) => (coarse.time - fine.time).abs() / problem.time_scale(fine.time),
        (Ending::Rest(coarse_u), Ending::Rest(fine_u)) => {
            (depth(coarse, coarse_u) - depth(fine, fine_u)).abs() / DEPTH_TOLERANCES
        }
        (Ending::Moving(coarse_u, _), Ending::Moving(fine_u, _)) => {
            (depth(coarse, coarse_u) - depth(fine, fine_u)).abs()
        }
        _ => return None,
    })
}

fn tolerance_warning(error: Option<f64>, tolerance: f64) -> Option<Warning> {
    let Some(error) = error else {
        let message =
            "the load is so close to pull-in that the two finest solves disagree on whether the plate touches down";
        return Some(Warning::new("undecided_outcome", message.into()));
    };
    let message = format!(
        "the finest solve that the limits allow has an error of {error:.1e}, above the tolerance of {tolerance:.1e}. Very \
         near pull-in, or where a symmetric plate tips to one side, the time hangs on the least imperfection"
    );
    (error > tolerance).then(|| Warning::new("tolerance_not_met", message).of_size(error))
}
