//! The plate in time under any voltage, acceleration or pressure.

mod describe;
pub mod result;
#[cfg(test)]
mod tests;
mod timing;

use super::ramp::Drive;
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
    /// In SI units, with the load that it moves.
    fn signal(&self) -> Option<(Signal, Drive<'_>)> {
        let wanted = self.request.waveform.as_ref()?;
        Some((wanted.signal().ok()?, self.drive(wanted.of(), wanted.voltage)))
    }

    pub(super) fn waveform(&self, monitor: Monitor) -> Result<Waveform, SolveError> {
        let (signal, drive) = self.signal().expect("it has been checked");
        let (device, model) = (drive.device, self.model_in_time());
        let per_unit = if signal.is_mechanical { device.lambda_per_unit(drive.of) } else { device.drive_at(1.0) };
        let points = signal.points.iter().map(|&[time, value]| [time, value * per_unit]).collect();
        let loss = device.quality_factor.map_or(0.0, f64::recip);
        let found =
            waveform(&drive.model(&model), &Signal { points, ..signal.clone() }, loss, &self.settings, monitor)?;
        let state = |&time_seconds: &f64| {
            let (_, state) = found.states.iter().find(|(time, _)| *time == time_seconds)?;
            Some(WaveformState { time_seconds, state: drive.state(state) })
        };
        let drive_at = |event: &TimedEvent| drive.at(signal.around(event.seconds)[0]);
        let event = |event: &TimedEvent| WaveformEvent {
            kind: event.kind.into(),
            time_seconds: event.seconds,
            time_error_seconds: event.error,
            voltage: drive.voltage_at(drive_at(event)),
            value: drive.value_at(drive_at(event)),
            point: event.point.into(),
            rests_on: RestsOn::of(event.after, event.is_above),
            impact_speed: event.speed.map(|speed| device.metres(speed)),
        };
        let events: Vec<WaveformEvent> = found.events.iter().map(event).collect();
        let thinned = found.curve.iter().rev().step_by(found.curve.len().div_ceil(MOST_POINTS)).rev();
        let timing = Timing::new(&signal, &events);
        let mut warnings = self.with_device_warnings(found.warnings);
        warnings.extend(device.film_warnings(&self.model).chain(device.mass_left_out()).chain(short_circuit(&events)));
        warnings.extend(device.medium_lumped(&self.model).chain(device.breakdown_warning(found.peak_field)));
        let (time_of_peak, peak_stress) = (found.peak_stress.0, device.peak_stress(&found.peak_stress.1));
        if found.has_lain_on_substrate {
            warnings.extend(device.film_under_contact(&self.model));
        }
        Ok(Waveform {
            of: drive.of.unless_voltage(),
            states: signal.listed.iter().filter_map(state).collect(),
            curve: thinned
                .map(|(time, point)| WaveformPoint { time_seconds: *time, on_curve: drive.point(point) })
                .collect(),
            closing: timing.closing(),
            settling: timing.settling(),
            closing_to_90_percent: timing.closing_to_90_percent([&found.curve, &found.coarser_curve]),
            opening: timing.opening(),
            bounces: timing.bounces(),
            peak_stress_pascals: Some(peak_stress.reading().value),
            peak_stress: Some(peak_stress),
            peak_stress_time_seconds: Some(time_of_peak),
            events,
            warnings,
            stats: found.work.into(),
        })
    }

    pub(super) fn waveform_cost(&self, model: &CostModel, tolerance: f64) -> Option<Cost> {
        let (signal, drive) = self.signal()?;
        let epsilon = drive.epsilon_at(max_norm(signal.points.iter().map(|[_, value]| value)));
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
