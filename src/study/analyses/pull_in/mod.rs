//! The load beyond which the plate cannot come to rest.

mod describe;
pub mod result;

use crate::design::Design;
use crate::device::fringing_warning;
use crate::limits;
use crate::{Field, Monitor};
pub use describe::describe;
use numerics::analyses;
use numerics::run::Settings;
use numerics::run::SolveError;
use result::{Instability, PullIn, SteadyState};

/// A plate that shears, or has steps, is 0.1 to 0.6% from the solid, and further digits cost far more at its corners.
const TOLERANCES_FOR_A_SOLID: f64 = 10.0;

impl Design {
    pub(super) fn pull_in_tolerance(&self, tolerance: f64) -> f64 {
        let stands_for_a_solid = self.model.elasticity().shear.is_some() || self.model.has_regions();
        let factor = if stands_for_a_solid { TOLERANCES_FOR_A_SOLID } else { 1.0 };
        (factor * tolerance).min(*limits::TOLERANCE.end())
    }

    /// With the plate's shape then.
    pub(super) fn pull_in(&self, monitor: Monitor) -> Result<(PullIn, Field), SolveError> {
        let settings = Settings { tolerance: self.pull_in_tolerance(self.settings.tolerance), ..self.settings.clone() };
        let found = analyses::pull_in(self.solved_model(), &settings, monitor)?;
        let describe = |&analyses::SteadyState { lambda, u, capacitance }| SteadyState {
            lambda,
            voltage: self.device().map(|device| device.voltage(lambda.powf(-0.5))),
            u: u * self.depth_scale(),
            capacitance,
            capacitance_farads: self.device().map(|device| capacitance * device.capacitance(found.flat_capacitance)),
        };
        let curve: Vec<SteadyState> = found.branch.iter().map(describe).collect();
        let SteadyState { lambda, voltage, u, .. } = curve[curve.len() - 1];
        let highest = found.field.u.iter().copied().fold(0.0, f64::max) * self.depth_scale();
        let field = self.with_deflection(found.field);
        let peak_stress = self.device().map(|device| device.peak_stress(&found.peak_stress));
        let dynamic = self
            .device()
            .zip(found.dynamic_lambda)
            .map(|(device, [lambda, error])| (device.volts_at(lambda.sqrt()), error));
        let mut warnings = self.with_steady_warnings(found.warnings);
        warnings.extend(fringing_warning(found.fringing_error));
        let pull_in = PullIn {
            epsilon: lambda.powf(-0.5),
            epsilon_error: found.epsilon_error,
            lambda,
            voltage,
            dynamic_voltage: dynamic.map(|(voltage, _)| voltage),
            dynamic_voltage_error: dynamic.map(|(voltage, error)| voltage * error),
            fringing_error: found.fringing_error,
            point: found.point,
            rises: found.rises,
            u,
            deflection: self.device().map(|device| -u * device.air_gap()),
            rise: self.device().map(|device| highest * device.air_gap()),
            peak_stress,
            instability: Some(match found.instability {
                analyses::Instability::Sag => Instability::Sag,
                analyses::Instability::Tip => Instability::Tip,
                analyses::Instability::Contact => Instability::Contact,
            }),
            curve,
            has_field: true,
            stats: Some(found.work.into()),
            warnings,
            cpu_seconds: 0.0,
        };
        Ok((pull_in, field))
    }
}
