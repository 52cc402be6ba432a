//! The admittance and the sensitivities about a bias.

mod describe;
pub mod result;
#[cfg(test)]
mod tests;

use std::f64::consts::TAU;

use nalgebra::Complex;

use super::ramp::result::RestsOn;
use crate::design::Design;
use crate::device::Driven;
use crate::device::dimensions::GRAVITY;
use crate::warning::Warning;
use crate::{Monitor, SolveError};
pub use describe::describe;
use numerics::analyses::response::{Signals, SmallSignal, response};
use numerics::analyses::{Cost, CostModel};
use numerics::linear::dense::max_norm;
use result::{Response, ResponsePoint, Sensitivity};

impl Design {
    pub(super) fn response(&self, monitor: Monitor) -> Result<Response, SolveError> {
        let (wanted, device) = self.request.response.as_ref().zip(self.device()).expect("they have been checked");
        let (hertz, area) = (wanted.hertz().unwrap_or_default(), self.model.plate.frame().scale.powi(2));
        let signals = Signals {
            drive: device.drive_at(wanted.voltage()),
            from: wanted.from.map(|from| device.drive_at(from)),
            frequencies: hertz.iter().map(|hertz| TAU * hertz).collect(),
            loss: device.quality_factor.map_or(0.0, f64::recip),
        };
        let found = response(self.solved_model(), &signals, &self.settings, monitor)?;
        let farads = device.capacitance(area);
        let [pascal, weight] =
            [Driven::Pressure, Driven::Acceleration].map(|load| device.lambda_per_unit(load) * area * area);
        let sensitivity = |per_pressure: Complex<f64>, per_weight: Complex<f64>| Sensitivity {
            farads_per_pascal: farads * pascal * per_pressure.norm(),
            farads_per_pascal_phase_degrees: per_pressure.arg().to_degrees(),
            farads_per_g: farads * weight * GRAVITY * per_weight.norm(),
            farads_per_g_phase_degrees: per_weight.arg().to_degrees(),
        };
        let point = |(point, &hertz): (&SmallSignal, &f64)| ResponsePoint {
            hertz,
            conductance_siemens: 0.0 - TAU * hertz * farads * point.capacitance.im,
            capacitance_farads: farads * point.capacitance.re,
            deflection_per_volt: point.deflection.norm()
                * device.drive_at(area)
                * self.depth_scale()
                * device.air_gap(),
            deflection_per_volt_phase_degrees: if point.deflection.norm() > 0.0 {
                point.deflection.arg().to_degrees()
            } else {
                0.0
            },
            sensitivity: sensitivity(point.per_pressure.iter().sum(), point.per_weight.iter().sum()),
            electrodes: self
                .by_electrode(point.per_pressure.iter().zip(&point.per_weight).map(|(a, b)| sensitivity(*a, *b))),
            relative_error: point.error,
        };
        let mut warnings = self.with_device_warnings(found.warnings);
        let message =
            "nothing damps the plate, so its peaks have no bound: add a `gas`, a `damping` or a `quality_factor`";
        let is_damped = self.request.device.as_ref().is_some_and(|given| given.is_damped());
        warnings.extend(
            device.film_warnings(&self.model).chain((!is_damped).then(|| Warning::new("undamped", message.into()))),
        );
        warnings.extend(device.medium_warnings(&self.model, max_norm(&hertz)));
        let rests_on = RestsOn::of(found.touch, found.is_above);
        warnings.extend(self.breakdown_at_bias(rests_on, wanted.voltage(), wanted.from));
        Ok(Response {
            voltage: wanted.voltage(),
            rests_on,
            points: found.points.iter().zip(&hertz).map(point).collect(),
            resonance_hertz: found.resonance.short_circuit / TAU,
            antiresonance_hertz: found.resonance.open_circuit / TAU,
            coupling_factor: found.resonance.coupling(),
            relative_error: found.resonance_error,
            clamped_capacitance_farads: farads * found.clamped_capacitance,
            warnings,
            stats: found.work.into(),
        })
    }

    pub(super) fn response_cost(&self, model: &CostModel, tolerance: f64) -> Option<Cost> {
        Some(model.response(self.request.response.as_ref()?.hertz().ok()?.len(), tolerance))
    }
}
