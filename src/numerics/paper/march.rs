//! One solve on one mesh: aim the mesh, take two steps while it moves, and stop at touchdown or at rest.

use super::corrector::SYSTEM_COUNT;
use super::mmpde::{Destination, MovingMesh};
use super::pace::Pace;
use super::radau::{Pair, Poll, Radau, State};
use super::system::System;
use crate::analyses::run::Problem;
use crate::analyses::run::troughs::{Descent, FinalState, LastStep, has_landed, progress};
use crate::analyses::run::{Ending, RestAhead, Trajectory};
use crate::analyses::steady::settle;
use crate::mesh::Mesh;
use crate::model::load_law::FREE_RATE;
use crate::run::{Field, Monitor, STOP_GAP, SolveError, Work, report};
use crate::system;

/// The share of a pair's tolerance that Newton's iteration may leave.
const NEWTON_SHARE: f64 = 0.5;
const MAX_ATTEMPTS: usize = 20;
const MAX_STEPS: usize = 4000;
/// Below this gap a trough is narrower than the triangles, so its rate says little about the other troughs.
const RESOLVED_GAP: f64 = 0.1;

pub struct March<'a> {
    problem: &'a Problem<'a>,
    work: &'a mut Work,
    mesh: MovingMesh<'a>,
    radau: Radau,
    pace: Pace,
    state: Vec<State>,
    /// The rate when the gap was last above `RESOLVED_GAP`.
    resolved_rate: f64,
    snapshots: Vec<Field>,
}

/// An accepted pair of steps.
struct Stride {
    pair: Pair,
    span: f64,
    destination: Destination,
}

impl<'a> March<'a> {
    pub fn new(problem: &'a Problem<'a>, mesh: Mesh, work: &'a mut Work) -> Self {
        let (pace, state) = (Pace::new(mesh.triangles.len()), vec![[0.0; 2]; mesh.vertices.len()]);
        let mesh = MovingMesh::new(&problem.model.plate, mesh);
        let radau = Radau::new(&mesh.space, NEWTON_SHARE * pace.tolerance());
        Self { problem, work, mesh, radau, pace, state, resolved_rate: FREE_RATE, snapshots: Vec::new() }
    }

    pub fn run(mut self, snapshot_times: &[f64], monitor: Monitor) -> Result<Trajectory, SolveError> {
        let (mut next_look_for_rest, step_limit) = (0.0, self.work.steps + MAX_STEPS);
        let ending = loop {
            if self.work.steps > step_limit {
                return Err(self.diverged("the load is too close to pull-in to tell touchdown from rest"));
            }
            let done = progress(self.pace.gap, STOP_GAP);
            let stride = self.stride(&mut || report(monitor, done))?;
            let stop = self.stop_in(&stride);
            let end = stop.as_ref().map_or(self.pace.time + stride.span, |stop| stop.time);
            self.take_snapshots(snapshot_times, &stride, end);
            self.finish(stride);
            if let Some(stop) = stop {
                break Ending::Touchdown(stop);
            }
            if self.resolved_rate < FREE_RATE / 6.0 && self.pace.time >= next_look_for_rest {
                next_look_for_rest = 2.0 * self.pace.time;
                if let Some(rest) = self.rest_ahead(&snapshot_times[self.snapshots.len()..]) {
                    break Ending::Rest(rest);
                }
            }
        };
        Ok(Trajectory {
            space: self.mesh.space.into(),
            ending,
            time: self.pace.time,
            snapshots: self.snapshots,
            history: Vec::new(),
        })
    }

    /// Each new attempt shortens both the steps and the mesh's move.
    fn stride(&mut self, poll: Poll) -> Result<Stride, SolveError> {
        let (epsilon, planned) = (self.problem.epsilon, self.pace.span());
        poll()?;
        let drift = self.mesh.drift(&self.u(), self.pace.mesh_duration(planned, self.problem.model.plate.area()));
        self.radau.tolerance = NEWTON_SHARE * self.pace.tolerance();
        for _ in 0..MAX_ATTEMPTS {
            let span = self.pace.span();
            let destination = self.mesh.destination(&drift, span / planned, Pace::reach(span, epsilon));
            let mesh = &self.mesh.space.mesh;
            let velocities = destination.vertices.iter().zip(&mesh.vertices).map(|(to, from)| (to - from) / span);
            let system = System { mesh, velocities: velocities.collect(), epsilon };
            self.work.steps += 2;
            self.work.factorisations += SYSTEM_COUNT;
            let pair = self.radau.pair(&system, &self.state, span / 2.0, poll)?;
            let pair = pair.filter(|pair| lowest(&pair.steps[1].end()).1 > 0.4 * self.pace.gap);
            if self.pace.accepts(span, pair.as_ref().map(|pair| pair.error))
                && let Some(pair) = pair
            {
                self.work.factorisations += 1;
                return Ok(Stride { pair, span, destination });
            }
        }
        Err(self.diverged("no step is short enough"))
    }

    fn stop_in(&self, Stride { pair, span, .. }: &Stride) -> Option<FinalState> {
        let last = &pair.steps[1];
        has_landed(lowest(&last.end()).1).then(|| {
            let times = [self.pace.time + span / 2.0, self.pace.time + span];
            let step =
                LastStep { space: &self.mesh.space, u: [&last.u_at(0.0), &last.u_at(1.0)], times, stop_gap: STOP_GAP };
            step.stop(|_| Descent::steady(self.resolved_rate))
        })
    }

    fn finish(&mut self, Stride { pair, span, destination }: Stride) {
        self.mesh.move_to(destination);
        self.state = pair.steps[1].end();
        let (vertex, gap) = lowest(&self.state);
        let speed = -pair.steps[1].slopes(vertex).last() / (span / 2.0);
        (self.pace.time, self.pace.gap, self.pace.rate) = (self.pace.time + span, gap, 3.0 * gap * gap * speed);
        if gap > RESOLVED_GAP {
            self.resolved_rate = self.pace.rate;
        }
    }

    /// They are read off the collocation polynomials, so that the run itself is not changed.
    fn take_snapshots(&mut self, times: &[f64], stride: &Stride, end: f64) {
        let frame = self.problem.model.plate.frame();
        for &time in times[self.snapshots.len()..].iter().take_while(|&&time| time <= end) {
            let fraction = (time - self.pace.time) / stride.span;
            let index = usize::from(fraction > 0.5);
            let u = stride.pair.steps[index].u_at(2.0 * fraction - index as f64);
            let paths = self.mesh.space.positions.iter().zip(&stride.destination.vertices);
            let points = paths.map(|(from, to)| frame.restore(from.lerp(to, fraction.min(1.0)))).collect();
            self.snapshots.push(Field { points, ..self.mesh.space.field(frame, &u, time) });
        }
    }

    /// The steady state, if there is one and no snapshot still to come would differ from it.
    fn rest_ahead(&mut self, snapshot_times: &[f64]) -> Option<Vec<f64>> {
        let (space, u) = (&self.mesh.space, self.u());
        self.work.factorisations += 1;
        let model = self.problem.model;
        let rest = settle(&mut system::System::new(model, space.clone()), self.problem.epsilon.powi(-2)).ok()??;
        let ahead = RestAhead { rest: &rest, now: &u, tolerance: self.pace.tolerance() };
        self.snapshots.extend(ahead.snapshots(snapshot_times, |time| space.field(model.plate.frame(), &rest, time))?);
        Some(rest)
    }

    fn u(&self) -> Vec<f64> {
        self.state.iter().map(|&[u, _]| u).collect()
    }

    fn diverged(&self, reason: &'static str) -> SolveError {
        SolveError::Diverged { time: self.pace.time, reason }
    }
}

/// The lowest vertex, and the gap there.
fn lowest(state: &[State]) -> (usize, f64) {
    let vertex = (0..state.len()).fold(0, |best, vertex| if state[vertex][0] < state[best][0] { vertex } else { best });
    (vertex, 1.0 + state[vertex][0])
}
