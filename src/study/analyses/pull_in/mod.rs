//! The load beyond which the plate cannot come to rest.

pub mod result;

use crate::numerics::run::SolveError;
use crate::numerics::steady;
use crate::study::{Monitor, Study};
use result::{Instability, PullIn, SteadyState};

impl Study {
    pub(super) fn pull_in(&self, monitor: Monitor) -> Result<PullIn, SolveError> {
        let steady::PullIn { epsilon_error, point, instability, loaded_area, branch, warnings, work } =
            steady::pull_in(&self.plate, &self.settings, monitor)?;
        let describe = |&steady::SteadyState { lambda, u, capacitance }| SteadyState {
            lambda,
            voltage: self.device.map(|device| device.voltage(lambda.powf(-0.5))),
            u,
            capacitance,
            capacitance_farads: self.device.map(|device| capacitance * device.capacitance(loaded_area)),
        };
        let curve: Vec<SteadyState> = branch.iter().map(describe).collect();
        let SteadyState { lambda, voltage, u, .. } = curve[curve.len() - 1];
        let warnings = self.with_device_warnings(warnings);
        Ok(PullIn {
            epsilon: lambda.powf(-0.5),
            epsilon_error,
            lambda,
            voltage,
            point,
            u,
            instability: Some(match instability {
                steady::Instability::Sag => Instability::Sag,
                steady::Instability::Tip => Instability::Tip,
            }),
            curve,
            stats: Some(work.into()),
            warnings,
            cpu_seconds: 0.0,
        })
    }
}
