//! Takes a coarse plate through a ramp, and has each listed state and each event refined as it comes.

use super::first_pull_in::FirstPullIn;
use super::path::{LimitPoint, Path, Station};
use super::progress::Progress;
use super::refinement::{Evaluated, Refined, Refiner};
use super::state::{CurvePoint, Reading};
use crate::geometry::Point;
use crate::linear::dense::max_norm;
use crate::run::SolveError;
use crate::solve::Direction;
use crate::terms::Touch;

/// So that the curve can be plotted, each stretch of the ramp has at least so many steps.
const LEAST_STEPS: f64 = 6.0;
/// In λ. The coarse plate may place an event this far on the wrong side of a listed value.
const DOUBT: f64 = 0.05;
/// The lesser jumps are solved for this many times the error allowed.
const JUMP_LENIENCE: f64 = 3.0;
/// In gaps.
const ALL_BUT_FLAT: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum EventKind {
    PullIn,
    Collapse,
    Release,
    Jump,
    ShortCircuit,
}

impl EventKind {
    pub fn between(before: Touch, after: Touch) -> Self {
        match (before, after) {
            (Touch::Nothing, Touch::Stops | Touch::Substrate | Touch::BareElectrode) => Self::PullIn,
            (Touch::Stops, Touch::Substrate | Touch::BareElectrode) => Self::Collapse,
            (Touch::Stops | Touch::Substrate, Touch::Nothing) => Self::Release,
            (_, Touch::BareElectrode) => Self::ShortCircuit,
            _ => Self::Jump,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Event {
    pub kind: EventKind,
    pub drive: f64,
    /// Relative.
    pub error: f64,
    /// Where the plate was deepest just before; or highest, if it meets or leaves something above.
    pub point: Point,
    pub after: Touch,
    /// Whether what it then lies on is above it.
    pub is_above: bool,
}

pub struct Follower<'a> {
    pub path: Path<'a>,
    pub allowed: f64,
    /// Over which the load is spread when the plate lands.
    pub reach: f64,
    pub first_pull_in: FirstPullIn,
    /// The root of λ that it has been taken to, with the voltage's sign.
    pub drive: f64,
    pub events: Vec<Event>,
    /// The last state of each branch that has ended, with the load at its end.
    pub limit_points: Vec<Station<'a>>,
    pub curve: Vec<CurvePoint>,
    /// The most that its capacitance has been seen to be off, relative.
    pub curve_error: f64,
    /// Where its points since the last listed value start.
    pub first_of_leg: usize,
}

/// What a limit point turns out to be.
enum Crossing<'a> {
    Passed,
    /// It truly lies beyond the target, so the state there is on the branch of this one.
    NotReached(Box<Evaluated<'a>>),
    Ended,
}

impl<'a> Follower<'a> {
    /// Moves to a `drive`, over these shares of the progress. It gives a state to refine the one there from, unless
    /// the ramp has ended.
    pub fn move_to(
        &mut self,
        drive: f64,
        [from, to]: [f64; 2],
        greatest: f64,
        progress: &mut Progress,
    ) -> Result<Option<Evaluated<'a>>, SolveError> {
        if drive * self.drive < 0.0
            && self.move_on_one_side(0.0, [from, from.midpoint(to)], greatest, progress)?.is_none()
        {
            return Ok(None);
        }
        self.move_on_one_side(drive, [from, to], greatest, progress)
    }

    fn move_on_one_side(
        &mut self,
        drive: f64,
        [from, to]: [f64; 2],
        greatest: f64,
        progress: &mut Progress,
    ) -> Result<Option<Evaluated<'a>>, SolveError> {
        let (start, sign) = (self.drive, (drive + self.drive).signum());
        let (target, direction) =
            (drive * drive, if drive.abs() > start.abs() { Direction::Up } else { Direction::Down });
        let count = (LEAST_STEPS * (drive - start).abs() / greatest).ceil().max(1.0);
        (self.drive, self.first_of_leg) = (drive, self.curve.len());
        if start == 0.0 && drive != 0.0 && !self.path.set_polarity(sign, progress)? {
            return Ok(None);
        }
        let mut at_target = None;
        for step in 1..=count as usize + 1 {
            let share = step as f64 / count;
            progress.begin([share - 1.0 / count, share].map(|share| from + share.min(1.0) * (to - from)));
            let limit = match share {
                ..1.0 => (start + share * (drive - start)).powi(2),
                1.0 => target,
                _ if self.path.may_end_within(2.0 * DOUBT) => {
                    at_target = Some(Evaluated::of(&self.path, target));
                    target * (1.0 + direction.sign() * DOUBT)
                }
                _ => break,
            };
            while direction.sign() * (limit - self.path.state().lambda) > 0.0 {
                let (curve, is_plotted) = (&mut self.curve, at_target.is_none());
                let visit = &mut |reading: &Reading| {
                    let is_new = curve
                        .last()
                        .is_none_or(|last| direction.sign() * (reading.on_curve.drive - last.drive.abs()) > 0.0);
                    curve.extend(
                        (is_plotted && is_new)
                            .then_some(CurvePoint { drive: sign * reading.on_curve.drive, ..reading.on_curve }),
                    );
                };
                let Some(limit_point) = self.path.walk(limit, direction, progress, visit)? else { break };
                match self.pass(limit_point, target, direction, sign, progress)? {
                    Crossing::Passed => at_target = None,
                    Crossing::NotReached(before) => return Ok(Some(*before)),
                    Crossing::Ended => return Ok(None),
                }
            }
        }
        if let Some(at_target) = at_target {
            self.path.restore(&at_target.station, progress)?;
        } else if self.path.state().lambda != target
            && !self.path.jump(self.path.state().x.clone(), target, progress)?
        {
            return Ok(None);
        }
        // What is left of Newton's error would be the whole deflection and stress of a plate that is flat again.
        if target == 0.0 && max_norm(&self.path.state().x) < ALL_BUT_FLAT {
            self.path.jump(vec![0.0; self.path.state().x.len()], 0.0, progress)?;
        }
        let station = self.path.station();
        if station.feels_spread() {
            if let Some(sharp) = self.path.sharp(station, progress)? {
                return Ok(Some(Evaluated::of(&sharp, target)));
            }
            if self.sharpen(progress)? {
                self.drive = sign * self.path.state().lambda.sqrt();
                return self.move_to(drive, [to, to], greatest, progress);
            }
        }
        Ok(Some(Evaluated::of(&self.path, target)))
    }

    fn sharpen(&mut self, progress: &mut Progress) -> Result<bool, SolveError> {
        let error = self.path.sharpen(progress)?;
        self.curve_error = self.curve_error.max(error.unwrap_or(0.0));
        Ok(error.is_some())
    }

    fn pass(
        &mut self,
        limit_point: LimitPoint,
        target: f64,
        direction: Direction,
        sign: f64,
        progress: &mut Progress,
    ) -> Result<Crossing<'a>, SolveError> {
        let before = Evaluated::of(&self.path, limit_point.lambda);
        // How a plate lets go, or lies down flat, hangs on the width of its edge of contact.
        if before.station.feels_spread() && self.sharpen(progress)? {
            return Ok(Crossing::Passed);
        }
        if before.station.reading.touch < Touch::Substrate && direction == Direction::Up {
            self.path.spread(self.reach);
        }
        let goes_on = self.path.jump(limit_point.fallen, limit_point.beyond, progress)?;
        let (contact, was_above) = (self.path.meshed.plate.system.contact(), before.station.reading.is_above);
        let (after, is_above) = match goes_on {
            true => (self.path.reading.touch, self.path.reading.is_above),
            false => (contact.lowest_touch(), contact.is_only_above()),
        };
        let has_left = before.station.reading.touch != Touch::Nothing && !contact.touches_side(was_above);
        let kind = if has_left { EventKind::Release } else { EventKind::between(before.station.reading.touch, after) };
        let coarse = before.station.clone();
        let Refined { evaluated, error, .. } = self.refine(before, kind, direction, progress)?;
        if direction.sign() * (evaluated.lambda - target) > 0.0 {
            self.path.restore(&coarse, progress)?;
            return Ok(Crossing::NotReached(Box::new(evaluated)));
        }

        let mut end = evaluated.station.clone();
        end.state.lambda = evaluated.lambda;
        self.limit_points.push(end);
        let (drive, reading) = (sign * evaluated.lambda.sqrt(), &evaluated.station.reading);
        let is_beyond = |point: &mut CurvePoint| direction.sign() * (point.drive.abs() - drive.abs()) >= 0.0;
        while self.curve.len() > self.first_of_leg && self.curve.pop_if(is_beyond).is_some() {}
        self.curve.push(CurvePoint { drive, ..reading.on_curve });
        // A jump on the same contact that finer meshes do not make was the coarse mesh's own.
        if error.is_some() || kind != EventKind::Jump || after != reading.touch {
            let point = self.place(&evaluated.station, if kind == EventKind::Release { was_above } else { is_above });
            let event = Event { kind, drive, error: error.unwrap_or(1.0), point, after, is_above };
            self.record_all(event, &evaluated.station);
        }
        if goes_on {
            let landed = self.path.reading.on_curve;
            let is_in_order = direction.sign() * (landed.drive - drive.abs()) > 0.0
                && direction.sign() * (target - landed.drive.powi(2)) > 0.0;
            self.curve.push(CurvePoint { drive: if is_in_order { sign * landed.drive } else { drive }, ..landed });
        }
        Ok(if goes_on { Crossing::Passed } else { Crossing::Ended })
    }

    fn refine(
        &mut self,
        mut before: Evaluated<'a>,
        kind: EventKind,
        direction: Direction,
        progress: &mut Progress,
    ) -> Result<Refined<'a>, SolveError> {
        if before.station.reading.touch == Touch::Nothing
            && direction == Direction::Up
            && self.path.model().driven_load.is_none()
        {
            let found = self.first_pull_in.of(self.path.model(), progress)?;
            if let Some([lambda, error]) =
                found.filter(|[lambda, _]| (lambda / before.lambda - 1.0).abs() < 2.0 * DOUBT)
            {
                before.lambda = lambda;
                return Ok(Refined { evaluated: before, coarser: None, error: Some(error) });
            }
        }
        match kind {
            EventKind::Jump => {
                Refiner { guide: &self.path, allowed: JUMP_LENIENCE * self.allowed }.jump(before, direction, progress)
            }
            _ => Refiner { guide: &self.path, allowed: self.allowed }.event(before, direction, progress),
        }
    }

    /// Of the contact on that side. A plate that comes from beyond the flat shows it only once it has landed.
    fn place(&self, before: &Station, is_above: bool) -> Point {
        let CurvePoint { u, rise, .. } = before.reading.on_curve;
        match (if is_above { rise } else { -u }) < ALL_BUT_FLAT {
            true => self.path.station().furthest_point(is_above),
            false => before.furthest_point(is_above),
        }
    }

    /// With what follows at the same load: a landing on the other side, and a short circuit.
    fn record_all(&mut self, mut event: Event, before: &Station) {
        if event.kind == EventKind::Release && event.after != Touch::Nothing {
            self.record(Event { after: Touch::Nothing, is_above: false, ..event });
            event = Event { kind: EventKind::PullIn, point: self.place(before, event.is_above), ..event };
        }
        self.record(event);
        if event.after == Touch::BareElectrode && event.kind != EventKind::ShortCircuit {
            self.events.push(Event { kind: EventKind::ShortCircuit, ..event });
        }
    }

    /// A jump that the errors cannot tell from the event beside it is part of that.
    fn record(&mut self, event: Event) {
        let is_beside = |last: &&mut Event| {
            (last.drive - event.drive).abs() < (last.error + event.error).min(DOUBT) * event.drive.abs()
        };
        match self.events.last_mut().filter(is_beside) {
            Some(last) if event.kind == EventKind::Jump => (last.after, last.is_above) = (event.after, event.is_above),
            Some(last) if last.kind == EventKind::Jump => *last = event,
            _ => self.events.push(event),
        }
    }
}
