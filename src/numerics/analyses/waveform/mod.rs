//! The plate in time under any drive, through landing, bounce and release, on finer meshes with shorter steps until
//! two marches agree.

mod log;
mod march;
mod signal;
#[cfg(test)]
mod tests;

use super::ramp::{
    COARSE_PACE, ContactState, CurvePoint, EventKind, Fall, Front, Meshed, Progress, Touch, grade_towards_stops,
    ramped_through,
};
use super::rough::{RoughPlate, with_working_tension};
use super::stress::PeakStress;
use crate::adapt::{Goal, LEVELS, MeshPlan, Simplified};
use crate::linear::dense::{distance, max_norm};
use crate::model::{Model, Motion, model_warnings, widest_layer};
use crate::run::{Monitor, Settings, SolveError, Warning, Work};
use crate::solve::{Direction, LoadLine, Pace, WholePlate};
use crate::system::{Landing, STATIC_SHIFT, System};
use log::Log;
pub use log::TimedEvent;
use march::{Fineness, March};
pub use signal::Signal;

/// The relative errors may be this many tolerances; and so many times more with contact, whose impacts are of first order.
const TOLERANCES: f64 = 100.0;
const WITH_CONTACT: f64 = 10.0;
/// Of the tolerance. Looser steps would damp a bounce away.
const LOOSEST: f64 = 1e-4;
/// Of the error allowed: that of the first mesh's stiffness, and that of each step in u. Each further march has this
/// share of both.
const FIRST_MESH_ERROR: f64 = 15.0;
const FIRST_STEP_ERROR: f64 = 1.5;
const FINER: f64 = 0.2;
/// Where each march's share of the progress bar ends. There are no more marches than these.
const PROGRESS: [f64; 5] = [0.4, 0.7, 0.9, 0.97, 1.0];
/// In unknowns times the mean of steps and factorisations, about a few seconds. A march in contact that took more is not followed by a finer one.
const AFFORDABLE: usize = 500_000;
/// A march that took less, or met nothing, is held to the closer error. Nor is it the second, which may agree by chance.
const CHEAP: usize = 400_000;
/// Impacts ring in ever higher modes. After none, one and more, a march may be off by so many times its difference
/// from the last.
const AFTER_IMPACTS: [f64; 3] = [1.0, 2.0, 4.0];
const LANDING: Landing = Landing { hardness: 30.0, most_updates: 0, reach: 0.0, cohesion: 1.0 };
/// In gaps. A smaller motion is held to an error in proportion to it, down to one that the state at rest has.
const SMALL_MOTION: f64 = 0.05;
const LEAST_MOTION: f64 = 1e-5;
/// Of the first period.
const FIRST_STEP: f64 = 1e-3;

/// In the user's units of length, and in seconds.
pub struct Waveform {
    /// One for each listed time that was reached, in rising order, after that time.
    pub states: Vec<(f64, ContactState)>,
    pub events: Vec<TimedEvent>,
    pub curve: Vec<(f64, CurvePoint)>,
    /// Of the coarser march, by which to judge what is read off the curve.
    pub coarser_curve: Vec<(f64, CurvePoint)>,
    pub has_lain_on_substrate: bool,
    /// The greatest at the end of any step: the stress after its time, and the field as a drive for each gap.
    pub peak_stress: (f64, PeakStress),
    pub peak_field: f64,
    pub warnings: Vec<Warning>,
    pub work: Work,
}

/// The plate has a mass or a damping. `loss` is one over the quality factor of the losses that are not modelled.
pub fn waveform(
    model: &Model,
    signal: &Signal,
    loss: f64,
    settings: &Settings,
    monitor: Monitor,
) -> Result<Waveform, SolveError> {
    let settings = &Settings { tolerance: settings.tolerance.min(LOOSEST), ..settings.clone() };
    let (frame, allowed) = (model.plate.frame(), TOLERANCES * settings.tolerance);
    let (simplified, area) = (Simplified::of(model, allowed / 4.0, settings.max_triangles), frame.scale.powi(2));
    let scale = if signal.is_mechanical { area * area } else { area };
    let signal = &Signal {
        points: signal.points.iter().map(|[time, value]| [*time, value * scale]).collect(),
        ..signal.clone()
    };
    let mut work = Work::default();
    let ([coarse, mut fine], error) = with_working_tension(&simplified.model, settings.max_triangles, |model| {
        converged(model, signal, loss, settings, &mut work, monitor)
    })?;
    fine.states.iter_mut().for_each(|(_, state)| state.error = state.error.hypot(simplified.error));
    let mut warnings = model_warnings(&model.plate);
    warnings.extend(simplified.warning);
    if error > allowed * if fine.has_contact() { WITH_CONTACT } else { 1.0 } {
        let message = format!(
            "the finest solve that is worth its cost has a relative error of up to {error:.1e}; each state and event has \
             its own. Long ringing, and bounce after bounce, magnify the least error"
        );
        warnings.push(Warning::new("tolerance_not_met", message).of_size(error));
    }
    warnings.extend(landings_differ(&coarse, &fine));
    let restored = |log: &Log| log.curve.iter().map(|(time, point)| (*time, point.restored(area))).collect();
    let events =
        fine.events.iter().map(|event| TimedEvent { point: frame.restore(event.point).into(), ..*event }).collect();
    Ok(Waveform {
        events,
        curve: restored(&fine),
        coarser_curve: restored(&coarse),
        has_lain_on_substrate: fine.has_lain_on_substrate,
        peak_stress: (fine.peak_stress.0, fine.peak_stress.1.judged_by(&coarse.peak_stress.1)),
        peak_field: fine.peak_field / area,
        states: fine.states,
        warnings,
        work,
    })
}

fn landings_differ(coarse: &Log, fine: &Log) -> Option<Warning> {
    let [coarse, fine] = [coarse, fine].map(|log| log.events.iter().filter(|event| event.speed.is_some()).count());
    let message = format!(
        "the plate lands {fine} times, but {coarse} times in a rougher solve: the smallest bounces are not resolved"
    );
    (coarse != fine).then(|| Warning::new("bounces_uncertain", message))
}

/// The last two marches, and the error of the finer.
fn converged(
    model: &Model,
    signal: &Signal,
    loss: f64,
    settings: &Settings,
    work: &mut Work,
    monitor: Monitor,
) -> Result<([Log; 2], f64), SolveError> {
    let (allowed, first_drive) = (TOLERANCES * settings.tolerance, signal.drive_of(signal.points[0][1]));
    let rough = RoughPlate::new(model, settings.max_triangles)?;
    // Without a mass, steps find their own length from a short first one.
    let rate = if model.motion.mass > 0.0 { rough.angular_frequency() } else { 1.0 / (FIRST_STEP * signal.duration) };
    let motion = Motion { damping: model.motion.damping + loss * model.motion.mass * rate, ..model.motion };
    let loads = |value: f64| match signal.is_mechanical {
        true => vec![value],
        false => model.electrodes.iter().map(|electrode| electrode.voltage(value).powi(2)).collect(),
    };
    let change = max_norm(signal.points.iter().map(|[_, value]| distance(&loads(*value), &loads(signal.points[0][1]))));
    let smallness = (change * rough.compliance).clamp(LEAST_MOTION, SMALL_MOTION) / SMALL_MOTION;
    let first_step = FIRST_STEP * signal.duration.min(std::f64::consts::TAU / rate);

    let shorted =
        SolveError::WaveformLost { seconds: 0.0, reason: "at its first voltage the plate lies on a bare electrode" };
    let start = match first_drive != 0.0 || model.may_rest_bent() {
        true => Some(
            ramped_through(model, &[first_drive], settings, &mut Progress::new(&mut |_| monitor(0.0)))?
                .ok_or(shorted.clone())?
                .1
                .station,
        ),
        false => None,
    };
    let mut base = MeshPlan::new(model, widest_layer(&model.plate), settings.max_triangles, 1)?;
    grade_towards_stops(&mut base, model);
    // With what it cost. Pass -1 is the roughest.
    let mut march = |pass: i32, [from, to]: [f64; 2]| {
        let (share, level, before) = (FINER.powi(pass), pass.max(0), work.steps + work.factorisations);
        let monitor = &mut |done: f64| monitor(from + done * (to - from));
        let goal = Goal { shift: STATIC_SHIFT, error: FIRST_MESH_ERROR * allowed * FINER.powi(level), moves: true };
        let mut system = base.discretise(&LEVELS[level as usize], goal, &mut |_| monitor(0.0))?;
        base.require_stable(&mut system)?;
        let (mut plan, landing) = (base.clone(), Landing { cohesion: 0.5f64.powi(level - 1).min(1.0), ..LANDING });
        let step = FIRST_STEP_ERROR * allowed * share * smallness * (1.0 - model.floor);
        let front = if pass < 0 { 2.0 } else { 1.0 };
        // Steps after an impact are of first order, so their error falls with the root of what each may make.
        let fineness = Fineness { step, at_impact: step * FINER.powi(level - 1).min(1.0), front, first_step };
        let (lambda, mut x) = (system.drive_at(first_drive), vec![0.0; system.size()]);
        if let Some(start) = &start {
            plan = Front::under(&system.model, &start.space, &start.state.x, lambda, landing)
                .travelling(front)
                .plan(&base);
            let space = plan.mesh.space(system.space.degree())?;
            let u = space.interpolate_from(&start.space, &[&start.state.x]).remove(0);
            let mut plate = WholePlate::new(System::new(&system.model, space), landing);
            let (guess, pace) = (plate.completed(&u), Pace { precision: step, ..COARSE_PACE });
            let mut meshed = Meshed { plan: plan.clone(), plate, pace, last_touch: Touch::BareElectrode };
            let mut at_start = |_| monitor(0.0);
            let (load, progress) = (LoadLine::fixed(lambda), &mut Progress::new(&mut at_start));
            let Fall::Settled(state) = meshed.fall(guess, load, Direction::Up, f64::INFINITY, progress)? else {
                return Err(shorted.clone());
            };
            (system, x) = (meshed.plate.system, state.x);
        } else {
            system.add_contact(landing);
        }
        let log = March::new(signal, [base.clone(), plan], landing, system, x, motion, fineness).run(work, monitor)?;
        let cost = if log.has_contact() { (work.steps + work.factorisations - before) * work.unknowns / 2 } else { 0 };
        Ok((log, cost))
    };

    let (mut coarse, cost) = march(0, [0.0, PROGRESS[0]])?;
    if cost > AFFORDABLE {
        let (rougher, _) = march(-1, [PROGRESS[0], 1.0])?;
        let error = estimate_errors(&rougher, &mut coarse, model);
        return Ok(([rougher, coarse], error));
    }
    for pass in 1.. {
        let (mut fine, cost) = march(pass as i32, [PROGRESS[pass - 1], PROGRESS[pass]])?;
        let error = estimate_errors(&coarse, &mut fine, model);
        let has_settled = if cost > CHEAP { error <= WITH_CONTACT * allowed } else { error <= allowed && pass > 1 };
        if has_settled || cost > AFFORDABLE || pass + 1 == PROGRESS.len() {
            return Ok(([coarse, fine], error));
        }
        coarse = fine;
    }
    unreachable!("the last march returns")
}

/// Gives each state and event of the `fine` march its own, and returns the greatest that counts: of the states, of the
/// last capacitance, and of the first landing.
fn estimate_errors(coarse: &Log, fine: &mut Log, model: &Model) -> f64 {
    let difference = |coarse: &CurvePoint, fine: &CurvePoint| {
        max_norm([coarse.capacitance / fine.capacitance - 1.0, (coarse.u - fine.u) / (1.0 - model.floor)])
    };
    let impacts: Vec<f64> = fine.events.iter().filter(|event| event.speed.is_some()).map(|own| own.seconds).collect();
    for (index, (time, state)) in fine.states.iter_mut().enumerate() {
        let times = AFTER_IMPACTS[impacts.iter().take(2).filter(|impact| *impact < time).count()];
        let other = coarse.states.get(index);
        state.error = other.map_or(1.0, |(_, other)| times * difference(&other.on_curve, &state.on_curve));
        state.peak_stress = state.peak_stress.judged_by(&other.map(|(_, other)| other.peak_stress).unwrap_or_default());
    }
    for event in &mut fine.events {
        let alike = coarse.events.iter().filter(|other| other.kind == event.kind);
        let difference = alike.map(|other| (other.seconds - event.seconds).abs()).reduce(f64::min);
        event.error = difference.zip(event.error).map(|(difference, within_step)| difference.max(within_step));
    }
    let first_landing = |log: &Log| log.events.iter().copied().find(|event| event.kind == EventKind::PullIn);
    let of_landing = match (first_landing(coarse), first_landing(fine)) {
        (Some(coarse), Some(fine)) => (coarse.seconds / fine.seconds - 1.0).abs(),
        (coarse, fine) => f64::from(coarse.is_some() != fine.is_some()),
    };
    let at_end = coarse.curve.last().zip(fine.curve.last()).filter(|_| !fine.has_shorted());
    let of_end = at_end.map_or(0.0, |((_, coarse), (_, fine))| difference(coarse, fine));
    fine.states.iter().map(|(_, state)| state.error).fold(of_landing.max(of_end), f64::max)
}
