//! A model for circuit simulators, with its checks.

mod assemble;
mod checks;
mod describe;
pub mod equations;
pub mod piecewise;
pub mod result;
mod simulate;

use std::borrow::Cow;
use std::ops::ControlFlow;

use crate::design::Design;
use crate::device::Device;
use crate::refusal::rounded;
use crate::warning::Warning;
use crate::{Monitor, SolveError};
use assemble::{Paths, Way};
pub use describe::describe;
use numerics::analyses::{RoughPlate, circuit};
use numerics::linear::dense::{dot, max_norm};
use numerics::model::{Electrode, Model};
use numerics::run::Settings;
use result::{Circuit, CircuitModel};
use simulate::Simulator;

/// The full model is then right to 0.5%, which is a tenth of most checks' limits, and to 0.25% in pull-in.
const TOLERANCE: f64 = 5e-5;
/// The path goes this much beyond the highest voltage, so that the check there is not one of its states.
const MARGIN: f64 = 1.03;
/// Of the pull-in voltage: the least step that is checked, and the least from which the one that is fitted is taken.
const LEAST_CHECKED: f64 = 1.1;
const LEAST_FITTED: f64 = 1.06;
/// Of the voltage at which a plate on its stops meets a bare electrode: the highest that is checked.
const SHORT_OF_COLLAPSE: f64 = 0.95;
/// The flight may be made so many times longer or shorter, to land on time.
const MOST_STRETCH: f64 = 2.5;
const HALVINGS: usize = 9;
/// Without any loss the model would ring on for ever, and a simulator would have to follow each swing.
const ASSUMED_QUALITY: f64 = 100.0;

struct Maker<'a> {
    design: &'a Design,
    device: &'a Device,
    model: Cow<'a, Model>,
    settings: Settings,
}

/// For work that takes the progress from the first of these shares to the second.
fn part_of(monitor: Monitor<'_>, [from, to]: [f64; 2]) -> impl FnMut(f64) -> ControlFlow<()> {
    move |done| monitor(from + done * (to - from))
}

impl Design {
    pub(super) fn circuit(&self, monitor: Monitor) -> Result<Circuit, SolveError> {
        let (wanted, device) = self.request.circuit.as_ref().zip(self.device()).expect("they have been checked");
        let settings = Settings { tolerance: self.settings.tolerance.max(TOLERANCE), ..self.settings.clone() };
        let maker = Maker { design: self, device, model: self.model_in_time(), settings };
        let is_damped = self.request.device.as_ref().is_some_and(|given| given.is_damped());
        let loss = device.quality_factor.or((!is_damped).then_some(ASSUMED_QUALITY)).map_or(0.0, f64::recip);
        let paths = maker.paths(wanted.up_to, loss, &mut part_of(monitor, [0.0, 0.5]))?;

        let (untimed, wiring) = (paths.model(self, device, 1.0), |voltage| maker.volts_at(voltage));
        let pull_in = Simulator::new(&untimed, &wiring).pull_in(wanted.up_to);
        let highest = pull_in.map_or(wanted.up_to, |voltage| wanted.up_to.max(rounded(LEAST_CHECKED * voltage, 4)));
        let model = match pull_in {
            Some(voltage) => {
                maker.timed(&paths, (LEAST_FITTED * voltage * highest).sqrt(), &mut part_of(monitor, [0.5, 0.6]))?
            }
            None => untimed,
        };
        let area = self.model.plate.frame().scale.powi(2);
        let short_circuit =
            paths.ahead.path.short_circuit.filter(|_| pull_in.is_some()).map(|drive| device.volts_at(drive / area));
        let before_short =
            short_circuit.map(|voltage| rounded(SHORT_OF_COLLAPSE * voltage, 4)).filter(|&safe| Some(safe) > pull_in);
        let reach = before_short.map_or(highest, |safe| safe.min(highest));
        let (checks, of_full_model) = maker.checks(&model, [reach, highest], &mut part_of(monitor, [0.6, 1.0]))?;

        let mut warnings: Vec<Warning> = checks::misses(&checks).chain(of_full_model).collect();
        warnings.extend(device.film_warnings(&self.model).chain(device.medium_lumped(&self.model)));
        let message = format!(
            "nothing damps the plate, so the model takes a quality factor of {ASSUMED_QUALITY}: give the `device` its own `quality_factor`, or a `gas`"
        );
        warnings.extend((!is_damped).then(|| Warning::new("damping_assumed", message)));
        let up_to = short_circuit.map_or(wanted.up_to, |voltage| rounded(voltage, 4).min(wanted.up_to));
        let message = format!(
            "the plate meets a bare electrode at {up_to} V. The model passes no current there, and holds only below that: add a `dielectric` or `stops`"
        );
        warnings.extend((up_to < wanted.up_to).then(|| Warning::new("short_circuit", message)));
        Ok(Circuit { up_to, checks, model, warnings, stats: paths.ahead.path.work.into() })
    }
}

impl Maker<'_> {
    /// Each electrode's, at a voltage of the question.
    fn volts_at(&self, voltage: f64) -> Vec<f64> {
        let area = self.model.plate.frame().scale.powi(2);
        let drive = self.device.drive_at(voltage) * area;
        self.model.electrodes.iter().map(|own| self.device.volts_at(own.voltage(drive) / area)).collect()
    }

    /// With these `drives`, and no bias.
    fn driven_by(&self, drives: &[f64]) -> Model {
        let electrodes =
            self.model.electrodes.iter().zip(drives).map(|(own, &drive)| Electrode { drive, bias: 0.0, ..own.clone() });
        Model { electrodes: electrodes.collect(), ..self.model.as_ref().clone() }
    }

    /// One with the electrodes' voltages in the ratios that they have at the end of the range. If some pull against the
    /// others, each group has a path of its own.
    fn paths(&self, up_to: f64, loss: f64, monitor: Monitor) -> Result<Paths, SolveError> {
        let [plus, minus] = [up_to, -up_to].map(|voltage| self.volts_at(voltage));
        let is_opposed = match plus.len() {
            1 => vec![false],
            _ => RoughPlate::new(&self.model, self.settings.max_triangles)?.opposed_electrodes(),
        };
        if !is_opposed.contains(&true) {
            let volts = if dot(&plus, &plus) >= dot(&minus, &minus) { plus } else { minus };
            return Ok(Paths { ahead: self.way(&volts, monitor)?, opposed: None, loss });
        }
        let [ahead, opposed] = [false, true].map(|side| {
            let greatest =
                |index: usize| if is_opposed[index] == side { plus[index].abs().max(minus[index].abs()) } else { 0.0 };
            let volts: Vec<f64> = (0..plus.len()).map(greatest).collect();
            let idle = || is_opposed.iter().map(|own| if *own == side { up_to } else { 0.0 }).collect();
            let share = f64::from(side) / 2.0;
            self.way(&if max_norm(&volts) > 0.0 { volts } else { idle() }, &mut part_of(monitor, [share, share + 0.5]))
        });
        Ok(Paths { ahead: ahead?, opposed: Some(opposed?), loss })
    }

    fn way(&self, volts: &[f64], monitor: Monitor) -> Result<Way, SolveError> {
        let highest = self.device.drive_at(max_norm(volts)) * self.model.plate.frame().scale.powi(2);
        let drives: Vec<f64> = volts.iter().map(|own| own.abs() / max_norm(volts)).collect();
        let path = circuit::path(&self.driven_by(&drives), MARGIN * highest, &self.settings, monitor)?;
        Ok(Way { path, volts_squared: volts.iter().map(|own| (own / highest).powi(2)).collect() })
    }

    /// Of the full model, from a step of this voltage to the first touch.
    fn switching_seconds(&self, voltage: f64, monitor: Monitor) -> Result<Option<f64>, SolveError> {
        let epsilon = self.device.epsilon(voltage);
        let touchdown = numerics::run(&self.model, epsilon, &self.settings, monitor)?.touchdown;
        Ok(touchdown.zip(self.design.time_unit(epsilon)).map(|(touchdown, unit)| touchdown.time * unit))
    }

    /// A plate that is thrown at its electrode bends otherwise than one that is held. So its flight is given the length
    /// at which it lands on time after a step of this `voltage`.
    fn timed(&self, paths: &Paths, voltage: f64, monitor: Monitor) -> Result<CircuitModel, SolveError> {
        let model = |power: f64| paths.model(self.design, self.device, MOST_STRETCH.powf(power));
        let Some(wanted) = self.switching_seconds(voltage, monitor)? else { return Ok(model(0.0)) };
        let (wiring, mut ends) = (|voltage| self.volts_at(voltage), [-1.0f64, 1.0]);
        for _ in 0..HALVINGS {
            let middle = ends[0].midpoint(ends[1]);
            let seconds = Simulator::new(&model(middle), &wiring).switching_seconds(voltage);
            ends[usize::from(seconds.is_none_or(|seconds| seconds > wanted))] = middle;
        }
        Ok(model(ends[0].midpoint(ends[1])))
    }
}
