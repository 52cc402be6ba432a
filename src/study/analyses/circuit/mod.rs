//! A model for circuit simulators, with its checks.

mod assemble;
mod checks;
mod describe;
pub mod equations;
pub mod piecewise;
pub mod result;
mod simulate;

use std::ops::ControlFlow;

use nalgebra::DVector;

use crate::design::Design;
use crate::device::Device;
use crate::least_squares::least_squares;
use crate::refusal::rounded;
use crate::warning::Warning;
use crate::{Monitor, SolveError};
use assemble::{Flight, Paths, Way};
pub use describe::describe;
use numerics::analyses::{RoughPlate, circuit};
use numerics::linear::dense::max_norm;
use numerics::model::{Electrode, Model};
use numerics::run::{STOP_GAP, Settings};
use result::{Circuit, CircuitModel};
use simulate::Simulator;

/// The full model is then right to 0.5%, which is a tenth of most checks' limits, and to 0.25% in pull-in.
const TOLERANCE: f64 = 5e-5;
/// The path goes this much beyond the highest voltage, so that the check there is not one of its states.
const MARGIN: f64 = 1.03;
/// Of the pull-in voltage: the least step that is checked.
const LEAST_CHECKED: f64 = 1.1;
/// The steps that the flight is fitted to. One is this share of the pull-in voltage. The other is the greater of such a
/// share, and of one of the step that is checked.
const LOW_STEP: f64 = 1.16;
const HIGH_STEP: [f64; 2] = [1.55, 1.08];
/// Of the voltage at which a plate on its stops meets a bare electrode. The path ends a little beyond this.
const HIGHEST_CHECKED: f64 = 0.95;
/// Of the logarithm of each factor on the flight: its bound, and its weight against a relative error in time.
const MOST_CHANGE: [f64; 3] = [1.6, 2.0, 2.0];
const RELUCTANCE: f64 = 0.01;
/// Without any loss the model would ring on for ever, and a simulator would have to follow each swing.
const ASSUMED_QUALITY: f64 = 100.0;
/// Fewer than would show the rounding on the way to the solver's drive and back.
const PIN_DIGITS: usize = 10;

struct Maker<'a> {
    design: &'a Design,
    device: &'a Device,
    /// With its drives times `polarity`, which is the sign of the voltage that pulls the harder.
    model: Model,
    polarity: f64,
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
        let mut model = self.model_in_time().into_owned();
        let polarity =
            if model.electrodes.iter().map(|own| own.bias * own.drive).sum::<f64>() < 0.0 { -1.0 } else { 1.0 };
        model.electrodes =
            model.electrodes.iter().map(|own| Electrode { drive: polarity * own.drive, ..own.clone() }).collect();
        let maker = Maker { design: self, device, model, polarity, settings };
        let is_damped = self.request.device.as_ref().is_some_and(|given| given.is_damped());
        let loss = device.quality_factor.or((!is_damped).then_some(ASSUMED_QUALITY)).map_or(0.0, f64::recip);
        let paths = maker.paths(wanted.up_to, loss, &mut part_of(monitor, [0.0, 0.5]))?;

        let (untimed, wiring) = (paths.model(self, device, Flight::UNCHANGED), |voltage| maker.volts_at(voltage));
        let pull_in = Simulator::new(&untimed, &wiring).pull_in(wanted.up_to);
        let highest = pull_in.map_or(wanted.up_to, |voltage| wanted.up_to.max(rounded(LEAST_CHECKED * voltage, 4)));
        let model = match pull_in {
            Some(voltage) => maker.timed(
                &paths,
                [LOW_STEP * voltage, (HIGH_STEP[0] * voltage).max(HIGH_STEP[1] * highest)],
                &mut part_of(monitor, [0.5, 0.6]),
            )?,
            None => untimed,
        };
        let area = self.model.plate.frame().scale.powi(2);
        let short_circuit =
            paths.ahead.path.short_circuit.filter(|_| pull_in.is_some()).map(|drive| device.volts_at(drive / area));
        let before_short =
            short_circuit.map(|voltage| rounded(HIGHEST_CHECKED * voltage, 4)).filter(|&safe| Some(safe) > pull_in);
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
        let message = "the electrodes pull against each other, and the model has only the motion that tells them apart. \
                       About a bias on both sides, its small signals and its response to a pressure or an acceleration \
                       can be far off: compare them with a `response`";
        warnings.extend(paths.opposed.is_some().then(|| Warning::new("circuit_opposed", message.into())));
        let on_pins = maker.volts_at(up_to).into_iter().zip(maker.volts_at(-up_to));
        let up_to_on_pins = on_pins.map(|(plus, minus)| rounded(plus.abs().max(minus.abs()), PIN_DIGITS)).collect();
        Ok(Circuit { up_to, up_to_on_pins, checks, model, warnings, stats: paths.ahead.path.work.into() })
    }
}

impl Maker<'_> {
    /// Each electrode's, at a voltage of the question.
    fn volts_at(&self, voltage: f64) -> Vec<f64> {
        let area = self.model.plate.frame().scale.powi(2);
        let drive = self.device.drive_at(voltage) * area;
        self.model.electrodes.iter().map(|own| self.device.volts_at(own.voltage(drive) / area)).collect()
    }

    /// The deflection at which a run has landed.
    fn closed(&self) -> f64 {
        (1.0 - STOP_GAP) * self.device.air_gap()
    }

    /// With these `drives`, and no bias.
    fn driven_by(&self, drives: &[f64]) -> Model {
        let electrodes =
            self.model.electrodes.iter().zip(drives).map(|(own, &drive)| Electrode { drive, bias: 0.0, ..own.clone() });
        Model { electrodes: electrodes.collect(), ..self.model.clone() }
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
            return Ok(Paths { ahead: self.way(&plus, monitor)?, opposed: None, loss });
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

    /// A plate that is thrown at its electrode bends otherwise than one that is held. So its flight is changed until it
    /// lands on time after these `steps` of voltage.
    fn timed(&self, paths: &Paths, steps: [f64; 2], monitor: Monitor) -> Result<CircuitModel, SolveError> {
        const NUDGE: f64 = 0.02;
        const ROUNDS: usize = 8;
        let mut times = Vec::new();
        for (voltage, start) in steps.into_iter().zip([0.0, 0.5]) {
            times.extend(
                self.switching_seconds(voltage, &mut part_of(monitor, [start, start + 0.5]))?
                    .map(|seconds| (voltage, seconds)),
            );
        }
        let model = |changes: &DVector<f64>| {
            let [length, fall, cushion] =
                [0, 1, 2].map(|index| (MOST_CHANGE[index] * (changes[index] / MOST_CHANGE[index]).tanh()).exp());
            paths.model(self.design, self.device, Flight { length, fall, cushion })
        };
        let misses = |changes: &DVector<f64>| {
            let (model, wiring) = (model(changes), |voltage| self.volts_at(voltage));
            let simulator = Simulator::new(&model, &wiring);
            let miss = |&(voltage, wanted): &(f64, f64)| {
                simulator.switching_seconds(voltage, self.closed()).map_or(1.0, |seconds| (seconds / wanted).ln())
            };
            DVector::from_vec(times.iter().map(miss).chain(changes.iter().map(|change| RELUCTANCE * change)).collect())
        };
        Ok(model(&least_squares(MOST_CHANGE.len(), NUDGE, ROUNDS, misses)))
    }
}
