//! A branch of steady states, followed in arc length until the load reaches a target or the plate runs out of room.
//!
//! The caller says what room a state has: a margin of stability, a clearance, a force of contact. It falls to zero at
//! the end that is looked for, and the steps close in on that from the near side, where equal cells of a plate cannot
//! yet part ways.

use super::statics::{Descent, LoadLine, State, Statics};
use crate::linear::dense::{add_multiple, difference, scaled};

/// The share of the way to the expected end that a step takes.
const APPROACH: f64 = 0.9;
/// How far a step may land from where it was aimed: in gaps, and as a further share of its own length.
const DEVIATION: [f64; 2] = [0.03, 0.5];
/// Of a step's length, for the last of Newton's corrections.
const PRECISION: f64 = 5e-3;
/// In gaps. A step that is shorter than this fails only where the branch ends.
const SHORT: f64 = 0.01;
/// Of a step that overshoots. The room is too far from linear to place the end in less of it.
const LEAST_SHARE: f64 = 0.1;
/// Each failure at least halves the step.
const MOST_ATTEMPTS: usize = 40;

#[derive(Debug, Clone, Copy)]
pub struct Pace {
    /// In gaps, the longest step.
    pub stride: f64,
    /// The branch has ended once the rest of it would change λ by less than this share, or the room is less than this.
    pub resolution: f64,
    pub least_room: f64,
    /// Of Newton's method: the finest precision that is of use, and the most steps.
    pub precision: f64,
    pub most_corrections: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Direction {
    Up = 1,
    Down = -1,
}

impl Direction {
    pub fn sign(self) -> f64 {
        f64::from(self as i32)
    }
}

pub enum Advance {
    Moved,
    /// The last state is at the target.
    Reached,
    /// With the state at the end, which is extrapolated.
    Ended(State),
}

pub struct Continuation {
    pub pace: Pace,
    pub direction: Direction,
    pub last: State,
    pub room: f64,
    /// For each gap of the last step: how fast the room fell, and how fast λ's rate changed.
    pub trend: Option<[f64; 2]>,
    /// On the next step.
    pub limit: f64,
    /// How far on a short step has failed.
    dead_end: f64,
    pub attempts: usize,
}

/// What room a state has, which the system has just been solved for.
pub type Room<'a, S> = &'a mut dyn FnMut(&mut S, &State) -> f64;

impl Continuation {
    pub fn new(start: State, room: f64, direction: Direction, pace: Pace) -> Self {
        Self {
            pace,
            direction,
            last: start,
            room,
            trend: None,
            limit: f64::INFINITY,
            dead_end: f64::INFINITY,
            attempts: 0,
        }
    }

    pub fn turn(&mut self, direction: Direction) {
        if std::mem::replace(&mut self.direction, direction) != direction {
            (self.trend, self.limit, self.dead_end) = (None, f64::INFINITY, f64::INFINITY);
        }
    }

    /// In gaps, how far on the room will run out, if it goes on falling.
    pub fn expected_end(&self) -> f64 {
        self.trend.filter(|[fall, _]| *fall > 0.0).map_or(f64::INFINITY, |[fall, _]| self.room.max(0.0) / fall)
    }

    /// Takes one step towards λ = `target`.
    pub fn advance<S: Statics>(&mut self, statics: &mut S, target: f64, room_of: Room<S>) -> Advance {
        let sign = self.direction.sign();
        // How far on a step has gone too far, and where its room says that the end lies.
        let (mut end, mut crossing) = (if self.room > 0.0 { self.dead_end } else { 0.0 }, f64::INFINITY);
        for has_tried in (0..MOST_ATTEMPTS).map(|attempt| attempt > 0) {
            let (ahead, rate) = (end.min(crossing).min(self.expected_end()), self.last.lambda_rate.abs());
            let to_target = sign * (target - self.last.lambda) / rate;
            let is_cramped = self.room < self.pace.least_room && (ahead < end || end < self.pace.least_room);
            let is_close = is_cramped || ahead * rate <= self.pace.resolution * self.last.lambda;
            if is_close && ahead < to_target.min(self.pace.stride) {
                // A failure says only that the end lies somewhere before it.
                return Advance::Ended(self.extrapolated(if ahead < end { ahead } else { end / 2.0 }));
            }
            let approach = (APPROACH * ahead).min(if has_tried { f64::INFINITY } else { end / 2.0 });
            let length = self.pace.stride.min(self.limit).min(if is_close { f64::INFINITY } else { approach });
            let is_last = to_target <= length;
            let length = length.min(to_target);
            self.attempts += 1;
            let next = self.corrected(statics, length, is_last.then_some(target));
            let next = next.map(|state| (room_of(statics, &state), state));
            match next {
                Some((room, state)) if room > 0.0 && (is_last || sign * (target - state.lambda) > 0.0) => {
                    self.accept(statics, state, room);
                    self.dead_end = if end < SHORT && length < end { end - length } else { f64::INFINITY };
                    return if is_last { Advance::Reached } else { Advance::Moved };
                }
                // It has passed the target, so the next attempt is at that load itself.
                Some((room, _)) if room > 0.0 => {
                    let reached = self.corrected(statics, length, Some(target));
                    match reached.map(|state| (room_of(statics, &state), state)).filter(|(room, _)| *room > 0.0) {
                        Some((room, state)) => {
                            self.accept(statics, state, room);
                            return Advance::Reached;
                        }
                        None => self.limit = length / 2.0,
                    }
                }
                Some((room, _)) if room.is_finite() => {
                    let share = self.room / (self.room - room);
                    crossing = if share > LEAST_SHARE { share * length } else { f64::INFINITY };
                    (end, self.limit) = (length, APPROACH * share.max(LEAST_SHARE) * length);
                }
                _ => (end, self.limit) = (length, length / 2.0),
            }
            statics.evaluate(&self.last.x);
        }
        Advance::Ended(self.last.clone())
    }

    fn corrected<S: Statics>(&self, statics: &mut S, length: f64, lambda: Option<f64>) -> Option<State> {
        let aim = self.last.ahead(self.direction.sign() * length);
        let (mut guess, step) = (self.last.x.clone(), scaled(self.direction.sign() * length, &self.last.rates));
        add_multiple(&mut guess, statics.longest_step(&step).min(1.0), &step);
        let length = length.abs();
        let allowed = DEVIATION[0] + DEVIATION[1] * length;
        let deviation = |statics: &S, x: &[f64]| statics.distance(&difference(x, &aim.x));
        let descent = Descent {
            line: lambda.map_or_else(|| aim.load_line(), LoadLine::fixed),
            precision: self.pace.precision.max(if lambda.is_some() { 0.0 } else { PRECISION * length }),
            most_steps: self.pace.most_corrections,
            lean: self.direction.sign(),
            goes_on: &mut |statics, x| deviation(statics, x) < length + allowed,
        };
        let state = descent.settle(statics, guess).ok()?;
        // A plate that has all but stood still is on its branch too.
        let moved = statics.distance(&difference(&state.x, &self.last.x));
        (deviation(statics, &state.x).min(moved) < allowed).then_some(state)
    }

    fn accept(&mut self, statics: &impl Statics, state: State, room: f64) {
        let length = statics.distance(&difference(&state.x, &self.last.x));
        let changes = [self.room - room, state.lambda_rate - self.last.lambda_rate];
        self.trend = (length > 0.0).then(|| changes.map(|change| change / length));
        (self.last, self.room, self.limit, self.dead_end) = (state, room, 2.0 * self.limit, f64::INFINITY);
    }

    fn extrapolated(&self, length: f64) -> State {
        let mut end = self.last.ahead(self.direction.sign() * length);
        let bend = self.trend.map_or(0.0, |[_, bend]| bend);
        // Short of a fold, the bend takes back half of the rise at most.
        end.lambda += self.direction.sign() * length * (bend * length / 2.0).max(-self.last.lambda_rate.abs() / 2.0);
        end
    }
}
