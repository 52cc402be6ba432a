//! Frequencies, shapes and quality factors at each bias.

mod describe;
pub mod result;

use super::ramp::result::RestsOn;
use crate::design::Design;
use crate::warning::Warning;
use crate::{Field, Monitor, SolveError};
pub use describe::describe;
use numerics::analyses::{self, Bias};
use numerics::linear::dense::max_norm;
use numerics::model::Motion;
use result::Modes;

impl Design {
    /// With the shapes, bias by bias.
    pub(super) fn modes(&self, monitor: Monitor) -> Result<(Vec<Modes>, Vec<Field>), SolveError> {
        let (wanted, device) = self.request.modes.as_ref().zip(self.device()).expect("they have been checked");
        let volts = wanted.biases();
        let drives: Vec<f64> = volts.iter().map(|&voltage| device.drive_at(voltage)).collect();
        let gap = device.air_gap() * self.depth_scale();
        let from = wanted.from.map(|from| device.drive_at(from));
        let found =
            analyses::modes(self.solved_model(), (from, &drives), wanted.count(), gap, &self.settings, monitor)?;
        let mut shared = self.with_steady_warnings(found.warnings);
        shared.extend(device.film_warnings(&self.model));
        shared.extend(device.medium_warnings(&self.model, max_norm(found.biases.iter().flat_map(|bias| &bias.hertz))));
        let Motion { damping, gas, medium, .. } = self.model.motion;
        let has_losses = damping > 0.0 || gas.is_some() || medium.is_some();
        let factors = |bias: &Bias| match (has_losses, device.quality_factor) {
            (true, Some(other)) => {
                let with_other = |own: f64| (own.recip() + other.recip()).recip();
                Some(bias.quality_factors.iter().map(|own| own.map(with_other)).collect())
            }
            (true, None) => Some(bias.quality_factors.clone()),
            (false, other) => other.map(|other| vec![Some(other); bias.hertz.len()]),
        };
        let in_plane = |bias: &Bias| found.in_plane.filter(|_| !bias.hertz.is_empty() && bias.contact.is_none());
        let of_sound =
            |bias: &Bias| device.radiation_left_out(*bias.hertz.first()?, factors(bias)?[0]?, bias.piston_area);
        let rests_on = |bias: &Bias| bias.contact.map(|(touch, is_above)| RestsOn::of(touch, is_above));
        let describe = |(bias, &voltage): (&Bias, &f64)| Modes {
            voltage,
            pulled_in: bias.hertz.is_empty(),
            rests_on: rests_on(bias),
            hertz: bias.hertz.clone(),
            quality_factors: factors(bias),
            relative_error: bias.error,
            in_plane_hertz: in_plane(bias).map(|[hertz, _]| hertz),
            in_plane_error_hertz: in_plane(bias).map(|[hertz, error]| hertz * error),
            warnings: without_figure(bias, voltage, wanted.from)
                .into_iter()
                .chain(of_sound(bias))
                .chain(rests_on(bias).and_then(|on| self.breakdown_at_bias(on, voltage, wanted.from)))
                .chain(shared.clone())
                .collect(),
            stats: found.work.into(),
        };
        let modes = found.biases.iter().zip(&volts).map(describe).collect();
        Ok((modes, found.biases.into_iter().flat_map(|bias| bias.shapes).collect()))
    }
}

fn without_figure(bias: &Bias, voltage: f64, from: Option<f64>) -> Option<Warning> {
    if bias.hertz.is_empty() {
        let message = match from {
            Some(from) => format!(
                "on the way from {from} V to {voltage} V the plate meets its bare electrode, so it has no modes there: add a `dielectric` or `stops`"
            ),
            None => format!(
                "at {voltage} V the plate has pulled in, or met a stop, so it has no modes there. Give `from` for those of a plate that lies on a dielectric or on stops"
            ),
        };
        return Some(Warning::new("beyond_pull_in", message));
    }
    let mode = 1 + bias.quality_factors.iter().position(Option::is_none)?;
    let message =
        format!("at {voltage} V mode {mode} is overdamped: it creeps back without a swing, and has no quality factor");
    Some(Warning::new("overdamped", message))
}
