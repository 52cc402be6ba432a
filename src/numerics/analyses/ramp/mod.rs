//! Steady states in contact with the substrate and with stops, as the voltage moves slowly.
//!
//! Each state is a local minimum of the plate's energy, and where its branch ends, the next is the one that lies
//! downhill. A coarse plate finds the path. Only the listed states and the events are then solved on finer meshes.

mod follower;
mod front;
mod path;
mod progress;
mod refinement;
mod state;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use super::pull_in::{TOLERANCES as PULL_IN_TOLERANCES, pull_in};
use super::rough::with_working_tension;
use crate::adapt::{Goal, LEVELS, MeshPlan, Simplified};
use crate::linear::dense::max_norm;
use crate::model::{Model, model_warnings, widest_layer};
use crate::run::{Field, Monitor, Settings, SolveError, Warning, Work};
use crate::solve::{Pace, WholePlate};
use crate::system::Landing;
use follower::Follower;
pub use follower::{Event, EventKind};
use front::grade_towards_stops;
pub(super) use path::{Meshed, Path};
pub(super) use progress::Progress;
use refinement::{Refined, Refiner};
pub use state::{CurvePoint, Touch};

/// A ramp's relative errors may be this many tolerances.
const TOLERANCES: f64 = 100.0;
/// No error above this is aimed at, since a coarser mesh can land in another way altogether.
const LOOSEST: f64 = 0.02;
/// That of the coarse plate's stiffness.
const COARSE_ERROR: f64 = 5e-3;
/// Softer springs let the edge of contact move in fewer steps. These take 0.4% from a voltage of release.
pub(super) const COARSE_LANDING: Landing = Landing { hardness: 10.0, most_updates: 0, reach: 0.0 };
/// The gap over which the coarse plate's load is spread, on a dielectric that is thinner.
const COARSE_REACH: f64 = 0.1;
pub(super) const COARSE_PACE: Pace =
    Pace { stride: 0.15, resolution: 0.01, least_room: 0.0, precision: 0.01, most_corrections: 40 };

/// The root of λ, with the voltage's sign, at each value that is listed.
#[derive(Debug, Clone)]
pub struct Route {
    pub drives: Vec<f64>,
    pub ends_on_substrate: bool,
}

/// In the user's units of length, as are the drives.
pub struct Ramp {
    /// One for each value that was reached.
    pub states: Vec<RampState>,
    pub events: Vec<Event>,
    /// Between those it is the coarse plate's, whose capacitance has about this relative error.
    pub curve: Vec<CurvePoint>,
    pub curve_error: f64,
    pub first_touch: Touch,
    pub warnings: Vec<Warning>,
    pub work: Work,
}

pub struct RampState {
    pub on_curve: CurvePoint,
    pub touch: Touch,
    pub point: [f64; 2],
    pub contact_area: f64,
    /// In units of the rigidity times the gap, over the square of the unit of length.
    pub contact_force: f64,
    pub stop_forces: Vec<f64>,
    /// Relative: the largest of those in the capacitance, in the force, and in the depth over the air gap.
    pub error: f64,
    /// With the array `contact`, which is 1 at the nodes that touch.
    pub field: Field,
}

pub fn ramp(model: &Model, route: &Route, settings: &Settings, monitor: Monitor) -> Result<Ramp, SolveError> {
    let allowed = (TOLERANCES * settings.tolerance).min(LOOSEST);
    let simplified = Simplified::of(model, allowed / 4.0, settings.max_triangles);
    let mut ramp = with_working_tension(&simplified.model, settings.max_triangles, |model| {
        follow(model, route, allowed, settings, &mut Progress::new(monitor))
    })?;
    let of_events = ramp.events.iter_mut().map(|event| (event.kind != EventKind::Jump, &mut event.error));
    let mut worst = 0.0f64;
    for (is_held, error) in ramp.states.iter_mut().map(|state| (true, &mut state.error)).chain(of_events) {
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

/// Zero if the load need not be spread. A plate on its stops must not feel that.
fn coarse_reach(model: &Model) -> f64 {
    let reach = model.stops.iter().map(|stop| (1.0 + stop.level) / 2.0).fold(COARSE_REACH, f64::min);
    if model.floor > 0.0 && reach > 2.0 * model.floor { reach } else { 0.0 }
}

fn follow(
    model: &Model,
    route: &Route,
    allowed: f64,
    settings: &Settings,
    progress: &mut Progress,
) -> Result<Ramp, SolveError> {
    let (frame, area) = (model.plate.frame(), model.plate.frame().scale.powi(2));
    let mut plan = MeshPlan::new(model, widest_layer(&model.plate), settings.max_triangles, 1)?;
    let goal = Goal::steady(COARSE_ERROR);
    grade_towards_stops(&mut plan, model);
    let mut system = plan.discretise(&LEVELS[1], goal, &mut |_| progress.poll())?;
    plan.require_stable(&mut system)?;
    let last_touch = if route.ends_on_substrate { Touch::Substrate } else { Touch::BareElectrode };
    let meshed = Meshed {
        plan: plan.clone(),
        plate: WholePlate::new(system, Landing { reach: coarse_reach(model), ..COARSE_LANDING }),
        pace: COARSE_PACE,
        last_touch,
    };
    let mut ramp = Ramp {
        states: Vec::new(),
        events: Vec::new(),
        curve: Vec::new(),
        curve_error: 0.0,
        first_touch: last_touch,
        warnings: Vec::new(),
        work: Work::default(),
    };
    let path = match Path::at_rest(meshed, Some(plan), progress)? {
        Ok(path) => path,
        Err((meshed, _)) => {
            return Ok(Ramp { first_touch: Touch::in_last_state(&meshed.plate), work: progress.work, ..ramp });
        }
    };
    ramp.first_touch = path.reading.touch;

    let first_pull_in = |progress: &mut Progress| {
        let settings = Settings { tolerance: allowed / PULL_IN_TOLERANCES / 2.0, ..settings.clone() };
        let at_rest = Model { borrowed_tension: 0.0, motion: Default::default(), ..model.clone() };
        match pull_in(&at_rest, &settings, &mut |_| progress.poll()) {
            Err(SolveError::Cancelled) => Err(SolveError::Cancelled),
            found => Ok(found.ok().filter(|found| found.branch.iter().all(|state| state.u > -1.0)).map(|found| {
                progress.work.factorisations += found.work.factorisations;
                let lambda = found.branch[found.branch.len() - 1].lambda;
                [lambda * area * area, found.epsilon_error * lambda.sqrt()]
            })),
        }
    };
    let (events, curve) = (Vec::new(), vec![path.reading.on_curve]);
    let mut follower = Follower {
        path,
        allowed,
        reach: coarse_reach(model),
        first_pull_in: (&first_pull_in, OnceCell::new()),
        drive: 0.0,
        events,
        curve,
        curve_error: COARSE_ERROR,
        first_of_leg: 1,
    };
    let drives: Vec<f64> = route.drives.iter().map(|drive| drive * area).collect();
    let greatest = max_norm(&drives).max(f64::MIN_POSITIVE);
    let whole_way = (0..drives.len())
        .map(|i| (drives[i] - if i > 0 { drives[i - 1] } else { 0.0 }).abs() + greatest / 4.0)
        .sum::<f64>();
    let mut done = 0.0;
    for &drive in &drives {
        let shares = [done, done + (drive - follower.drive).abs() / whole_way];
        done = shares[1] + greatest / 4.0 / whole_way;
        if drive * follower.drive < 0.0
            && follower.move_to(0.0, [shares[0], shares[0].midpoint(shares[1])], greatest, progress)?.is_none()
        {
            break;
        }
        let Some(coarse) = follower.move_to(drive, shares, greatest, progress)? else { break };
        progress.begin([shares[1], done]);
        let Refined { evaluated, error } =
            Refiner { guide: &follower.path, allowed }.state(coarse, drive * drive, progress)?;
        let reading = &evaluated.station.reading;
        let on_curve = CurvePoint { drive, ..reading.on_curve };
        let plotted = follower.path.state().capacitance / on_curve.capacitance;
        follower.curve_error = follower.curve_error.max((plotted - 1.0).abs());
        follower.curve.pop_if(|last| last.drive == drive);
        follower.curve.push(on_curve);
        ramp.states.push(RampState {
            on_curve: on_curve.restored(area),
            touch: reading.touch,
            point: frame.restore(reading.deepest),
            contact_area: evaluated.contact_area * area,
            contact_force: reading.contact_force() / area,
            stop_forces: reading.stop_forces.iter().map(|force| force / area).collect(),
            error: error.unwrap_or(1.0),
            field: evaluated.field(model),
        });
    }
    let restore =
        |event: &Event| Event { drive: event.drive / area, point: frame.restore(event.point).into(), ..*event };
    ramp.events = follower.events.iter().map(restore).collect();
    ramp.curve = follower.curve.iter().map(|point| point.restored(area)).collect();
    Ok(Ramp { work: progress.work, curve_error: follower.curve_error, ..ramp })
}
