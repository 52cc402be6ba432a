//! When and where the plate touches down at one load.

pub(in crate::study) mod prediction;
pub mod result;

use crate::numerics::run::{Method, Settings, Solution, SolveError, Touchdown};
use crate::numerics::{self, Cost, CostModel};
use crate::study::analyses::ramp::result::RestsOn;
use crate::study::device::fringing_warning;
use crate::study::warning::Warning;
use crate::study::{Field, Monitor, Study, contain_panic};
use result::{Outcome, Run, SetKind, TouchdownSet, Trough};

/// A run's summary, and the bulky parts that are fetched apart from it.
pub struct RunOutput {
    pub run: Run,
    pub field: Field,
    pub snapshots: Vec<Field>,
    pub firefront: Vec<Vec<[f64; 2]>>,
}

impl Study {
    pub(super) fn run(&self, index: usize, epsilon: f64, monitor: Monitor) -> Result<RunOutput, SolveError> {
        Ok(self.run_output(index, epsilon, numerics::solve(self.solved_plate(), epsilon, &self.settings, monitor)?))
    }

    pub(super) fn run_cost(&self, model: &CostModel, epsilon: f64, tolerance: f64) -> Cost {
        match self.settings.method {
            Method::Adaptive => model.run(self.plate.frame().normalise_epsilon(epsilon), tolerance),
            // Fitted to the rectangle at 6,240 and 62,400 triangles, as `benches/solver.py` solves it.
            Method::Paper { triangles } => {
                let triangles = triangles as f64;
                Cost { triangles, seconds: 4e-6 * triangles.powf(1.3), bytes: 2.2e3 * triangles }
            }
        }
    }

    /// Only its summary is kept.
    pub(super) fn extra_run(&self, epsilon: f64, monitor: Monitor) -> Result<Run, SolveError> {
        let settings = Settings { snapshot_times: Vec::new(), ..self.settings.clone() };
        Ok(self.summary(0, epsilon, &numerics::solve(self.solved_plate(), epsilon, &settings, monitor)?))
    }

    fn run_output(&self, index: usize, epsilon: f64, solution: Solution) -> RunOutput {
        let mut run = self.summary(index, epsilon, &solution);
        // The simulation stands even if the theory breaks.
        let (prediction, firefront) =
            match contain_panic(|| self.skeleton().predict(self.solved_plate(), epsilon, run.time)) {
                Ok(theory) => prediction::compare(theory, run.touchdown_set.as_ref()),
                Err(reason) => (prediction::unavailable(reason), Vec::new()),
            };
        run.prediction = Some(prediction);
        run.warnings.extend(self.missed_snapshots(solution.snapshots.len()));
        let snapshots = solution.snapshots.into_iter().map(|snapshot| self.in_air_gaps(snapshot)).collect();
        RunOutput { run, field: self.in_air_gaps(solution.field), snapshots, firefront }
    }

    fn summary(&self, index: usize, epsilon: f64, solution: &Solution) -> Run {
        let Solution { touchdown, troughs, snapshots, warnings, work, .. } = solution;
        let time = touchdown.as_ref().map(|touchdown| touchdown.time);
        // As a share of the voltage, which goes as the root of the load.
        let fringing_error = solution.fringing_error.map(|error| error / 2.0);
        let mut warnings = self.with_device_warnings(warnings.clone());
        if let Some(device) = &self.device {
            let of_load = device.unusual_voltage(epsilon).filter(|_| self.request.epsilon.is_some());
            warnings.extend([of_load, fringing_warning(fringing_error), device.mass_left_out()].into_iter().flatten());
        }
        Run {
            index,
            epsilon,
            voltage: self.device.map(|device| device.voltage(epsilon)),
            outcome: if touchdown.is_some() { Outcome::Touchdown } else { Outcome::Equilibrium },
            time,
            time_error: touchdown.as_ref().map(|touchdown| touchdown.time_error),
            time_seconds: self.device.zip(time).and_then(|(device, time)| device.seconds(epsilon, time)),
            fringing_error,
            met: (!self.plate.physics.stops.is_empty()).then_some(match touchdown {
                None => RestsOn::Nothing,
                Some(touchdown) if touchdown.stops.is_empty() => RestsOn::Substrate,
                Some(_) => RestsOn::Stops,
            }),
            stops_met: touchdown.iter().flat_map(|touchdown| touchdown.stops.clone()).collect(),
            touchdown_set: touchdown.as_ref().map(set_of),
            troughs: troughs
                .iter()
                .map(|trough| Trough { point: trough.point, u: trough.u * self.depth_scale(), lag: trough.lag })
                .collect(),
            prediction: None,
            snapshots: snapshots.iter().map(|snapshot| snapshot.time).collect(),
            warnings,
            error: None,
            stats: (*work).into(),
        }
    }

    fn missed_snapshots(&self, kept: usize) -> Option<Warning> {
        let first = self.settings.snapshot_times.get(kept)?;
        let message = format!("the run stopped before time {first}, so it has no snapshots from then on");
        Some(Warning { code: "snapshot_not_reached".into(), message })
    }
}

fn set_of(touchdown: &Touchdown) -> TouchdownSet {
    let kind = if touchdown.is_curve { SetKind::Curve } else { SetKind::Points };
    TouchdownSet { kind, points: touchdown.points.clone() }
}
