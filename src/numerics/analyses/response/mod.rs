//! Small signals about the steady state at one bias, free or landed, on finer meshes until two agree.

mod resonance;
mod spectrum;

use super::modes::{IF_LANDED, STATE_SHARE, UNINDICATED};
use super::ramp::{Landed, Progress, Touch, ramped_through};
use super::rough::with_working_tension;
use super::steady::{End, Equilibrium, Symmetry};
use crate::adapt::{Converged, Expected, Goal, MeshPlan, Pass, Simplified, converge, error_estimate};
use crate::model::{Model, model_warnings, widest_layer};
use crate::run::{Monitor, Settings, SolveError, Warning, Work};
use crate::system::STATIC_SHIFT;
pub use resonance::Resonance;
use spectrum::Spectrum;
pub use spectrum::{Signals, SmallSignal};

/// The relative errors may be this many tolerances, away from a sharp peak.
const TOLERANCES: f64 = 100.0;

/// On the normalised plate, with times in seconds.
pub struct Response {
    pub points: Vec<SmallSignal>,
    pub resonance: Resonance,
    pub resonance_error: f64,
    pub touch: Touch,
    pub is_above: bool,
    /// Of the electrodes alone, as the drive sees them.
    pub clamped_capacitance: f64,
    pub warnings: Vec<Warning>,
    pub work: Work,
}

/// The drive is in the user's units.
pub fn response(
    model: &Model,
    signals: &Signals,
    settings: &Settings,
    monitor: Monitor,
) -> Result<Response, SolveError> {
    let simplified = Simplified::of(model, TOLERANCES * settings.tolerance / 4.0, settings.max_triangles);
    let area = model.plate.frame().scale.powi(2);
    let signals =
        &Signals { drive: signals.drive * area, from: signals.from.map(|from| from * area), ..signals.clone() };
    let Converged { mut finest, coarser, error } =
        with_working_tension(&simplified.model, settings.max_triangles, |model| {
            if signals.from.is_some()
                && let Some(found) = landed(model, signals, settings, monitor)?
            {
                return Ok(found);
            }
            match free(model, signals, settings, monitor) {
                Err(SolveError::ShortAtBias | SolveError::LandedAtRest { .. }) => {
                    let signals = &Signals { from: None, ..signals.clone() };
                    landed(model, signals, settings, monitor)?.ok_or(SolveError::ShortAtBias)
                }
                found => found,
            }
        })?;
    let estimate =
        |difference: f64| error_estimate(difference, coarser.expected, finest.expected).hypot(simplified.error);
    let errors: Vec<f64> =
        finest.points.iter().zip(&coarser.points).map(|(fine, coarse)| estimate(fine.difference(coarse))).collect();
    let resonance_error = estimate(finest.resonance.difference(&coarser.resonance));
    finest.points.iter_mut().zip(errors).for_each(|(point, error)| point.error = error);

    let mut warnings = model_warnings(&model.plate);
    warnings.extend(simplified.warning);
    let allowed = TOLERANCES * settings.tolerance * if finest.touch == Touch::Nothing { 1.0 } else { IF_LANDED };
    if let Some(error) = error.or(Some(1.0)).filter(|error| *error > allowed) {
        let message = format!(
            "the finest solve that the limits allow has a relative error of up to {error:.1e}, and more at a sharp peak; \
             each frequency has its own. Near pull-in, and far above the first mode, the figures hang on the least error"
        );
        warnings.push(Warning::new("tolerance_not_met", message).of_size(error));
    }
    let Spectrum { points, resonance, touch, is_above, clamped_capacitance, work, .. } = finest;
    Ok(Response { points, resonance, resonance_error, touch, is_above, clamped_capacitance, warnings, work })
}

fn error_between(coarse: &Spectrum, fine: &Spectrum) -> Option<f64> {
    let of_points =
        fine.points.iter().zip(&coarse.points).map(|(fine, coarse)| fine.difference(coarse) / fine.magnification);
    let difference = of_points.fold(fine.resonance.difference(&coarse.resonance), f64::max);
    Some(error_estimate(difference, coarse.expected, fine.expected).max(fine.residual))
}

/// It gives `ShortAtBias` if the plate has pulled in.
fn free(
    model: &Model,
    signals: &Signals,
    settings: &Settings,
    monitor: Monitor,
) -> Result<Converged<Spectrum>, SolveError> {
    let (allowed, symmetry) = (TOLERANCES * settings.tolerance, Symmetry::of(model));
    let (mut plan, mut factorisations) =
        (MeshPlan::new(model, widest_layer(&model.plate), settings.max_triangles, 1)?, 0);
    let solve = |pass: Pass, monitor: Monitor| {
        let goal = Goal { shift: STATIC_SHIFT, error: 2.0 * allowed * pass.aim(), moves: true };
        let mut system = plan.discretise(pass.level, goal, &mut |done| monitor(done / 2.0))?;
        plan.require_stable(&mut system)?;
        factorisations += system.factorisations + std::mem::take(&mut plan.factorisations);
        let lambda = system.drive_at(signals.drive);
        let mut equilibrium = Equilibrium::new(&mut system, &symmetry, STATE_SHARE * goal.error)?;
        let branch = equilibrium.converge(lambda, &mut |_| monitor(0.5))?;
        let x = equilibrium.reduced.whole(&branch.last().state.x);
        if branch.end != End::Reached || x[..system.space.node_count()].iter().any(|u| *u <= -1.0) {
            return Err(SolveError::ShortAtBias);
        }
        system.force_on_stiffness(lambda, &x);
        let (spectrum, top) = Spectrum::of(&mut system, &x, signals, allowed, &mut |done| monitor(done.midpoint(1.0)))?;
        top.iter().for_each(|top| plan.judge(&system.space, top, 1.0));
        let expected = Expected {
            indicated: plan.indicated_error().unwrap_or(0.0) / 2.0,
            typical: UNINDICATED * goal.error / 2.0,
        };
        Ok(Spectrum { expected, work: Work { factorisations, ..spectrum.work }, ..spectrum })
    };
    converge(settings.tolerance, allowed, solve, error_between, monitor)
}

/// On the two finest meshes of its state. `None` if it comes `from` another voltage, and is free.
fn landed(
    model: &Model,
    signals: &Signals,
    settings: &Settings,
    monitor: Monitor,
) -> Result<Option<Converged<Spectrum>>, SolveError> {
    let (allowed, lambda, progress) =
        (TOLERANCES * settings.tolerance, signals.drive.powi(2), &mut Progress::new(monitor));
    progress.begin([0.1, 1.0]);
    let drives = Vec::from_iter(signals.from.into_iter().chain([signals.drive]));
    let reached = ramped_through(model, &drives, settings, progress)?.ok_or(SolveError::ShortAtBias)?;
    if signals.from.is_some() && reached.0.reading.touch == Touch::Nothing {
        return Ok(None);
    }
    let Landed { paths, error: typical } = Landed::of(reached, lambda, allowed, progress)?;
    let [coarser, finest] = paths.map(|mut path| {
        let x = path.state().x.clone();
        let (spectrum, _) =
            Spectrum::of(&mut path.meshed.plate.system, &x, signals, allowed, &mut |_| progress.poll())?;
        let (touch, is_above, expected) =
            (path.reading.touch, path.reading.is_above, Expected { indicated: 0.0, typical });
        Ok(Spectrum { touch, is_above, expected, work: progress.work, ..spectrum })
    });
    let (coarser, finest) = (coarser?, finest?);
    Ok(Some(Converged { error: error_between(&coarser, &finest), coarser, finest }))
}
