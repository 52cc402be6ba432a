//! Steady states in contact with the substrate and with stops, as the voltage moves slowly.
//!
//! Each state is a local minimum of the plate's energy, and where its branch ends, the next is the one that lies
//! downhill. A coarse plate finds the path. Only the listed states and the events are then solved on finer meshes.

mod attitude;
mod coarse;
mod first_pull_in;
mod follower;
mod front;
mod hysteresis;
mod meshed;
mod path;
mod progress;
mod refinement;
mod restoring;
mod state;
mod stiction;
#[cfg(test)]
mod tests;

use super::rough::with_working_tension;
use crate::adapt::Simplified;
use crate::linear::dense::max_norm;
use crate::model::{Model, model_warnings};
use crate::run::{Field, Monitor, Settings, SolveError, Warning, Work};
pub use crate::terms::Touch;
use coarse::start;
pub(super) use coarse::{COARSE_LANDING, COARSE_PACE};
pub use follower::{Event, EventKind};
pub(super) use front::{Front, grade_towards_stops};
pub(super) use hysteresis::Hysteresis;
pub(super) use meshed::{Fall, Meshed};
pub(super) use path::{Path, Station};
pub(super) use progress::Progress;
pub(super) use refinement::{Evaluated, Refined, Refiner};
pub use state::{ContactState, CurvePoint};
pub(super) use state::{Details, Reading, peak_field};
pub use stiction::{MARGIN_ERROR, WIDEST_MARGIN};

/// A ramp's relative errors may be this many tolerances.
const TOLERANCES: f64 = 100.0;
/// No error above this is aimed at, since a coarser mesh can land in another way altogether.
const LOOSEST: f64 = 0.02;

/// The root of λ, with the voltage's sign, at each value that is listed.
#[derive(Debug, Clone)]
pub struct Route {
    pub drives: Vec<f64>,
    pub ends_on_substrate: bool,
}

/// In the user's units of length, as are the drives.
pub struct Ramp {
    /// One for each value that was reached. Its field has the arrays `contact`, which is 1 at the nodes that touch, and `stress`.
    pub states: Vec<(ContactState, Field)>,
    pub events: Vec<Event>,
    /// Between those it is the coarse plate's, whose capacitance has about this relative error.
    pub curve: Vec<CurvePoint>,
    pub curve_error: f64,
    pub first_touch: Touch,
    pub starts_above: bool,
    /// If it lands and has adhesion: so many times as much would just keep it stuck at 0 V.
    pub stiction_margin: Option<f64>,
    pub warnings: Vec<Warning>,
    pub work: Work,
}

pub fn ramp(model: &Model, route: &Route, settings: &Settings, monitor: Monitor) -> Result<Ramp, SolveError> {
    let allowed = (TOLERANCES * settings.tolerance).min(LOOSEST);
    let simplified = Simplified::of(model, allowed / 4.0, settings.max_triangles);
    let mut ramp = with_working_tension(&simplified.model, settings.max_triangles, |model| {
        follow(model, route, allowed, settings, &mut Progress::new(monitor))
    })?;
    let of_events = ramp.events.iter_mut().map(|event| (event.kind != EventKind::Jump, &mut event.error));
    let mut worst = 0.0f64;
    for (is_held, error) in ramp.states.iter_mut().map(|(state, _)| (true, &mut state.error)).chain(of_events) {
        *error = error.hypot(simplified.error);
        worst = worst.max(if is_held { *error } else { 0.0 });
    }
    ramp.warnings.extend(model_warnings(&model.plate).into_iter().chain(simplified.warning));
    if worst > TOLERANCES * settings.tolerance {
        let message = format!(
            "the finest solve that the limits allow has a relative error of up to {worst:.1e}; each state and event has \
             its own. A value that is listed close to a jump may lie on either side of it"
        );
        ramp.warnings.push(Warning::new("tolerance_not_met", message).of_size(worst));
    }
    Ok(ramp)
}

/// The coarse plate where a slow ramp from 0 V through these `drives` leaves it, with its state there under the true
/// load. `None` if it meets a bare electrode. The drives are those of the normalised plate.
pub(super) fn ramped_through<'a>(
    model: &'a Model,
    drives: &[f64],
    settings: &Settings,
    progress: &mut Progress,
) -> Result<Option<(Path<'a>, Evaluated<'a>)>, SolveError> {
    let Ok(mut follower) = start(model, Touch::BareElectrode, LOOSEST, settings, progress)? else { return Ok(None) };
    let mut reached = None;
    for &drive in drives {
        reached = follower.move_to(drive, [0.0; 2], max_norm(drives).max(f64::MIN_POSITIVE), progress)?;
        if reached.is_none() {
            break;
        }
    }
    Ok(reached.map(|evaluated| (follower.path, evaluated)))
}

/// A state in contact on its two finest meshes, the coarser first. Each plate has just been solved for it.
pub(super) struct Landed<'a> {
    pub paths: [Path<'a>; 2],
    /// Relative.
    pub error: f64,
}

impl<'a> Landed<'a> {
    /// From what `ramped_through` gives for this load.
    pub fn of(
        (guide, coarse): (Path<'a>, Evaluated<'a>),
        lambda: f64,
        allowed: f64,
        progress: &mut Progress,
    ) -> Result<Self, SolveError> {
        let refined = Refiner { guide: &guide, allowed }.state(coarse.clone(), lambda, progress)?;
        let [coarser, finest] = [refined.coarser.unwrap_or(coarse), refined.evaluated]
            .map(|evaluated| guide.settled_at(&evaluated.station, lambda, allowed, progress));
        Ok(Self { paths: [coarser?, finest?], error: refined.error.unwrap_or(1.0) })
    }
}

fn follow(
    model: &Model,
    route: &Route,
    allowed: f64,
    settings: &Settings,
    progress: &mut Progress,
) -> Result<Ramp, SolveError> {
    let (frame, area) = (model.plate.frame(), model.plate.frame().scale.powi(2));
    let last_touch = if route.ends_on_substrate { Touch::Substrate } else { Touch::BareElectrode };
    let mut ramp = Ramp {
        states: Vec::new(),
        events: Vec::new(),
        curve: Vec::new(),
        curve_error: 0.0,
        first_touch: last_touch,
        starts_above: false,
        stiction_margin: None,
        warnings: Vec::new(),
        work: Work::default(),
    };
    let mut follower = match start(model, last_touch, allowed, settings, progress)? {
        Ok(follower) => follower,
        Err(first_touch) => return Ok(Ramp { first_touch, work: progress.work, ..ramp }),
    };
    (ramp.first_touch, ramp.starts_above) = (follower.path.reading.touch, follower.path.reading.is_above);
    // Below, and above.
    let mut most_landed: [Option<(Station, Model)>; 2] = [None, None];
    let drives: Vec<f64> = route.drives.iter().map(|drive| drive * area).collect();
    let greatest = max_norm(&drives).max(f64::MIN_POSITIVE);
    let whole_way = (0..drives.len())
        .map(|i| (drives[i] - if i > 0 { drives[i - 1] } else { 0.0 }).abs() + greatest / 4.0)
        .sum::<f64>();
    let mut done = 0.0;
    for &drive in &drives {
        let shares = [done, done + (drive - follower.drive).abs() / whole_way];
        done = shares[1] + greatest / 4.0 / whole_way;
        let Some(coarse) = follower.move_to(drive, shares, greatest, progress)? else { break };
        progress.begin([shares[1], done]);
        let of_coarse = coarse.details.peak_stress;
        let Refined { evaluated, error, coarser } =
            Refiner { guide: &follower.path, allowed }.state(coarse, drive * drive, progress)?;
        let reading = &evaluated.station.reading;
        let on_curve = CurvePoint { drive, ..reading.on_curve };
        let plotted = follower.path.reading.on_curve.capacitance / on_curve.capacitance;
        follower.curve_error = follower.curve_error.max((plotted - 1.0).abs());
        follower.curve.pop_if(|last| last.drive == drive);
        follower.curve.push(on_curve);
        let Station { space, state, .. } = &evaluated.station;
        let state = ContactState::of(reading, &evaluated.details, drive, (model, space, &state.x));
        let peak_stress =
            state.peak_stress.judged_by(&coarser.map_or(of_coarse, |coarser| coarser.details.peak_stress));
        ramp.states.push((ContactState { error: error.unwrap_or(1.0), peak_stress, ..state }, evaluated.field(model)));
        let on_this_side = &mut most_landed[usize::from(follower.path.reading.is_above)];
        let is_further = on_this_side.as_ref().is_none_or(|(known, _)| known.state.lambda < drive * drive);
        if model.has_adhesion() && follower.path.reading.touch != Touch::Nothing && is_further {
            *on_this_side = Some((follower.path.station(), follower.path.model().clone()));
        }
    }
    for (station, model) in most_landed.into_iter().flatten() {
        let margin = stiction::margin(&mut follower.path, &station, &model, progress)?;
        ramp.stiction_margin = Some(ramp.stiction_margin.map_or(margin, |other| other.min(margin)));
    }
    let restore =
        |event: &Event| Event { drive: event.drive / area, point: frame.restore(event.point).into(), ..*event };
    ramp.events = follower.events.iter().map(restore).collect();
    ramp.curve = follower.curve.iter().map(|point| point.restored(area)).collect();
    Ok(Ramp { work: progress.work, curve_error: follower.curve_error, ..ramp })
}
