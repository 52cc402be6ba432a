//! What one march through a waveform keeps. All is on the normalised plate.

use crate::analyses::ramp::{ContactState, CurvePoint, EventKind, Touch, peak_field};
use crate::analyses::stress::{PeakStress, surface_stresses};
use crate::fem::Function;
use crate::geometry::Point;
use crate::linear::dense::max_norm;
use crate::solve::Step;
use crate::system::System;

/// In air gaps. A plate that lifts by less than this has not left what it lay on: such chatter never ends, and no mesh
/// resolves it.
const LEAST_LIFT: f64 = 2e-3;

#[derive(Debug, Clone, Copy)]
pub struct TimedEvent {
    pub kind: EventKind,
    pub seconds: f64,
    /// `None` if the coarser solve has no such event.
    pub error: Option<f64>,
    /// Where it lands, or last touched.
    pub point: Point,
    /// Of the point that lands, in gaps a second.
    pub speed: Option<f64>,
    pub after: Touch,
    pub is_above: bool,
}

#[derive(Default)]
pub struct Log {
    /// Each after its time.
    pub states: Vec<(f64, ContactState)>,
    pub curve: Vec<(f64, CurvePoint)>,
    pub events: Vec<TimedEvent>,
    pub has_lain_on_substrate: bool,
    /// The greatest so far, with its time.
    pub peak_stress: (f64, PeakStress),
    pub peak_field: f64,
    /// For each kind of obstacle that the plate has not left.
    held: [Option<LastTouch>; 4],
}

#[derive(Clone, Copy)]
struct LastTouch {
    time: f64,
    point: Point,
    /// The end of the next step, once there is one.
    clear_at: Option<f64>,
}

impl Log {
    fn lowest(&self) -> Touch {
        let kinds = [Touch::BareElectrode, Touch::Substrate, Touch::Stops];
        kinds.into_iter().find(|&kind| self.held[kind as usize].is_some()).unwrap_or(Touch::Nothing)
    }

    /// The `system` is in the state at this `time`, which it has reached by a `step` unless that is the start.
    pub fn note_contact(&mut self, system: &System, time: f64, step: Option<&Step>) {
        let (contact, before, space) = (system.contact(), self.lowest(), &*system.space);
        let (mut strongest, mut is_near) = ([None::<usize>; 4], [false; 4]);
        for (index, constraint) in contact.obstacles.constraints.iter().enumerate() {
            let kind = constraint.obstacle as usize;
            is_near[kind] |= contact.clearances[index] < LEAST_LIFT * (1.0 - system.model.floor);
            if contact.reactions[index] > strongest[kind].map_or(0.0, |known| contact.reactions[known]) {
                strongest[kind] = Some(index);
            }
        }
        let left = self.held[before as usize];
        for (kind, held) in self.held.iter_mut().enumerate() {
            let point = strongest[kind].map(|index| space.position(contact.obstacles.place_of(index)));
            let earlier = held.map(|own| LastTouch { clear_at: own.clear_at.or(Some(time)), ..own });
            *held = point.map(|point| LastTouch { time, point, clear_at: None }).or(earlier.filter(|_| is_near[kind]));
        }
        self.has_lain_on_substrate |= self.lowest() == Touch::Substrate;
        let (after, Some(step)) = (self.lowest(), step) else { return };
        let (kind, is_above) = (EventKind::between(before, after), contact.is_only_above());
        let event =
            |seconds, point, speed| TimedEvent { kind, seconds, error: Some(0.0), point, speed, after, is_above };
        if let Some(last) = left.filter(|_| after < before) {
            let half_step = (last.clear_at.unwrap_or(time) - last.time) / 2.0;
            self.events.push(TimedEvent { error: Some(half_step), ..event(last.time + half_step, last.point, None) });
        } else if let Some(index) = strongest[after as usize].filter(|_| after > before) {
            let (place, clearance) =
                (contact.obstacles.place_of(index), contact.obstacles.clearances(&step.start.x)[index]);
            let speed = Function { space, u: &step.start.velocity }.value(place).abs();
            let landing = event(
                time - step.length + (clearance / speed).clamp(0.0, step.length),
                space.position(place),
                Some(speed),
            );
            self.events.push(landing);
            if after == Touch::BareElectrode && kind != EventKind::ShortCircuit {
                self.events.push(TimedEvent { kind: EventKind::ShortCircuit, ..landing });
            }
        }
    }

    pub fn note_extremes(&mut self, system: &System, time: f64, x: &[f64], lambda: f64) {
        self.peak_field = self.peak_field.max(peak_field(system, x, lambda));
        let (stresses, known) = (surface_stresses(system, x), self.peak_stress.1.averaged());
        if max_norm(&stresses) > known {
            let peak = PeakStress::of(system, &stresses);
            if peak.averaged() > known {
                self.peak_stress = (time, peak);
            }
        }
    }

    pub fn has_shorted(&self) -> bool {
        self.lowest() == Touch::BareElectrode
    }

    /// Whether it has touched anything, or lay on it from the start.
    pub fn has_contact(&self) -> bool {
        !self.events.is_empty() || self.lowest() != Touch::Nothing
    }
}
