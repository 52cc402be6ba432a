//! The states of one whole loop on the coarse plate: up to pull-in, on to the highest load, and down to release.

use super::coarse::start;
use super::follower::Follower;
use super::path::{Path, Station};
use super::progress::Progress;
use crate::model::Model;
use crate::run::{Settings, SolveError};
use crate::solve::Direction;
use crate::terms::Touch;

/// Relative, for each event.
const ALLOWED: f64 = 0.01;
/// Of Newton's last step, for the free states, whose differences are taken.
const PRECISION: f64 = 3e-4;
/// So many equal steps of the deflection would reach a fold.
const FREE_STEPS: usize = 8;
/// Of the drive: the least by which the loop passes pull-in, and the ratio of neighbouring landed states.
const LEAST_OVERDRIVE: f64 = 1.15;
const RATIO: f64 = 1.35;
/// Of the drive at pull-in. A plate that is still down there is taken to 0 V.
const LEAST_DRIVE: f64 = 0.02;
/// Of the drive at which a plate on its stops meets a bare electrode.
const SHORT_OF_COLLAPSE: f64 = 0.97;
/// The share of what is left of the progress that each state leaves, since their number is not known.
const PROGRESS_LEFT: f64 = 0.85;

const NOT_FREE: SolveError = SolveError::NoCircuit {
    reason: "the plate touches something before any voltage, and a model starts from a free one. Make it without the \
             pressure or acceleration, and put those on its pins",
};

pub struct Hysteresis<'a> {
    /// From rest to a step short of pull-in, all on the mesh of `free_path`.
    pub free: Vec<Station<'a>>,
    pub free_path: Path<'a>,
    /// Its λ.
    pub pull_in: f64,
    /// In no order, each with whether its branch ends there. None, if the plate lands on a bare electrode.
    pub landed: Vec<(Station<'a>, bool)>,
    /// The drive at which it meets a bare electrode, if it does.
    pub short_circuit: Option<f64>,
}

impl<'a> Hysteresis<'a> {
    /// Up to the drive `highest`, or as far as there is no short circuit.
    pub fn of(
        model: &'a Model,
        highest: f64,
        settings: &Settings,
        progress: &mut Progress,
    ) -> Result<Self, SolveError> {
        let follower = start(model, Touch::BareElectrode, ALLOWED, settings, progress)?;
        let mut follower = follower.ok().filter(|own| own.path.reading.touch == Touch::Nothing).ok_or(NOT_FREE)?;
        let [pull_in, _] = follower
            .first_pull_in
            .of(model, progress)?
            .ok_or(SolveError::NoCircuit { reason: "its pull-in was not found; ask for `pull_in` to see why" })?;
        let mut free_path = follower.path.settled_at(&follower.path.station(), 0.0, PRECISION, progress)?;
        let mut free = vec![free_path.station()];
        for step in 1..FREE_STEPS {
            let load = pull_in * (1.0 - (1.0 - step as f64 / FREE_STEPS as f64).powi(2));
            if free_path.walk(load, Direction::Up, progress, &mut |_| {})?.is_some() {
                break;
            }
            free.push(free_path.station());
        }

        let (least, at_rest) = (pull_in.sqrt(), follower.path.station());
        let mut landed = landed_states(&mut follower, least, highest.max(LEAST_OVERDRIVE * least), progress)?;
        let short_circuit = follower.events.last().filter(|_| landed.is_none()).map(|event| event.drive);
        if let Some(safe) = short_circuit.map(|drive| SHORT_OF_COLLAPSE * drive).filter(|safe| *safe > least) {
            follower.path.restore(&at_rest, progress)?;
            (follower.drive, follower.limit_points) = (0.0, Vec::new());
            landed = landed_states(&mut follower, least, safe, progress)?;
        }
        Ok(Self { free, free_path, pull_in, landed: landed.unwrap_or_default(), short_circuit })
    }
}

/// From the drive at pull-in up to the `highest`, and back. `None` if the plate meets a bare electrode.
fn landed_states<'a>(
    follower: &mut Follower<'a>,
    least: f64,
    highest: f64,
    progress: &mut Progress,
) -> Result<Option<Vec<(Station<'a>, bool)>>, SolveError> {
    let rises = (highest / least).log(RATIO).ceil() as i32;
    let up = (1..=rises).map(|step| least * (highest / least).powf(f64::from(step) / f64::from(rises)));
    let down = (1..).map(|step| highest / RATIO.powi(step)).take_while(|drive| *drive > LEAST_DRIVE * least);
    let mut landed = Vec::new();
    for (index, drive) in up.chain(down).chain([0.0]).enumerate() {
        let shares = [index, index + 1].map(|done| 1.0 - PROGRESS_LEFT.powi(done as i32));
        match follower.move_to(drive, shares, highest, progress)? {
            Some(reached) if reached.station.reading.touch == Touch::Nothing => break,
            Some(reached) => landed.push((reached.station, false)),
            None => return Ok(None),
        }
    }
    let ends = follower.limit_points.drain(..).filter(|station| station.reading.touch != Touch::Nothing);
    Ok(Some(landed.into_iter().chain(ends.map(|station| (station, true))).collect()))
}
