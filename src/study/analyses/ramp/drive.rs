//! Between the load that a ramp or a waveform moves and the solver's drive, and the states that it gives.

use std::borrow::Cow;

use super::result::{RampPoint, RampState, RestsOn};
use crate::design::Design;
use crate::device::{Device, Driven};
use crate::refusal::rounded;
use numerics::analyses::ramp::{ContactState, CurvePoint, Touch};
use numerics::model::{DrivenLoad, Model};

/// Enough to keep a value as it was written, through the drive and back.
const DIGITS: usize = 12;

#[derive(Clone, Copy)]
pub struct Drive<'a> {
    design: &'a Design,
    pub device: &'a Device,
    pub of: Driven,
    /// While another load moves.
    held_voltage: f64,
}

impl Design {
    pub fn drive(&self, of: Driven, held_voltage: Option<f64>) -> Drive<'_> {
        let device = self.device().expect("contact has been checked to have one");
        Drive { design: self, device, of, held_voltage: held_voltage.unwrap_or(0.0) }
    }
}

impl Drive<'_> {
    pub fn model<'m>(&self, model: &'m Model) -> Cow<'m, Model> {
        let load = match self.of {
            Driven::Voltage => return Cow::Borrowed(model),
            Driven::Acceleration => DrivenLoad::Weight,
            Driven::Pressure => DrivenLoad::Pressure,
        };
        Cow::Owned(self.device.driving(model, load, self.held_voltage))
    }

    /// The root of λ, with the value's sign.
    pub fn at(&self, value: f64) -> f64 {
        match self.of {
            Driven::Voltage => self.device.drive_at(value),
            _ => (value.abs() * self.device.lambda_per_unit(self.of)).sqrt().copysign(value),
        }
    }

    /// `None` if it is the voltage that moves.
    pub fn value_at(&self, drive: f64) -> Option<f64> {
        Some(rounded(drive * drive.abs() / self.device.lambda_per_unit(self.of.unless_voltage()?), DIGITS))
    }

    pub fn voltage_at(&self, drive: f64) -> f64 {
        if self.of == Driven::Voltage { self.device.volts_at(drive) } else { self.held_voltage }
    }

    /// On the normalised plate, that of a voltage which would load it as much.
    pub fn epsilon_at(&self, value: f64) -> f64 {
        let drive = self.at(value).abs().max(self.device.drive_at(self.held_voltage).abs());
        self.design.model.plate.frame().normalise_epsilon(drive.recip())
    }

    /// The solver's unit of deflection, in the user's unit of length.
    fn gap(&self) -> f64 {
        self.design.depth_scale() * self.device.air_gap()
    }

    pub fn point(&self, point: &CurvePoint) -> RampPoint {
        RampPoint {
            voltage: self.voltage_at(point.drive),
            value: self.value_at(point.drive),
            deflection: 0.0 - point.u * self.gap(),
            rise: Some(point.rise * self.gap()),
            capacitance_farads: self.device.capacitance(point.capacitance),
        }
    }

    pub fn state(&self, state: &ContactState) -> RampState {
        let (device, peak_stress) = (self.device, self.device.peak_stress(&state.peak_stress));
        let in_dielectric = device.field_in_dielectric(state.peak_field);
        let if_landed = in_dielectric.filter(|_| state.touch == Touch::Substrate);
        RampState {
            on_curve: self.point(&state.on_curve),
            capacitances_farads: self
                .design
                .by_electrode(state.capacitances.iter().map(|&own| device.capacitance(own))),
            point: state.point,
            tilt_degrees: Some((state.slope * self.gap()).atan().to_degrees()),
            rests_on: RestsOn::of(state.touch, state.is_above),
            contact_area: state.contact_area,
            contact_force_newtons: device.newtons(state.contact_force),
            stop_forces_newtons: state.stop_forces.iter().map(|&force| device.newtons(force)).collect(),
            restoring_force_newtons: state.restoring_force.map(|force| device.newtons(force)),
            peak_stress_pascals: Some(peak_stress.reading().value),
            peak_stress: Some(peak_stress),
            peak_field_volts_per_metre: if_landed.or(Some(device.field_in_air(state.peak_field))),
            dielectric_field_volts_per_metre: in_dielectric,
            relative_error: state.error,
        }
    }
}
