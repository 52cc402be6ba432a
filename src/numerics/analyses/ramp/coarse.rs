//! The coarse plate that finds a ramp's path.

use super::first_pull_in::FirstPullIn;
use super::follower::Follower;
use super::front::grade_towards_stops;
use super::meshed::Meshed;
use super::path::Path;
use super::progress::Progress;
use crate::adapt::{Goal, LEVELS, MeshPlan};
use crate::model::{Ceiling, Model, widest_layer};
use crate::run::{Settings, SolveError};
use crate::solve::{Pace, WholePlate};
use crate::system::Landing;
use crate::terms::Touch;

/// That of the coarse plate's stiffness.
const COARSE_ERROR: f64 = 5e-3;
/// Softer springs let the edge of contact move in fewer steps. These take 0.4% from a voltage of release.
pub const COARSE_LANDING: Landing = Landing { hardness: 10.0, most_updates: 0, reach: 0.0, cohesion: 1.0 };
/// The gap over which the coarse plate's load is spread, on a dielectric that is thinner.
const COARSE_REACH: f64 = 0.1;
pub const COARSE_PACE: Pace =
    Pace { stride: 0.15, resolution: 0.01, least_room: 0.0, precision: 0.01, most_corrections: 40 };

/// Zero if the load need not be spread. A plate on its stops must not feel that.
fn coarse_reach(model: &Model) -> f64 {
    let reach = model
        .stops
        .iter()
        .filter(|stop| !stop.is_above)
        .map(|stop| (1.0 + stop.level) / 2.0)
        .fold(COARSE_REACH, f64::min);
    let is_sharp = |ceiling: Ceiling| ceiling.at_contact == 0.0 || ceiling.flat < 2.0 * reach;
    let may_spread = !model.electrodes.iter().filter_map(|electrode| electrode.above).any(is_sharp);
    if may_spread && model.floor > 0.0 && reach > 2.0 * model.floor { reach } else { 0.0 }
}

/// The coarse plate before any voltage; or what it then lies on, if that is its `last_touch`.
pub fn start<'a>(
    model: &'a Model,
    last_touch: Touch,
    allowed: f64,
    settings: &Settings,
    progress: &mut Progress,
) -> Result<Result<Follower<'a>, Touch>, SolveError> {
    let mut plan = MeshPlan::new(model, widest_layer(&model.plate), settings.max_triangles, 1)?;
    grade_towards_stops(&mut plan, model);
    let mut system = plan.discretise(&LEVELS[1], Goal::steady(COARSE_ERROR), &mut |_| progress.poll())?;
    plan.require_stable(&mut system)?;
    let plate = WholePlate::new(system, Landing { reach: coarse_reach(model), ..COARSE_LANDING });
    let meshed = Meshed { plan: plan.clone(), plate, pace: COARSE_PACE, last_touch };
    let follower = |path: Path<'a>| Follower {
        curve: vec![path.reading.on_curve],
        path,
        allowed,
        reach: coarse_reach(model),
        first_pull_in: FirstPullIn::new(settings, allowed),
        drive: 0.0,
        events: Vec::new(),
        limit_points: Vec::new(),
        curve_error: COARSE_ERROR,
        first_of_leg: 1,
    };
    let at_rest = Path::at_rest(meshed, Some(plan), progress)?;
    Ok(at_rest.map(follower).map_err(|(meshed, _)| meshed.plate.system.contact().lowest_touch()))
}
