//! The plate through contact and release, as the voltage or another load moves slowly.

mod describe;
mod drive;
pub mod result;
#[cfg(test)]
pub(crate) mod tests;

use std::collections::BTreeMap;

use crate::design::Design;
use crate::device::Driven;
use crate::refusal::rounded;
use crate::warning::Warning;
use crate::{Field, Monitor, SolveError};
pub use describe::describe;
pub(super) use describe::{load_axis, state_columns, with_value};
pub(super) use drive::Drive;
use numerics::analyses::ramp::{self as contact, Route, Touch};
use numerics::analyses::{Cost, CostModel};
use numerics::linear::dense::max_norm;
use numerics::model::Model;
use result::{EventKind, Ramp, RampEvent, RestsOn};

impl Design {
    /// With the field of each state.
    pub(super) fn ramp(&self, monitor: Monitor) -> Result<(Ramp, Vec<Field>), SolveError> {
        let wanted = self.request.ramp.as_ref().expect("it has been checked");
        let (drive, values) = (self.drive(wanted.of(), wanted.voltage()), wanted.values());
        let (mut ramp, fields) = self.ramp_of(&drive.model(self.solved_model()), drive, &values, false, monitor)?;
        ramp.warnings.extend(unfinished(&ramp, &values));
        Ok((ramp, fields))
    }

    pub(super) fn ramp_cost(&self, model: &CostModel, tolerance: f64) -> Option<Cost> {
        let wanted = self.request.ramp.as_ref()?;
        Some(model.ramp(self.drive(wanted.of(), wanted.voltage()).epsilon_at(max_norm(wanted.values())), tolerance))
    }

    /// `model` may have other stops than the request's.
    pub(super) fn ramp_of(
        &self,
        model: &Model,
        drive: Drive,
        values: &[f64],
        ends_on_substrate: bool,
        monitor: Monitor,
    ) -> Result<(Ramp, Vec<Field>), SolveError> {
        let drives = values.iter().map(|&value| drive.at(value)).collect();
        let found = contact::ramp(model, &Route { drives, ends_on_substrate }, &self.settings, monitor)?;
        let event = |event: &contact::Event| {
            let (voltage, value) = (drive.voltage_at(event.drive), drive.value_at(event.drive));
            RampEvent {
                kind: event.kind.into(),
                voltage,
                voltage_error: if value.is_none() { event.error * voltage.abs() } else { 0.0 },
                value,
                // It goes as the square of the drive.
                value_error: value.map(|value| 2.0 * event.error * value.abs()),
                point: event.point.into(),
                rests_on: RestsOn::of(event.after, event.is_above),
            }
        };
        let mut warnings = self.with_steady_warnings(found.warnings);
        warnings.extend(landed_at_rest(found.first_touch, drive.of));
        warnings
            .extend(drive.device.breakdown_warning(max_norm(found.states.iter().map(|(state, _)| state.peak_field))));
        let ramp = Ramp {
            of: drive.of.unless_voltage(),
            starts_on: Some(RestsOn::of(found.first_touch, found.starts_above)).filter(|on| *on != RestsOn::Nothing),
            states: found.states.iter().map(|(state, _)| drive.state(state)).collect(),
            events: found.events.iter().map(event).collect(),
            curve: found.curve.iter().map(|point| drive.point(point)).collect(),
            curve_error: Some(found.curve_error),
            stiction_margin: found.stiction_margin,
            warnings,
            stats: found.work.into(),
        };
        Ok((ramp, found.states.into_iter().map(|(_, field)| self.with_deflection(field)).collect()))
    }

    /// `None` unless the request names its electrodes.
    pub(super) fn by_electrode<T>(&self, values: impl Iterator<Item = T>) -> Option<BTreeMap<String, T>> {
        Some(self.request.electrodes.as_ref()?.iter().map(|electrode| electrode.name.clone()).zip(values).collect())
    }
}

fn landed_at_rest(touch: Touch, of: Driven) -> Option<Warning> {
    let what = match touch {
        Touch::Nothing => return None,
        Touch::Stops => "its stops",
        Touch::Substrate => "the substrate",
        Touch::BareElectrode => "its bare electrode, a short circuit,",
    };
    let (when, causes) = match of {
        Driven::Voltage => ("voltage", "pressure, acceleration, curl, buckling or bias"),
        Driven::Acceleration => ("acceleration", "voltage, pressure, curl or buckling"),
        Driven::Pressure => ("pressure", "voltage, acceleration, curl or buckling"),
    };
    Some(Warning::new("landed_at_rest", format!("the plate lies on {what} before any {when}, from its {causes} alone")))
}

/// Why the ramp has no release, or ends early.
fn unfinished(ramp: &Ramp, values: &[f64]) -> Option<Warning> {
    let (_, unit, size) = ramp.of.unwrap_or_default().shown();
    if let Some(short) = ramp.first_event(&[EventKind::ShortCircuit]) {
        let message = format!(
            "the plate meets its bare electrode at {} {unit}, so the ramp ends there, after {} of its {} values: add a \
             `dielectric` or `stops` to go on",
            rounded(short.value / size, 4),
            ramp.states.len(),
            values.len()
        );
        return Some(Warning::new("short_circuit", message));
    }
    let last = ramp.states.last().filter(|last| ramp.starts_on != Some(last.rests_on) || ramp.release().is_none())?;
    let (code, advice) = match last.on_curve.load() {
        0.0 if ramp.stiction_margin.is_some_and(|margin| margin * contact::WIDEST_MARGIN > 1.0) => {
            ("stays_stuck", "held by adhesion: stiffen it, or add stops".into())
        }
        0.0 if ramp.of.is_some() => ("never_releases", "held by its other loads".into()),
        0.0 => ("never_releases", "so no voltage releases it".into()),
        _ => ("not_released", format!("where the ramp ends: end it at 0 {unit} to find the release")),
    };
    let message =
        format!("the plate is still in contact at {} {unit}, {advice}", rounded(last.on_curve.load() / size, 10));
    let has_fallen = last.on_curve.load().abs() < (1.0 - 1e-9) * max_norm(values);
    (has_fallen && last.rests_on != RestsOn::Nothing).then(|| Warning::new(code, message))
}

impl RestsOn {
    pub(super) fn of(touch: Touch, is_above: bool) -> Self {
        match touch {
            Touch::Nothing => Self::Nothing,
            Touch::Stops if is_above => Self::StopsAbove,
            Touch::Stops => Self::Stops,
            _ if is_above => Self::ElectrodeAbove,
            Touch::Substrate | Touch::BareElectrode => Self::Substrate,
        }
    }
}

impl From<contact::EventKind> for EventKind {
    fn from(kind: contact::EventKind) -> Self {
        match kind {
            contact::EventKind::PullIn => Self::PullIn,
            contact::EventKind::Collapse => Self::Collapse,
            contact::EventKind::Release => Self::Release,
            contact::EventKind::Jump => Self::Jump,
            contact::EventKind::ShortCircuit => Self::ShortCircuit,
        }
    }
}
