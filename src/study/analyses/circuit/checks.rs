//! The circuit model against the full one.

use super::result::{CircuitCheck, CircuitModel};
use super::simulate::Simulator;
use super::{Maker, part_of};
use crate::refusal::rounded;
use crate::request::metric::Metric;
use crate::warning::Warning;
use crate::{Monitor, SolveError};
use numerics::analyses::pull_in;
use numerics::analyses::ramp::{EventKind, Route, Touch, ramp};
use numerics::analyses::response::{Signals, response};

/// Of the pull-in voltage, for the first mode.
const BIAS: f64 = 0.8;
/// Of the angular frequency at rest. Only the resonance is wanted, but a response needs a frequency.
const SLOW: f64 = 0.1;

fn check(figure: Metric, voltage: Option<f64>, full: Option<f64>, model: Option<f64>) -> Option<CircuitCheck> {
    let limit = match figure {
        Metric::PullInVoltage | Metric::CapacitanceUpFarads => 0.01,
        Metric::FirstModeHertz => 0.02,
        _ => 0.05,
    };
    let error = full.zip(model).map_or(1.0, |(full, model)| model / full - 1.0);
    full.or(model).map(|_| CircuitCheck { figure, voltage, electrode: None, full, model, error, limit })
}

impl Maker<'_> {
    /// Along the request's own drives, up to the voltage `highest`, and after a `step`. The warnings are those of the full model.
    pub fn checks(
        &self,
        model: &CircuitModel,
        [highest, step]: [f64; 2],
        monitor: Monitor,
    ) -> Result<(Vec<CircuitCheck>, Vec<Warning>), SolveError> {
        let (device, wiring) = (self.device, |voltage| self.volts_at(voltage));
        let simulator = Simulator::new(model, &wiring);
        let route = Route { drives: vec![0.0, device.drive_at(highest), 0.0], ends_on_substrate: false };
        let full = ramp(&self.model, &route, &self.settings, &mut part_of(monitor, [0.0, 0.7]))?;
        let event =
            |kind| full.events.iter().find(|event| event.kind == kind).map(|event| device.volts_at(event.drive));
        let farads = |index: usize| Some(device.capacitance(full.states.get(index)?.0.on_curve.capacitance));
        let is_down = full.states.get(1).is_some_and(|(state, _)| state.touch != Touch::Nothing);
        let (pull_in, is_shorted) = (event(EventKind::PullIn), event(EventKind::ShortCircuit).is_some());

        let bias = rounded(BIAS * pull_in.unwrap_or(highest), 4);
        let signals = Signals {
            drive: device.drive_at(bias),
            from: None,
            frequencies: vec![SLOW / model.time_unit_seconds],
            loss: 0.0,
        };
        let small = response(&self.model, &signals, &self.settings, &mut part_of(monitor, [0.7, 0.8]))?;
        let hertz = small.resonance.short_circuit / std::f64::consts::TAU;
        let seconds = pull_in.map(|_| self.switching_seconds(step, &mut part_of(monitor, [0.8, 1.0]))).transpose()?;
        let checks = [
            check(Metric::PullInVoltage, None, pull_in, simulator.pull_in(highest)),
            check(Metric::ReleaseVoltage, None, event(EventKind::Release), simulator.release(highest))
                .filter(|_| !is_shorted),
            check(Metric::CapacitanceUpFarads, Some(0.0), farads(0), Some(simulator.capacitance(0.0))),
            check(Metric::CapacitanceDownFarads, Some(highest), farads(1), Some(simulator.capacitance(highest)))
                .filter(|_| is_down),
            check(Metric::FirstModeHertz, Some(bias), Some(hertz), simulator.hertz(bias)),
            seconds.and_then(|full| {
                check(Metric::TimeSeconds, Some(step), full, simulator.switching_seconds(step, self.closed()))
            }),
        ];
        let mut checks: Vec<CircuitCheck> = checks.into_iter().flatten().map(|check| self.with_sign(check)).collect();
        checks.extend(self.checks_of_each_electrode(model, highest, &mut part_of(monitor, [1.0; 2]))?);
        let mut warnings = self.design.with_device_warnings(full.warnings);
        warnings.extend(device.breakdown_warning(full.states.get(1).map_or(0.0, |(state, _)| state.peak_field)));
        let is_stuck = is_down && !is_shorted && event(EventKind::Release).is_none();
        let message = "once it has landed, the plate stays down at 0 V. An operating point there is still the free one";
        warnings.extend(is_stuck.then(|| Warning::new("never_releases", message.into())));
        Ok((checks, warnings))
    }

    /// With the voltages that the request's own drives would take.
    fn with_sign(&self, check: CircuitCheck) -> CircuitCheck {
        let signed = |voltage: Option<f64>| voltage.map(|voltage| 0.0 + self.polarity * voltage);
        match check.figure.unit() {
            "V" => CircuitCheck { full: signed(check.full), model: signed(check.model), ..check },
            _ => CircuitCheck { voltage: signed(check.voltage), ..check },
        }
    }

    /// Its pull-in, if either model has one within the range.
    fn checks_of_each_electrode(
        &self,
        model: &CircuitModel,
        highest: f64,
        monitor: Monitor,
    ) -> Result<Vec<CircuitCheck>, SolveError> {
        let (named, mut checks) = (self.design.request.electrodes.as_deref().unwrap_or_default(), Vec::new());
        for (index, electrode) in named.iter().enumerate().filter(|_| named.len() > 1) {
            let alone =
                |voltage: f64| Vec::from_iter((0..named.len()).map(|other| if other == index { voltage } else { 0.0 }));
            let full = match pull_in(&self.driven_by(&alone(1.0)), &self.settings, monitor) {
                Err(SolveError::Cancelled) => return Err(SolveError::Cancelled),
                found => found.ok().and_then(|found| Some(self.device.volts_at(found.branch.last()?.lambda.sqrt()))),
            };
            let reach = self.volts_at(highest)[index].abs().max(highest);
            let found = Simulator::new(model, &alone).pull_in(2.0 * reach);
            let is_within = full.into_iter().chain(found).any(|voltage| voltage <= reach);
            let own = check(Metric::PullInVoltage, None, full, found).filter(|_| is_within);
            checks.extend(own.map(|own| CircuitCheck { electrode: Some(electrode.name.clone()), ..own }));
        }
        Ok(checks)
    }
}

pub fn misses(checks: &[CircuitCheck]) -> impl Iterator<Item = Warning> {
    checks.iter().filter(|check| !check.passes()).map(|check| {
        let fault = match (check.full, check.model) {
            (None, _) => "has no match in the full model".into(),
            (_, None) => "is missing".into(),
            _ => format!("is off by {}%, where {}% passes", rounded(100.0 * check.error, 2), 100.0 * check.limit),
        };
        let message = format!("in the circuit model, \"{}\" {fault}", check.label());
        Warning::new("circuit_check_missed", message).of_size(check.error.abs())
    })
}
