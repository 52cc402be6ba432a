//! The stable state as the voltage moves: along its branch to where that ends, and from there downhill to the next.

mod sharpening;

use std::rc::Rc;

use super::front::Front;
use super::meshed::{Fall, MOST_STEPS_DOWN, Meshed, RESTLESS};
use super::progress::Progress;
use super::state::Reading;
use crate::adapt::MeshPlan;
use crate::fem::{Function, Space, under_lowest_node};
use crate::geometry::Point;
use crate::linear::dense::{difference, scaled};
use crate::model::Model;
use crate::run::SolveError;
use crate::solve::{Advance, Continuation, Direction, LoadLine, Pace, State, Statics, WholePlate};
use crate::system::{Landing, System};
use crate::terms::Touch;

/// In gaps, the least move that is reported as a jump.
pub const LEAST_JUMP: f64 = 0.08;
/// In resolutions, how far beyond the end of its branch the plate is let go.
const OVERSHOOT: f64 = 2.0;
/// Of Newton's method, for a step back along a branch; and the meshes that one fall may take.
const MOST_STEPS_BACK: usize = 30;
const MOST_MESHES: usize = 200;
/// Of the continuation, from one event to the next.
const MAX_STEPS: usize = 5000;

/// How far short of an event a finer plate takes up its branch, until one holds: the lesser of so many gaps and this
/// share of λ. The last is for a coarse plate that has stepped over the end, onto a state that is only just unstable.
const RETREATS: [[f64; 2]; 5] =
    [[0.02, 0.01], [0.06, 0.03], [0.15, 0.08], [LONGEST_RETREAT, 0.2], [LONGEST_RETREAT, 0.6]];
/// In gaps. An unstable plate that takes such a step has left its branch, and the next retreat is quicker.
const THROWN: f64 = 0.03;
const LONGEST_RETREAT: f64 = 0.3;
/// In λ, how far beyond an expected end the first step may go.
const FIRST_STEP: f64 = 0.005;
/// A mesh is made anew once it has this many times the triangles that it needs.
const WASTEFUL: f64 = 1.4;

pub struct Path<'a> {
    pub meshed: Meshed<'a>,
    /// The plan without any contact, if the mesh is to follow the edge of contact.
    base: Option<MeshPlan<'a>>,
    continuation: Continuation,
    sure: Option<f64>,
    /// The states under a spread load since it last turned or jumped.
    trail: Vec<Station<'a>>,
    pub reading: Reading,
}

/// The end of a branch.
pub struct LimitPoint {
    pub lambda: f64,
    /// A load just beyond it, and how far the plate has fallen there.
    pub beyond: f64,
    pub fallen: Vec<f64>,
}

/// A state, apart from its system.
#[derive(Clone)]
pub struct Station<'a> {
    pub plan: MeshPlan<'a>,
    pub space: Rc<Space>,
    pub state: State,
    pub reading: Reading,
    pub landing: Landing,
    /// That of its continuation.
    pub trend: Option<[f64; 2]>,
}

impl Station<'_> {
    /// On which to take up its branch, if that ends here in this `direction`.
    pub fn retreats(&self, direction: Direction) -> [LoadLine; RETREATS.len()] {
        let line = |[gaps, share]: [f64; 2]| {
            let length = gaps.min(share * self.state.lambda / self.state.lambda_rate.abs());
            self.state.ahead(-direction.sign() * length).load_line()
        };
        RETREATS.map(line)
    }

    /// Where it is deepest, or highest.
    pub fn furthest_point(&self, is_above: bool) -> Point {
        let u = scaled(if is_above { -1.0 } else { 1.0 }, &self.state.x[..self.space.node_count()]);
        under_lowest_node(Function { space: &self.space, u: &u }).point
    }

    pub fn feels_spread(&self) -> bool {
        self.landing.reach > 0.0 && self.reading.touch == Touch::Substrate
    }
}

impl<'a> Path<'a> {
    /// The plate must have just been solved for this `state`.
    pub fn new(mut meshed: Meshed<'a>, base: Option<MeshPlan<'a>>, state: State) -> Self {
        let reading = Reading::of(&meshed.plate.system, &state);
        meshed.start_from(reading.touch);
        Self {
            continuation: Continuation::new(state, reading.room, Direction::Up, meshed.pace),
            meshed,
            base,
            reading,
            sure: None,
            trail: Vec::new(),
        }
    }

    /// Takes up the branch of a `station` from `x`, on the first of the `lines` that meets it where it is stable.
    pub fn taken_up(
        mut meshed: Meshed<'a>,
        x: &[f64],
        station: &Station,
        lines: &[LoadLine],
        progress: &mut Progress,
    ) -> Result<Option<Self>, SolveError> {
        for (index, &line) in lines.iter().enumerate() {
            let reach =
                2.0 * (LEAST_JUMP + station.landing.reach) + if line.slope > 0.0 { LONGEST_RETREAT } else { 0.0 };
            let is_far = |_: &MeshPlan, plate: &WholePlate, moved: &[f64]| {
                let is_thrown = index + 1 < lines.len() && plate.unstable_response > Some(THROWN);
                is_thrown || plate.distance(&difference(moved, x)) > reach
            };
            meshed.plate.unstable_response = None;
            meshed.start_from(station.reading.touch);
            let most = if line.slope > 0.0 { MOST_STEPS_BACK } else { MOST_STEPS_DOWN };
            let state = match meshed.fall_until(x.to_vec(), line, Direction::Up, most, is_far, progress) {
                Ok(Fall::Settled(state)) => state,
                Ok(Fall::Interrupted(_)) | Err(RESTLESS) => continue,
                Err(error) => return Err(error),
            };
            let path = Self::new(meshed, None, state);
            if path.reading.touch == station.reading.touch && (line.slope == 0.0 || path.reading.room > 0.0) {
                return Ok(Some(path));
            }
            meshed = path.meshed;
        }
        Ok(None)
    }

    /// Before any voltage. It gives the shape instead if that meets the last obstacle.
    pub fn at_rest(
        mut meshed: Meshed<'a>,
        base: Option<MeshPlan<'a>>,
        progress: &mut Progress,
    ) -> Result<Result<Self, (Meshed<'a>, Vec<f64>)>, SolveError> {
        let flat = vec![0.0; meshed.plate.system.size()];
        Ok(match meshed.fall(flat, LoadLine::fixed(0.0), Direction::Up, f64::INFINITY, progress)? {
            Fall::Settled(state) => Ok(Self::new(meshed, base, state)),
            Fall::Interrupted(x) => Err((meshed, x)),
        })
    }

    pub fn turn(&mut self, direction: Direction) {
        self.continuation.turn(direction);
    }

    pub fn model(&self) -> &Model {
        &self.meshed.plate.system.model
    }

    /// At λ = 0, before the drive takes this `sign`. False if the plate then meets its last obstacle.
    pub fn set_polarity(&mut self, sign: f64, progress: &mut Progress) -> Result<bool, SolveError> {
        if !(self.model().is_biased() || self.model().driven_load.is_some()) || self.model().polarity == sign {
            return Ok(true);
        }
        self.meshed.plate.system.model.polarity = sign;
        self.jump(self.state().x.clone(), 0.0, progress)
    }

    pub fn state(&self) -> &State {
        &self.continuation.last
    }

    pub fn station(&self) -> Station<'a> {
        let (plan, space) = (self.meshed.plan.clone(), self.meshed.plate.system.space.clone());
        Station {
            plan,
            space,
            state: self.state().clone(),
            reading: self.reading.clone(),
            landing: self.meshed.plate.landing,
            trend: self.continuation.trend,
        }
    }

    /// Whether the branch is likely to end within this share of the load.
    pub fn may_end_within(&self, share: f64) -> bool {
        self.continuation.expected_end() * self.state().lambda_rate.abs() < share * self.state().lambda
    }

    /// Goes on in this `direction`, as if the last step had shown this `trend`. An end that lies beyond `sure` needs no proof.
    pub fn expect(&mut self, direction: Direction, trend: Option<[f64; 2]>, sure: f64) {
        self.sure = Some(sure);
        self.continuation.turn(direction);
        self.continuation.trend = trend;
        self.continuation.limit =
            (1.5 * (sure - self.state().lambda).abs() + FIRST_STEP * sure) / self.state().lambda_rate.abs();
    }

    fn stand_on(&mut self, state: State) {
        self.reading = Reading::of(&self.meshed.plate.system, &state);
        self.meshed.start_from(self.reading.touch);
        self.continuation = Continuation::new(state, self.reading.room, self.continuation.direction, self.meshed.pace);
    }

    /// Moves towards `target`, and tells `visit` of each state. At a limit point it stays in the last of them.
    pub fn walk(
        &mut self,
        target: f64,
        direction: Direction,
        progress: &mut Progress,
        visit: &mut dyn FnMut(&Reading),
    ) -> Result<Option<LimitPoint>, SolveError> {
        self.trail.retain(|_| self.continuation.direction == direction);
        self.continuation.turn(direction);
        for _ in 0..MAX_STEPS {
            if self.state().lambda == target {
                return Ok(None);
            }
            progress.tick()?;
            self.trail.extend(Some(self.station()).filter(Station::feels_spread));
            let (touch, mut reading) = (self.reading.touch, None);
            let advance = self.continuation.advance(&mut self.meshed.plate, target, &mut |plate, state| {
                let found = reading.insert(Reading::of(&plate.system, state));
                if found.touch == touch { found.room } else { f64::NAN }
            });
            progress.work.steps += std::mem::take(&mut self.continuation.attempts);
            progress.count(&mut self.meshed.plate.system);
            let limit_point = match (advance, reading) {
                (Advance::Ended(end), _) => self.try_beyond(end.lambda, target, progress)?,
                (_, reading) => {
                    self.reading = reading.expect("a state that stands has been read");
                    None
                }
            };
            if limit_point.is_some() {
                return Ok(limit_point);
            }
            self.refit(target, progress)?;
            visit(&self.reading);
        }
        Err(SolveError::ContactLost { reason: "the contact changes too often" })
    }

    /// Lets the plate go just beyond the `end` of its branch. If it does not get far, the path goes on from there.
    fn try_beyond(&mut self, end: f64, target: f64, progress: &mut Progress) -> Result<Option<LimitPoint>, SolveError> {
        let direction = self.continuation.direction;
        let end = if direction == Direction::Up { end.clamp(0.0, target) } else { end.max(target) };
        let overshot = end * (1.0 + direction.sign() * OVERSHOOT * self.meshed.pace.resolution);
        let beyond = if direction.sign() * (target - overshot) > 0.0 && end > 0.0 { overshot } else { target };
        let x = self.state().x.clone();
        if self.sure.is_some_and(|sure| direction.sign() * (end - sure) > 0.0) {
            return Ok(Some(LimitPoint { lambda: end, beyond, fallen: x }));
        }
        Ok(match self.meshed.fall(x, LoadLine::fixed(beyond), direction, 2.0 * LEAST_JUMP, progress)? {
            Fall::Settled(state) if self.is_near(&state) => {
                self.stand_on(state);
                None
            }
            Fall::Settled(State { x: fallen, .. }) | Fall::Interrupted(fallen) => {
                Some(LimitPoint { lambda: end, beyond, fallen })
            }
        })
    }

    fn is_near(&self, state: &State) -> bool {
        let moved = self.meshed.plate.distance(&difference(&state.x, &self.state().x));
        moved < LEAST_JUMP && Reading::of(&self.meshed.plate.system, state).touch == self.reading.touch
    }

    /// Moves the mesh on with the edge of contact, if that is due.
    fn refit(&mut self, target: f64, progress: &mut Progress) -> Result<(), SolveError> {
        let (state, Meshed { plan, plate, .. }) = (self.state().clone(), &self.meshed);
        let front = Front::of(plate, &state.x, state.lambda);
        let Some(fitting) = self.base.as_ref().map(|base| front.plan(base)) else { return Ok(()) };
        let is_wasteful = WASTEFUL * (fitting.mesh.triangle_count() as f64) < plan.mesh.triangle_count() as f64;
        if !is_wasteful && !front.has_left(plan, &plate.system) {
            return Ok(());
        }
        let (mut meshed, x) = self.meshed.fitted(fitting, &state.x)?;
        let line = match state.lambda == target {
            true => LoadLine::fixed(target),
            false => {
                meshed.plate.system.linearise(state.lambda, state.lambda);
                LoadLine { capacitance: meshed.plate.system.driven_capacitance(&x), ..state.load_line() }
            }
        };
        // Where the new mesh would let the plate jump, the old one serves for a step more.
        if let Fall::Settled(settled) = meshed.fall(x, line, self.continuation.direction, 2.0 * LEAST_JUMP, progress)? {
            let reading = Reading::of(&meshed.plate.system, &settled);
            if reading.touch == self.reading.touch {
                (self.continuation.last, self.continuation.room) = (settled, reading.room);
                (self.meshed, self.reading) = (meshed, reading);
            }
        }
        Ok(())
    }

    /// Lets the plate fall from `x` to its next stable state at this load. False if it meets its last obstacle.
    pub fn jump(&mut self, mut x: Vec<f64>, lambda: f64, progress: &mut Progress) -> Result<bool, SolveError> {
        for _ in 0..MOST_MESHES {
            let follows_front = self.base.is_some();
            let has_left = |plan: &MeshPlan, plate: &WholePlate, x: &[f64]| {
                follows_front && Front::of(plate, x, lambda).has_left(plan, &plate.system)
            };
            x = match self.meshed.fall_until(
                x,
                LoadLine::fixed(lambda),
                self.continuation.direction,
                MOST_STEPS_DOWN,
                has_left,
                progress,
            )? {
                Fall::Settled(state) => {
                    self.stand_on(state);
                    self.trail.clear();
                    return Ok(true);
                }
                Fall::Interrupted(x) => x,
            };
            let goes_on = self.meshed.plate.system.contact().lowest_touch() < self.meshed.last_touch;
            let Some(base) = self.base.as_ref().filter(|_| goes_on) else { return Ok(false) };
            (self.meshed, x) = self.meshed.fitted(Front::of(&self.meshed.plate, &x, lambda).plan(base), &x)?;
        }
        Err(RESTLESS)
    }

    /// A plate of its own in the state of a `station`, solved again at this load.
    pub fn settled_at(
        &self,
        Station { plan, space, state, landing, .. }: &Station<'a>,
        lambda: f64,
        precision: f64,
        progress: &mut Progress,
    ) -> Result<Self, SolveError> {
        let plate = WholePlate::new(System::new(self.model(), Space::clone(space)), *landing);
        let mut meshed =
            Meshed { plan: plan.clone(), plate, pace: Pace { precision, ..self.meshed.pace }, ..self.meshed };
        let direction = self.continuation.direction;
        match meshed.fall(state.x.clone(), LoadLine::fixed(lambda), direction, f64::INFINITY, progress)? {
            Fall::Settled(state) => Ok(Self::new(meshed, None, state)),
            Fall::Interrupted(_) => Err(RESTLESS),
        }
    }

    /// Goes back to an earlier state.
    pub fn restore(&mut self, station: &Station<'a>, progress: &mut Progress) -> Result<(), SolveError> {
        self.restore_as(&self.model().clone(), station, station.state.load_line(), progress)
    }

    /// The same for a `model` that may differ from its own, where that meets this `line`.
    pub fn restore_as(
        &mut self,
        model: &Model,
        station: &Station<'a>,
        line: LoadLine,
        progress: &mut Progress,
    ) -> Result<(), SolveError> {
        let Station { plan, space, state, landing, .. } = station;
        let plate = WholePlate::new(System::new(model, Space::clone(space)), *landing);
        self.meshed = Meshed { plan: plan.clone(), plate, ..self.meshed };
        self.meshed.start_from(station.reading.touch);
        let fall = self.meshed.fall(state.x.clone(), line, self.continuation.direction, f64::INFINITY, progress)?;
        let Fall::Settled(state) = fall else { return Err(RESTLESS) };
        self.stand_on(state);
        Ok(())
    }
}
