//! A whole ramp, on finer and finer meshes until two in a row agree.

use super::energy::Energy;
use super::path::{Event, EventKind, Path, Route, follow};
use super::refinement::Shortfall;
use super::state::{CurvePoint, Reactions, State, Touch};
use crate::numerics::accuracy::{MeshPlan, Simplified};
use crate::numerics::fem::Space;
use crate::numerics::geometry::Plate;
use crate::numerics::model::{model_warnings, widest_layer};
use crate::numerics::run::{Field, Monitor, Settings, SolveError, Warning, Work};
use crate::numerics::steady::with_working_tension;

/// A ramp's relative errors may be this many tolerances.
const TOLERANCES: f64 = 100.0;
/// No error above this is aimed at, since a coarser mesh can land in another way altogether.
const LOOSEST: f64 = 0.02;
/// For errors below this, degree five is cheaper than three.
const FINEST_CUBIC: f64 = 5e-4;
/// In the energy: the error that the second mesh aims at, over that allowed, and each further one over the last.
const FIRST_AIM: f64 = 1.0;
const AIM_RATIO: f64 = 0.3;
/// Of the error allowed, for the bisection that locates an event.
const RESOLUTION: f64 = 0.2;
/// The lesser jumps are not refined for until they are off by this many times the error allowed.
const JUMP_LENIENCE: f64 = 5.0;
/// Where each mesh's share of the progress bar starts.
const PROGRESS: [f64; 8] = [0.0, 0.05, 0.25, 0.6, 0.85, 0.93, 0.97, 1.0];

/// In the user's units of length, as are the drives.
pub struct Ramp {
    /// One for each value that was reached.
    pub states: Vec<RampState>,
    pub events: Vec<RampEvent>,
    pub curve: Vec<CurvePoint>,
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

pub struct RampEvent {
    pub kind: EventKind,
    pub drive: f64,
    /// Relative.
    pub error: f64,
    /// Where the plate was deepest just before.
    pub point: [f64; 2],
    pub after: Touch,
}

pub fn ramp(plate: &Plate, route: &Route, settings: &Settings, monitor: Monitor) -> Result<Ramp, SolveError> {
    let allowed = (TOLERANCES * settings.tolerance).min(LOOSEST);
    let simplified = Simplified::of(plate, allowed / 4.0, settings.max_triangles);
    let area = plate.frame().scale.powi(2);
    let route = Route { drives: route.drives.iter().map(|drive| drive * area).collect(), ..*route };
    let mut ramp = with_working_tension(&simplified.plate, settings.max_triangles, |plate| {
        converge(plate, &route, allowed, settings.max_triangles, monitor)
    })?;
    ramp.errors().for_each(|error| *error = error.hypot(simplified.error));
    ramp.warnings.extend(model_warnings(plate).into_iter().chain(simplified.warning));
    let error = ramp.errors().fold(0.0, |most, error| error.max(most));
    if error > TOLERANCES * settings.tolerance {
        let message = format!(
            "the finest solve that the limits allow has a relative error of up to {error:.1e}; each state and event has \
             its own. A value that is listed close to a jump may lie on either side of it"
        );
        ramp.warnings.push(Warning { code: "tolerance_not_met", message });
    }
    Ok(ramp)
}

fn converge(plate: &Plate, route: &Route, allowed: f64, most: usize, monitor: Monitor) -> Result<Ramp, SolveError> {
    let mut plan = MeshPlan::new(plate, widest_layer(plate), most, 1)?;
    if plate.tension() > 0.0 {
        plan.require_stable(3)?;
    }
    let greatest_lambda = route.drives.iter().fold(0.0, |most, drive| (drive * drive).max(most));
    let (mut space, mut work) = (plan.first_space(3)?, Work::default());
    let (mut best, mut best_error): (Option<Ramp>, f64) = (None, f64::INFINITY);
    for (round, progress) in PROGRESS.windows(2).enumerate() {
        let mut energy = Energy::new(plate, &space, greatest_lambda);
        let resolution = RESOLUTION * if round == 0 { LOOSEST } else { allowed };
        let path = follow(&mut energy, route, resolution, &mut |done| {
            monitor(progress[0] + done * (progress[1] - progress[0]))
        })?;
        work.steps += energy.work.steps;
        work.factorisations += energy.work.factorisations;
        let mut ramp = describe(plate, &energy, &path, space.work(work));
        best.iter().for_each(|coarse| ramp.compare(coarse, plate, resolution, allowed));
        let error = ramp.errors().fold(0.0, |most, error| error.max(most));
        let states = path.listed.iter().zip(&ramp.states).map(|(state, found)| (state, found.error));
        let events = path.events.iter().zip(&ramp.events).map(|(event, found)| {
            (&event.before, if event.kind == EventKind::Jump { found.error / JUMP_LENIENCE } else { found.error })
        });
        let judged: Vec<&State> =
            states.chain(events).filter(|(_, error)| *error > allowed).map(|(state, _)| state).collect();
        let has_stalled = round > 3 && error > best_error;
        (best, best_error) = (Some(ramp), error);
        if (round > 0 && error <= allowed) || has_stalled {
            break;
        }
        let aim = FIRST_AIM * allowed * AIM_RATIO.powi(round as i32);
        let shortfall =
            Shortfall::of(plate, &mut energy, judged.into_iter(), aim * plate.physics.floor.max(0.05).sqrt());
        plan.judge(&space, &shortfall.top_degree, 1.0);
        // Two meshes that are nearly the same would agree, however wrong.
        let aim = aim.min(AIM_RATIO * plan.indicated_error().unwrap_or(f64::INFINITY));
        space = match plan.refined_space(if allowed < FINEST_CUBIC { 5 } else { 3 }, aim, &shortfall.halvings) {
            Err(SolveError::TooManyTriangles { .. }) if round > 0 => break,
            finer => finer?,
        };
    }
    Ok(best.expect("there is a first mesh"))
}

fn describe(plate: &Plate, energy: &Energy, path: &Path, work: Work) -> Ramp {
    let (frame, area) = (plate.frame(), plate.frame().scale.powi(2));
    let restore = |&CurvePoint { drive, u, capacitance }: &CurvePoint| CurvePoint {
        drive: drive / area,
        u,
        capacitance: capacitance * area,
    };
    let state = |state: &State| {
        let reactions = Reactions::of(energy, &state.x, plate.physics.stops.len());
        RampState {
            on_curve: restore(&state.on_curve),
            touch: state.touch,
            point: frame.restore(state.deepest),
            contact_area: reactions.area * area,
            contact_force: reactions.total / area,
            stop_forces: reactions.on_stops.iter().map(|force| force / area).collect(),
            error: 1.0,
            field: field(plate, energy.space, &state.x, &reactions.touches),
        }
    };
    let event = |event: &Event| RampEvent {
        kind: event.kind,
        drive: event.drive / area,
        error: 1.0,
        point: frame.restore(event.before.deepest),
        after: event.after,
    };
    Ramp {
        states: path.listed.iter().map(state).collect(),
        events: path.events.iter().map(event).collect(),
        curve: path.curve.iter().map(restore).collect(),
        first_touch: path.first_touch,
        warnings: Vec::new(),
        work,
    }
}

/// The little that nodes have sunk into the substrate is the mesh's error, and is left out.
fn field(plate: &Plate, space: &Space, x: &[f64], touches: &[bool]) -> Field {
    let u: Vec<f64> = x[..space.node_count()].iter().map(|u| u.max(plate.physics.floor - 1.0)).collect();
    let contact = touches.iter().map(|&touches| f64::from(touches)).collect();
    Field { arrays: vec![("contact".into(), contact)], ..space.field(plate.frame(), &u, 0.0) }
}

impl Ramp {
    fn errors(&mut self) -> impl Iterator<Item = &mut f64> {
        let events = self.events.iter_mut().filter(|event| event.kind != EventKind::Jump).map(|event| &mut event.error);
        self.states.iter_mut().map(|state| &mut state.error).chain(events)
    }

    /// Each mesh is taken to have a third of the error of the one before, so half their difference. What had an
    /// `allowed` error there was not refined for, and keeps that.
    fn compare(&mut self, coarse: &Self, plate: &Plate, resolution: f64, allowed: f64) {
        let least = |error: f64| if error <= allowed { error } else { 0.0 };
        let area = plate.area() * plate.frame().scale.powi(2);
        for (fine, coarse) in self.states.iter_mut().zip(&coarse.states) {
            // A force that is about to vanish is judged against the load on the flat plate.
            let force = fine.contact_force.max(area * fine.on_curve.drive.powi(2)).max(f64::MIN_POSITIVE);
            let differences = [
                coarse.on_curve.capacitance / fine.on_curve.capacitance - 1.0,
                (coarse.on_curve.u - fine.on_curve.u) / (1.0 - plate.physics.floor),
                (coarse.contact_force - fine.contact_force) / force,
            ];
            fine.error = differences.into_iter().fold(resolution, |most, each| each.abs().max(most)) / 2.0;
            fine.error = fine.error.max(least(coarse.error));
        }
        for fine in &mut self.events {
            let alike = coarse.events.iter().filter(|event| event.kind == fine.kind);
            let difference = |event: &RampEvent| (event.drive / fine.drive - 1.0).abs();
            let Some(coarse) = alike.min_by(|a, b| difference(a).total_cmp(&difference(b))) else { continue };
            fine.error = (difference(coarse).hypot(resolution) / 2.0).max(least(coarse.error));
        }
    }
}
