//! When and where the plate touches down at one load.

mod describe;
mod describe_one;
pub mod prediction;
pub mod result;

use crate::analyses::ramp::result::RestsOn;
use crate::design::Design;
use crate::device::{Device, fringing_warning};
use crate::refusal::rounded;
use crate::request::loads::unloaded_epsilon;
use crate::request::time::Time;
use crate::warning::Warning;
use crate::{Field, Monitor, contain_panic};
pub use describe::describe;
pub use describe_one::describe_one;
use numerics::analyses::{Cost, CostModel};
use numerics::model::Motion;
use numerics::run::{self, Method, Movement, Settings, Solution, SolveError, Touchdown};
use result::{Moment, Outcome, Run, SetKind, TouchdownSet, Trough};

/// Of a run's history, which every result carries.
const MOST_MOMENTS: usize = 400;
/// A scaled time below this was more likely meant in seconds.
const LIKELY_SECONDS: f64 = 1e-3;

/// A run's summary, and the bulky parts that are fetched apart from it.
pub struct RunOutput {
    pub run: Run,
    pub field: Field,
    pub snapshots: Vec<Field>,
    pub firefront: Vec<Vec<[f64; 2]>>,
}

impl Design {
    pub(super) fn run(&self, index: usize, epsilon: f64, monitor: Monitor) -> Result<RunOutput, SolveError> {
        let mut model = self.model_in_time();
        if self.is_at_zero_volts(epsilon) {
            // Nothing sets it moving, so it must not be found to ring.
            model.to_mut().motion = Motion::default();
        }
        let solution = numerics::run(&model, epsilon, &self.settings_at(epsilon), monitor)?;
        Ok(self.run_output(index, epsilon, solution))
    }

    pub(super) fn is_at_zero_volts(&self, epsilon: f64) -> bool {
        self.device().is_some() && epsilon >= unloaded_epsilon(&self.model.plate)
    }

    /// `None` without a device.
    pub(super) fn voltage_at(&self, epsilon: f64) -> Option<f64> {
        self.device().map(|device| if self.is_at_zero_volts(epsilon) { 0.0 } else { device.voltage(epsilon) })
    }

    /// In seconds, for a run at this ε.
    pub(super) fn time_unit(&self, epsilon: f64) -> Option<f64> {
        self.motion_in_time().time_unit(self.model.plate.frame().normalise_epsilon(epsilon).powi(-2))
    }

    pub(super) fn settings_at(&self, epsilon: f64) -> Settings {
        let scaled = |time: &Time| time.scaled(self.time_unit(epsilon));
        let mut snapshot_times: Vec<f64> = self.snapshots.iter().map(scaled).collect();
        snapshot_times.sort_by(f64::total_cmp);
        snapshot_times.dedup();
        Settings { snapshot_times, duration: self.duration.as_ref().map(scaled), ..self.settings.clone() }
    }

    pub(super) fn run_cost(&self, model: &CostModel, epsilon: f64, tolerance: f64) -> Cost {
        match self.settings.method {
            Method::Adaptive | Method::OnePass => {
                model.run(self.model.plate.frame().normalise_epsilon(epsilon), tolerance)
            }
            // Fitted to the rectangle at 6,240 and 62,400 triangles, as `benches/solver.py` solves it.
            Method::Paper { triangles } => {
                let triangles = triangles as f64;
                Cost { triangles, seconds: 4e-6 * triangles.powf(1.3), bytes: 2.2e3 * triangles }
            }
        }
    }

    /// Only its summary is kept.
    pub(super) fn extra_run(&self, epsilon: f64, monitor: Monitor) -> Result<Run, SolveError> {
        let settings = Settings { snapshot_times: Vec::new(), ..self.settings_at(epsilon) };
        Ok(self.summary(0, epsilon, &numerics::run(&self.model_in_time(), epsilon, &settings, monitor)?))
    }

    fn run_output(&self, index: usize, epsilon: f64, solution: Solution) -> RunOutput {
        let mut run = self.summary(index, epsilon, &solution);
        // The simulation stands even if the theory breaks.
        let (prediction, firefront) = match contain_panic(|| {
            self.skeleton().predict(
                &self.model.plate,
                epsilon,
                run.time,
                self.solved_model().beyond_the_theory(epsilon),
            )
        }) {
            Ok(theory) => prediction::compare(theory, run.touchdown_set.as_ref()),
            Err(reason) => (prediction::unavailable(reason), Vec::new()),
        };
        run.prediction = Some(prediction);
        run.warnings.extend(
            self.missed_snapshots(epsilon, solution.snapshots.len()).into_iter().chain(self.time_without_unit(epsilon)),
        );
        let snapshots = solution.snapshots.into_iter().map(|snapshot| self.in_air_gaps(snapshot)).collect();
        RunOutput { run, field: self.in_air_gaps(solution.field), snapshots, firefront }
    }

    fn summary(&self, index: usize, epsilon: f64, solution: &Solution) -> Run {
        let Solution { touchdown, troughs, snapshots, warnings, work, .. } = solution;
        let time = touchdown.as_ref().map(|touchdown| touchdown.time);
        // As a share of the voltage, which goes as the root of the load.
        let fringing_error = solution.fringing_error.map(|error| error / 2.0);
        let mut warnings = self.with_device_warnings(warnings.clone());
        if let Some(device) = self.device() {
            let of_load = device.unusual_voltage(epsilon).filter(|_| self.request.epsilon.is_some());
            warnings.extend([of_load, fringing_warning(fringing_error), device.mass_left_out()].into_iter().flatten());
            warnings.extend(device.film_warnings(&self.model).chain(device.medium_lumped(&self.model)));
        }
        let met = match touchdown {
            None => RestsOn::Nothing,
            Some(touchdown) if !touchdown.stops.is_empty() => RestsOn::Stops,
            Some(touchdown) if touchdown.is_above => RestsOn::ElectrodeAbove,
            Some(_) => RestsOn::Substrate,
        };
        warnings.extend(self.voltage_at(epsilon).and_then(|voltage| self.breakdown_if_landed(met, voltage)));
        let unit = self.time_unit(epsilon).filter(|_| !self.is_at_zero_volts(epsilon));
        let timed = self.device().zip(unit);
        let impact = timed.zip(touchdown.as_ref().filter(|touchdown| touchdown.speed.is_finite())).map(
            |((device, unit), touchdown)| {
                [touchdown.speed, touchdown.speed_error.min(touchdown.speed)].map(|speed| device.metres(speed) / unit)
            },
        );
        Run {
            index,
            epsilon,
            voltage: self.voltage_at(epsilon),
            outcome: match solution.movement {
                _ if touchdown.is_some() => Outcome::Touchdown,
                None => Outcome::Equilibrium,
                Some(Movement::Ringing) => Outcome::Ringing,
                Some(Movement::Closing) => Outcome::Moving,
            },
            time,
            time_error: touchdown.as_ref().map(|touchdown| touchdown.time_error),
            time_seconds: time.zip(unit).map(|(time, unit)| time * unit),
            time_unit_seconds: unit,
            impact_speed: impact.map(|[speed, _]| speed),
            impact_speed_error: impact.map(|[_, error]| error),
            history: timed.map(|(device, unit)| self.history(device, unit, &solution.history)).unwrap_or_default(),
            fringing_error,
            met: (!self.model.stops.is_empty() || self.model.has_electrode_above()).then_some(met),
            stops_met: touchdown.iter().flat_map(|touchdown| touchdown.stops.clone()).collect(),
            touchdown_set: touchdown.as_ref().map(set_of),
            troughs: troughs
                .iter()
                .map(|trough| Trough { point: trough.point, u: trough.u * self.depth_scale(), lag: trough.lag })
                .collect(),
            prediction: None,
            snapshots: snapshots.iter().map(|snapshot| snapshot.time).collect(),
            snapshots_seconds: snapshots.iter().filter_map(|snapshot| Some(snapshot.time * unit?)).collect(),
            warnings,
            error: None,
            stats: (*work).into(),
        }
    }

    fn history(&self, device: &Device, time_unit: f64, moments: &[run::Moment]) -> Vec<Moment> {
        let describe = |moment: &run::Moment| Moment {
            time_seconds: moment.time * time_unit,
            gap: (moment.gap - self.model.floor) * self.depth_scale() * device.air_gap(),
            capacitance_farads: device.capacitance(moment.capacitance),
        };
        let mut kept: Vec<Moment> =
            moments.iter().rev().step_by(moments.len().div_ceil(MOST_MOMENTS).max(1)).map(describe).collect();
        kept.reverse();
        kept
    }

    fn time_without_unit(&self, epsilon: f64) -> Option<Warning> {
        let is_tiny = |time: &&Time| matches!(time, Time::Scaled(time) if *time > 0.0 && *time < LIKELY_SECONDS);
        let (time, unit) =
            (self.snapshots.iter().chain(&self.duration).find(is_tiny)?.scaled(None), self.time_unit(epsilon)?);
        let message = format!(
            "the time {time:e} has no unit, so it is read as scaled time, which here is {:.2e} s. For seconds, write \"{time:e} s\"",
            time * unit
        );
        Some(Warning::new("time_without_unit", message))
    }

    fn missed_snapshots(&self, epsilon: f64, kept: usize) -> Option<Warning> {
        let first = *self.settings_at(epsilon).snapshot_times.get(kept)?;
        let first = match self.time_unit(epsilon) {
            Some(unit) => format!("{:e} s", rounded(first * unit, 6)),
            None => format!("time {first}"),
        };
        let message = format!("the run stopped before {first}, so it has no snapshots from then on");
        Some(Warning::new("snapshot_not_reached", message))
    }
}

fn set_of(touchdown: &Touchdown) -> TouchdownSet {
    let kind = if touchdown.is_curve { SetKind::Curve } else { SetKind::Points };
    TouchdownSet { kind, points: touchdown.points.clone() }
}
