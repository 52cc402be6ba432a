//! The paper's method: mixed linear elements on a moving mesh, stepped by Radau IIA.
//!
//! The error of the time goes as one over the number of triangles, so a second run on a quarter of them gives
//! its estimate.

mod corrector;
mod march;
mod mmpde;
mod pace;
mod radau;
mod stages;
mod start;
mod system;
mod tableau;
#[cfg(test)]
mod tests;

use std::f64::consts::PI;

use super::analyses::run::{Ending, Problem, Trajectory};
use super::run::{Monitor, Solution, SolveError, Warning, Work, report};
use march::March;

const COARSENING: usize = 4;
/// The share of the progress bar that the coarse run takes.
const COARSE_SHARE: f64 = 0.2;
/// Richardson's estimate is multiplied by this, since the coarse mesh is seldom fine enough for it to be exact.
const SAFETY: f64 = 2.0;
/// The usual error of the time is this times the mean area of a triangle, over the layer's width and the
/// root of the plate's area. It is fitted to the paper's examples.
const TYPICAL_ERROR: f64 = 0.06;
/// An intricate outline can keep the coarse mesh from being much coarser.
const LEAST_RATIO: f64 = 1.25;

pub fn solve(problem: &Problem, triangles: usize, monitor: Monitor) -> Result<Solution, SolveError> {
    let mut first_mesh = |triangles| {
        start::first_mesh(&problem.model.plate, triangles, problem.settings.max_triangles, &mut || report(monitor, 0.0))
    };
    let fine_mesh = first_mesh(triangles)?;
    let coarse_mesh = first_mesh(fine_mesh.triangles.len() / COARSENING)?;
    let mut work = Work::default();
    let coarse = March::new(problem, coarse_mesh, &mut work).run(&[], &mut |done| monitor(COARSE_SHARE * done));
    let coarse = match coarse {
        // The coarse mesh has a threshold of its own, and the fine run may well get through.
        Err(SolveError::Diverged { .. }) => None,
        coarse => Some(coarse?),
    };
    let Trajectory { space, ending, time, snapshots, .. } = March::new(problem, fine_mesh, &mut work)
        .run(&problem.settings.snapshot_times, &mut |done| monitor(COARSE_SHARE + (1.0 - COARSE_SHARE) * done))?;

    let coarse = coarse.map(|coarse| (coarse.space.element_count(), coarse.ending));
    let (mut solution, warning) = match (ending, coarse) {
        (Ending::Touchdown(stop), Some((coarse_count, Ending::Touchdown(coarse)))) => {
            let error = time_error(problem, stop.time - coarse.time, [coarse_count, space.element_count()]);
            (
                problem.touched_down(&space, &stop, error),
                tolerance_warning(error / stop.time.max(1.0), problem.settings.tolerance),
            )
        }
        (Ending::Touchdown(stop), _) => (problem.touched_down(&space, &stop, stop.time), Some(undecided())),
        (Ending::Rest(u), Some((_, Ending::Rest(_)))) => (problem.at_rest(&space, &u, time), None),
        (Ending::OnStops { .. } | Ending::Above(_) | Ending::Moving(..), _) => {
            unreachable!("the paper's plate has no stops and no mass")
        }
        (Ending::Rest(u), _) => (problem.at_rest(&space, &u, time), Some(undecided())),
    };
    solution.warnings.extend(warning);
    solution.snapshots = snapshots;
    solution.work = Work { steps: work.steps, factorisations: work.factorisations, ..solution.work };
    Ok(solution)
}

/// Two meshes can agree by luck, so the estimate never falls below what such a mesh usually achieves.
fn time_error(problem: &Problem, difference: f64, [coarse_count, fine_count]: [usize; 2]) -> f64 {
    let ratio = (fine_count as f64 / coarse_count as f64).max(LEAST_RATIO);
    // At a re-entrant corner u goes as r^(π / angle), and the error as that power of the triangles' area.
    let order = PI / problem.model.plate.sides().iter().map(|side| side.corner_angle).fold(PI, f64::max);
    let typical = TYPICAL_ERROR * problem.model.plate.area().sqrt() / fine_count as f64 / problem.layer_width();
    (SAFETY * difference / (ratio.powf(order) - 1.0)).hypot(typical)
}

fn tolerance_warning(error: f64, tolerance: f64) -> Option<Warning> {
    let message = format!(
        "the paper's method has an error of {error:.1e} on this mesh, above the tolerance of {tolerance:.1e}: ask for \
         more triangles, or use the default method"
    );
    (error > tolerance).then(|| Warning::new("tolerance_not_met", message).of_size(error))
}

fn undecided() -> Warning {
    Warning::new(
        "undecided_outcome",
        "a solve on a quarter of the triangles does not confirm whether the plate touches down: ask for more \
                  triangles, or use the default method"
            .into(),
    )
}
