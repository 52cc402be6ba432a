//! One march through a waveform. Each step's own error sets the next one's length, and the mesh follows the edge of
//! contact.

use super::log::Log;
use super::signal::Signal;
use crate::adapt::MeshPlan;
use crate::analyses::ramp::{ContactState, CurvePoint, Details, Front, Reading, Touch};
use crate::fem::{Function, Sampler, Space, under_lowest_node};
use crate::linear::dense::{least, max_norm};
use crate::model::Motion;
use crate::run::{Monitor, SolveError, Work, report};
use crate::solve::{Dynamics, MovingState, Span, Step};
use crate::system::{Landing, System};

/// In air gaps. Nearer than this to an obstacle, the plate steps as one in contact does.
const NEAR: f64 = 0.02;
/// The share of a clearance that a step in free flight may close.
const MOST_CLOSED: f64 = 0.7;
/// A point that lands with this share of the plate's greatest speed makes an impact. Slower ones only widen a contact.
const IMPACT: f64 = 0.2;
/// Of the gap that the field sees, the most that u may be off at a node.
const SHAPE_ERROR: f64 = 0.02;
/// Of the drive's time scale, the longest step in which the plate may lift off. Its error says nothing of when it does.
const LIFT_SHARE: f64 = 0.01;
/// A length that should change by no more than this stays, and so can its factor.
const STEADY: std::ops::Range<f64> = 0.9..1.3;
/// Backward differences are stable if each step is at most about this many times the last.
const MOST_GROWTH: f64 = 2.0;
/// A mesh is made anew once it has this many times the triangles that it needs.
const WASTEFUL: f64 = 2.0;
/// Of the gap at a node, the most that u may move on that mesh.
const LOST_IN_COARSENING: f64 = 2e-3;
/// Steps between looks at whether it has.
const WASTE_INTERVAL: usize = 20;
/// The film's pressure is counted from the ambient one, as a share of it.
const VACUUM: f64 = -1.0;
const MAX_STEPS: usize = 200_000;
const MAX_RETRIES: i32 = 18;

#[derive(Clone, Copy)]
pub struct Fineness {
    /// The error in u of each step, and of one that follows an impact.
    pub step: f64,
    pub at_impact: f64,
    /// Of the elements along the edge of contact, over their usual length.
    pub front: f64,
    pub first_step: f64,
}

pub struct March<'a> {
    pub signal: &'a Signal,
    /// Without any contact, and as it is.
    pub base: MeshPlan<'a>,
    pub plan: MeshPlan<'a>,
    pub landing: Landing,
    pub system: System,
    pub dynamics: Dynamics,
    pub state: MovingState,
    pub fineness: Fineness,
    pub next_step: f64,
    pub time: f64,
    /// The last step, if the next may build on it.
    pub before: Option<Step>,
    /// Whether that had an impact, and whether the mesh has been changed since.
    pub was_impact: bool,
    pub is_remeshed: bool,
}

impl<'a> March<'a> {
    /// The `system` must have contact, and be at rest in `x`.
    pub fn new(
        signal: &'a Signal,
        [base, plan]: [MeshPlan<'a>; 2],
        landing: Landing,
        system: System,
        x: Vec<f64>,
        motion: Motion,
        fineness: Fineness,
    ) -> Self {
        let pressure = vec![0.0; motion.gas.map_or(0, |_| system.space.node_count())];
        Self {
            signal,
            base,
            plan,
            landing,
            dynamics: Dynamics::new(&system, motion),
            system,
            state: MovingState { velocity: vec![0.0; x.len()], x, pressure },
            fineness,
            next_step: fineness.first_step,
            time: 0.0,
            before: None,
            was_impact: false,
            is_remeshed: true,
        }
    }

    pub fn run(mut self, work: &mut Work, monitor: Monitor) -> Result<Log, SolveError> {
        let mut log = Log::default();
        self.system.evaluate(&self.state.x);
        self.record(&mut log, None);
        for count in 0.. {
            if self.time >= self.signal.duration || log.has_shorted() {
                break;
            }
            report(monitor, self.time / self.signal.duration)?;
            if count == MAX_STEPS {
                return Err(self.lost("it takes too many steps: shorten it, or give the plate more damping"));
            }
            self.follow_front(count % WASTE_INTERVAL == 0, work)?;
            let (step, end) = self.step(work)?;
            (self.time, self.state) = (end, step.end.clone());
            self.record(&mut log, Some(&step));
            self.system.contact_mut().update_adhesion();
            let [reached, left] = self.signal.drives_around(end);
            self.before = (!self.was_impact && reached == left).then_some(step);
        }
        self.count(work);
        Ok(log)
    }

    fn count(&mut self, work: &mut Work) {
        work.factorisations += std::mem::take(&mut self.system.factorisations);
        if self.system.space.free_count > work.unknowns {
            *work = self.system.space.work(*work);
        }
    }

    fn lost(&self, reason: &'static str) -> SolveError {
        SolveError::WaveformLost { seconds: self.time, reason }
    }

    fn record(&self, log: &mut Log, step: Option<&Step>) {
        let (system, x, drive) = (&self.system, &self.state.x, self.signal.drives_around(self.time)[0]);
        let point = |drive: f64, u: &[f64]| {
            let deepest = under_lowest_node(Function { space: &system.space, u: &u[..system.space.node_count()] });
            CurvePoint {
                drive,
                u: deepest.u.max(system.model.floor - 1.0),
                rise: u[..system.space.node_count()].iter().copied().fold(0.0, f64::max),
                capacitance: system.electrostatics.capacitance(u),
            }
        };
        // Steps in free flight are too long to plot.
        if let Some(step) = step.filter(|_| least(&system.contact().clearances) > NEAR) {
            let middle = self.time - step.length / 2.0;
            log.curve.push((middle, point(self.signal.drives_around(middle)[0], &step.u_at(0.5))));
        }
        log.curve.push((self.time, point(drive, x)));
        log.note_contact(system, self.time, step);
        log.note_extremes(system, self.time, x, drive * drive);
        if self.signal.listed.contains(&self.time) {
            let reading = Reading::at(system, x, drive * drive);
            let details = Details::of(system, x, drive * drive, &reading);
            log.states
                .push((self.time, ContactState::of(&reading, &details, drive, (&system.model, &system.space, x))));
        }
    }

    /// With the time at which it ends.
    fn step(&mut self, work: &mut Work) -> Result<(Step, f64), SolveError> {
        let (contact, floor) = (self.system.contact(), self.system.model.floor);
        let clearances = contact.obstacles.clearances(&self.state.x);
        let (touches, rates) = (contact.touches(), contact.obstacles.openings(&self.state.velocity));
        // Euler's step also calms the ringing that a new mesh starts.
        let is_calm = !self.is_remeshed || self.time == 0.0;
        let is_free = is_calm && least(&clearances) > NEAR * (1.0 - floor);
        let closing = rates.iter().zip(&clearances).map(|(rate, clearance)| -rate / clearance);
        let longest = if is_free { MOST_CLOSED / closing.fold(f64::MIN_POSITIVE, f64::max) } else { f64::INFINITY };
        let nodes = &self.state.x[..self.system.space.node_count()];
        let impact_speed = IMPACT * max_norm(&self.state.velocity[..nodes.len()]);
        let has_impact = |system: &System| {
            let mut now = system.contact().reactions.iter().zip(&touches).zip(&rates);
            system.model.motion.mass > 0.0
                && now.any(|((reaction, touched), rate)| *reaction > 0.0 && !touched && -rate > impact_speed)
        };

        let was_touching = touches.contains(&true);
        let longest_lift = (LIFT_SHARE * self.signal.time_scale(self.time)).max(self.fineness.first_step);

        let (limit, mut wanted) = (self.signal.next_time(self.time), self.next_step.min(longest));
        self.before.take_if(|before| wanted > 1.1 * MOST_GROWTH * before.length);
        for retry in 1..=MAX_RETRIES {
            work.steps += 1;
            let left = limit - self.time;
            let (length, end) = match wanted {
                _ if 1.05 * wanted >= left => (left, limit),
                _ => (wanted.min(left / 2.0), self.time + wanted.min(left / 2.0)),
            };
            let span = Span {
                length,
                drives: [self.signal.drives_around(self.time)[1], self.signal.drives_around(end)[0]],
                is_mechanical: self.signal.is_mechanical,
            };
            let expects_impact = self.was_impact;
            let tolerance = if expects_impact { self.fineness.at_impact } else { self.fineness.step };
            let allowed: Vec<f64> = nodes.iter().map(|u| tolerance.min(SHAPE_ERROR * (1.0 + u).max(NEAR))).collect();
            let step = match is_free {
                true => self.dynamics.step(&mut self.system, &self.state, span, &allowed, 0.0),
                false => {
                    self.dynamics.backward_step(&mut self.system, &self.state, self.before.as_ref(), span, &allowed)
                }
            };
            let step = step.filter(|_| !is_free || self.system.contact().lowest_touch() == Touch::Nothing);
            self.was_impact = step.is_some() && has_impact(&self.system);
            if self.was_impact && !expects_impact {
                self.before = None;
                continue;
            }
            let has_lifted = step.is_some() && was_touching && self.system.contact().lowest_touch() == Touch::Nothing;
            if has_lifted && length > 1.1 * longest_lift {
                wanted = (length / 4.0).max(longest_lift);
                continue;
            }
            let order = if is_free { 4.0 } else { 2.0 + f64::from(self.before.is_some()) };
            let growth =
                step.as_ref().map_or(0.4, |step| (0.85 * step.error.powf(-1.0 / order)).clamp(0.2, MOST_GROWTH));
            // What a new mesh moves the plate by is no error of the step.
            if let Some(step) = step.filter(|step| step.error <= 1.0 || self.is_remeshed) {
                let is_steady = STEADY.contains(&growth) || std::mem::take(&mut self.is_remeshed);
                self.next_step = if is_steady { length } else { length * growth }
                    .max(if end == limit && growth >= 1.0 { wanted } else { 0.0 });
                self.is_remeshed = false;
                return Ok((step, end));
            }
            wanted = length * growth.min(0.7f64.powi(retry - 1));
        }
        Err(self.lost("no step is short enough"))
    }

    /// Whether a coarser `space` can hold the plate's shape. For a while after a release it is too crinkled.
    fn fits_on(&self, space: &Space) -> bool {
        let (own, x) = (&*self.system.space, &self.state.x);
        let coarse = space.interpolate_from(own, &[x]).remove(0);
        let kept = own.interpolate_from(space, &[&coarse]).remove(0);
        kept.iter().zip(x).all(|(kept, u)| (kept - u).abs() < LOST_IN_COARSENING * (1.0 + u))
    }

    fn follow_front(&mut self, may_coarsen: bool, work: &mut Work) -> Result<(), SolveError> {
        let (model, lambda) = (&self.system.model, self.signal.drives_around(self.time)[1].powi(2));
        let front = Front::under(model, &self.system.space, &self.state.x, lambda, self.landing)
            .travelling(self.fineness.front);
        let has_left = front.has_left(&self.plan, &self.system);
        let Some(mut plan) = (has_left || may_coarsen).then(|| front.plan(&self.base)) else { return Ok(()) };
        if !has_left && WASTEFUL * plan.mesh.triangle_count() as f64 > self.plan.mesh.triangle_count() as f64 {
            return Ok(());
        }
        let (old, space) = (self.system.space.clone(), plan.mesh.space(self.system.space.degree())?);
        if !has_left && !self.fits_on(&space) {
            return Ok(());
        }
        let MovingState { x, velocity, pressure } = &mut self.state;
        if !pressure.is_empty() {
            let sampler = Sampler::new(&old, space.positions.iter().copied());
            *pressure = sampler.values(pressure).map(|p| p.max(VACUUM)).collect();
        }
        let moved = space.interpolate_from(&old, &[x, velocity]);
        let mut system = System::new(model, space);
        system.add_contact(self.landing);
        for (whole, nodal) in [&mut *x, velocity].into_iter().zip(moved) {
            *whole = nodal;
            whole.resize(system.size(), 0.0);
        }
        system.evaluate(x);
        self.count(work);
        self.dynamics = Dynamics::new(&system, self.dynamics.motion);
        (self.system, self.plan, self.before, self.is_remeshed) = (system, plan, None, true);
        Ok(())
    }
}
