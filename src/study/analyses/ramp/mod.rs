//! The plate through contact and release, as the voltage moves slowly.

mod describe;
pub mod result;
#[cfg(test)]
pub(crate) mod tests;

use std::collections::BTreeMap;

use crate::design::Design;
use crate::refusal::rounded;
use crate::warning::Warning;
use crate::{Field, Monitor, SolveError};
pub use describe::describe;
pub(super) use describe::state_columns;
use numerics::analyses::ramp::{self as contact, ContactState, CurvePoint, Route, Touch};
use numerics::analyses::{Cost, CostModel};
use numerics::model::Model;
use result::{EventKind, Ramp, RampEvent, RampPoint, RampState, RestsOn};

impl Design {
    /// With the field of each state.
    pub(super) fn ramp(&self, monitor: Monitor) -> Result<(Ramp, Vec<Field>), SolveError> {
        let volts = self.request.ramp.as_deref().unwrap_or_default();
        let (mut ramp, fields) = self.ramp_of(self.solved_model(), volts, false, monitor)?;
        ramp.warnings.extend(unfinished(&ramp, volts));
        Ok((ramp, fields))
    }

    pub(super) fn ramp_cost(&self, model: &CostModel, highest_voltage: f64, tolerance: f64) -> Cost {
        let epsilon = self.device().map_or(f64::INFINITY, |device| device.epsilon(highest_voltage));
        model.ramp(self.model.plate.frame().normalise_epsilon(epsilon), tolerance)
    }

    /// `model` may have other stops than the request's.
    pub(super) fn ramp_of(
        &self,
        model: &Model,
        volts: &[f64],
        ends_on_substrate: bool,
        monitor: Monitor,
    ) -> Result<(Ramp, Vec<Field>), SolveError> {
        let device = self.device().expect("a ramp has been checked to have one");
        let drives = volts.iter().map(|&voltage| device.drive_at(voltage)).collect();
        let found = contact::ramp(model, &Route { drives, ends_on_substrate }, &self.settings, monitor)?;
        let event = |event: &contact::Event| RampEvent {
            kind: event.kind.into(),
            voltage: device.volts_at(event.drive),
            voltage_error: event.error * device.volts_at(event.drive).abs(),
            point: event.point.into(),
            rests_on: RestsOn::of(event.after, event.is_above),
        };
        let mut warnings = self.with_steady_warnings(found.warnings);
        warnings.extend(landed_at_rest(found.first_touch));
        let ramp = Ramp {
            states: found.states.iter().map(|(state, _)| self.contact_state(state)).collect(),
            events: found.events.iter().map(event).collect(),
            curve: found.curve.iter().map(|point| self.on_curve(point)).collect(),
            curve_error: Some(found.curve_error),
            stiction_margin: found.stiction_margin,
            warnings,
            stats: found.work.into(),
        };
        Ok((ramp, found.states.into_iter().map(|(_, field)| self.with_deflection(field)).collect()))
    }

    pub(super) fn on_curve(&self, point: &CurvePoint) -> RampPoint {
        let device = self.device().expect("contact needs one");
        RampPoint {
            voltage: device.volts_at(point.drive),
            deflection: 0.0 - point.u * self.depth_scale() * device.air_gap(),
            capacitance_farads: device.capacitance(point.capacitance),
        }
    }

    pub(super) fn contact_state(&self, state: &ContactState) -> RampState {
        let device = self.device().expect("contact needs one");
        let gap = self.depth_scale() * device.air_gap();
        RampState {
            on_curve: self.on_curve(&state.on_curve),
            capacitances_farads: self.by_electrode(state.capacitances.iter().map(|&own| device.capacitance(own))),
            point: state.point,
            rise: Some(state.attitude.rise * gap),
            tilt_degrees: Some((state.attitude.slope * gap).atan().to_degrees()),
            rests_on: RestsOn::of(state.touch, state.is_above),
            contact_area: state.contact_area,
            contact_force_newtons: device.newtons(state.contact_force),
            stop_forces_newtons: state.stop_forces.iter().map(|&force| device.newtons(force)).collect(),
            relative_error: state.error,
        }
    }

    /// `None` unless the request names its electrodes.
    pub(super) fn by_electrode<T>(&self, values: impl Iterator<Item = T>) -> Option<BTreeMap<String, T>> {
        Some(self.request.electrodes.as_ref()?.iter().map(|electrode| electrode.name.clone()).zip(values).collect())
    }
}

fn landed_at_rest(touch: Touch) -> Option<Warning> {
    let what = match touch {
        Touch::Nothing => return None,
        Touch::Stops => "its stops",
        Touch::Substrate => "the substrate",
        Touch::BareElectrode => "its bare electrode, a short circuit,",
    };
    let message = format!(
        "the plate lies on {what} before any voltage, from its pressure, acceleration, curl, buckling or bias alone"
    );
    Some(Warning::new("landed_at_rest", message))
}

/// Why the ramp has no release, or ends early.
fn unfinished(ramp: &Ramp, volts: &[f64]) -> Option<Warning> {
    if let Some(short) = ramp.events.iter().find(|event| event.kind == EventKind::ShortCircuit) {
        let message = format!(
            "the plate meets its bare electrode at {} V, so the ramp ends there, after {} of its {} values: add a \
             `dielectric` or `stops` to go on",
            rounded(short.voltage, 4),
            ramp.states.len(),
            volts.len()
        );
        return Some(Warning::new("short_circuit", message));
    }
    let (last, highest) = (ramp.states.last()?, volts.iter().fold(0.0, |most, voltage| voltage.abs().max(most)));
    let (code, advice) = match last.on_curve.voltage {
        0.0 if ramp.stiction_margin.is_some_and(|margin| margin * contact::WIDEST_MARGIN > 1.0) => {
            ("stays_stuck", "held by adhesion: stiffen it, or add stops")
        }
        0.0 => ("never_releases", "so no voltage releases it"),
        _ => ("not_released", "where the ramp ends: end it at 0 V to find the release"),
    };
    let message = format!("the plate is still in contact at {} V, {advice}", last.on_curve.voltage);
    let has_fallen = last.on_curve.voltage.abs() < highest;
    (has_fallen && last.rests_on != RestsOn::Nothing).then(|| Warning::new(code, message))
}

impl RestsOn {
    pub(super) fn of(touch: Touch, is_above: bool) -> Self {
        match touch {
            _ if is_above => Self::ElectrodeAbove,
            Touch::Nothing => Self::Nothing,
            Touch::Stops => Self::Stops,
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
