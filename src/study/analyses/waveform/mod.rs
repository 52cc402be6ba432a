//! The plate in time under any voltage.

mod describe;
pub mod result;
#[cfg(test)]
mod tests;
mod timing;

use super::ramp::result::{EventKind, RestsOn};
use crate::design::Design;
use crate::warning::Warning;
use crate::{Monitor, SolveError};
pub use describe::describe;
use numerics::analyses::waveform::{Signal, TimedEvent, waveform};
use numerics::analyses::{Cost, CostModel};
use numerics::linear::dense::max_norm;
use result::{Waveform, WaveformEvent, WaveformPoint, WaveformState};
use timing::Timing;

/// Of the curve, which every result carries.
const MOST_POINTS: usize = 4000;

impl Design {
    /// In volts.
    fn signal(&self) -> Option<Signal> {
        self.request.waveform.as_ref()?.signal().ok()
    }

    pub(super) fn waveform(&self, monitor: Monitor) -> Result<Waveform, SolveError> {
        let (volts, device) = self.signal().zip(self.device()).expect("they have been checked");
        let points = volts.points.iter().map(|&[time, voltage]| [time, device.drive_at(voltage)]).collect();
        let loss = device.quality_factor.map_or(0.0, f64::recip);
        let found = waveform(self.solved_model(), &Signal { points, ..volts.clone() }, loss, &self.settings, monitor)?;
        let state = |&time_seconds: &f64| {
            let (_, state) = found.states.iter().find(|(time, _)| *time == time_seconds)?;
            Some(WaveformState { time_seconds, state: self.contact_state(state) })
        };
        let event = |event: &TimedEvent| WaveformEvent {
            kind: event.kind.into(),
            time_seconds: event.seconds,
            time_error_seconds: event.error,
            voltage: volts.around(event.seconds)[0],
            point: event.point.into(),
            rests_on: RestsOn::of(event.after, event.is_above),
            impact_speed: event.speed.map(|speed| device.metres(speed)),
        };
        let events: Vec<WaveformEvent> = found.events.iter().map(event).collect();
        let thinned = found.curve.iter().rev().step_by(found.curve.len().div_ceil(MOST_POINTS)).rev();
        let timing = Timing { signal: &volts, events: &events };
        let mut warnings = self.with_device_warnings(found.warnings);
        warnings.extend(device.film_warnings(&self.model).chain(device.mass_left_out()).chain(short_circuit(&events)));
        if found.has_lain_on_substrate {
            warnings.extend(device.film_under_contact(&self.model));
        }
        Ok(Waveform {
            states: volts.listed.iter().filter_map(state).collect(),
            curve: thinned
                .map(|(time, point)| WaveformPoint { time_seconds: *time, on_curve: self.on_curve(point) })
                .collect(),
            closing: timing.closing(),
            settling: timing.settling(),
            closing_to_90_percent: timing.closing_to_90_percent([&found.curve, &found.coarser_curve]),
            opening: timing.opening(),
            bounces: timing.bounces(),
            events,
            warnings,
            stats: found.work.into(),
        })
    }

    pub(super) fn waveform_cost(&self, model: &CostModel, tolerance: f64) -> Option<Cost> {
        let highest = max_norm(self.signal()?.points.iter().map(|[_, volts]| volts));
        let epsilon = self.model.plate.frame().normalise_epsilon(self.device()?.epsilon(highest));
        Some(model.waveform(
            epsilon,
            self.request.waveform.as_ref()?.periods(&self.model, self.settings.max_triangles),
            tolerance,
        ))
    }
}

fn short_circuit(events: &[WaveformEvent]) -> Option<Warning> {
    let time = events.iter().find(|event| event.kind == EventKind::ShortCircuit)?.time_seconds;
    let message = format!(
        "the plate meets its bare electrode at {time:.4e} s, so the waveform ends there: add a `dielectric` or `stops` to go on"
    );
    Some(Warning::new("short_circuit", message))
}
