//! The modes of a plate that lies on its dielectric or its stops. What touches stays where it is.

use super::figures::{Bias, GUARD_MODES, RESIDUAL_SHARE, difference};
use super::quality::Pressures;
use crate::analyses::ramp::{Landed, Path, Progress, Touch, ramped_through};
use crate::model::Model;
use crate::run::{Settings, SolveError};
use crate::solve::Harmonic;

/// Where a slow ramp through the `drives` leaves it. `None` if it is then free.
pub fn landed_modes(
    model: &Model,
    drives: [f64; 2],
    count: usize,
    allowed: f64,
    settings: &Settings,
    progress: &mut Progress,
) -> Result<Option<Bias>, SolveError> {
    let Some(reached) = ramped_through(model, &drives, settings, progress)? else { return Ok(Some(Bias::default())) };
    if reached.0.reading.touch == Touch::Nothing {
        return Ok(None);
    }
    let Landed { paths, error } = Landed::of(reached, drives[1].powi(2), allowed, progress)?;
    let [coarse, fine] = paths.map(|path| modes_on(path, count, allowed));
    let (coarse, fine) = (coarse?, fine?);
    Ok(Some(Bias { error: difference(&coarse.figures(), &fine.figures()).max(error), ..fine }))
}

fn modes_on(mut path: Path, count: usize, allowed: f64) -> Result<Bias, SolveError> {
    let (state, contact) = (path.state().clone(), Some((path.reading.touch, path.reading.is_above)));
    let system = &mut path.meshed.plate.system;
    let (mass, motion) = (system.model.motion.mass, system.model.motion);
    let found =
        Harmonic::new(system, None, state.lambda, 0.0).modes(count + GUARD_MODES, RESIDUAL_SHARE * allowed.sqrt());
    let mut pairs = found.ok_or(SolveError::ModesUnsettled)?;
    pairs.iter_mut().for_each(|pair| pair.value /= mass);
    let film = motion.scaled(mass.sqrt()).gas.map(|gas| system.film(gas));
    let mut pressures = film.as_ref().map(|film| Pressures::new(&system.space, film, &state.x));
    if let Some(pressures) = &mut pressures {
        pairs.iter().for_each(|pair| _ = pressures.add(&pair.shape, pair.value.powf(-0.5)));
    }
    Ok(Bias { contact, ..Bias::of(system, pairs, count, pressures.as_ref(), system.fluid().as_ref())? })
}
