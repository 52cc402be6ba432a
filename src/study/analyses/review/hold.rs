//! Stops that hold: placed on a coarse plate, and then tried by a ramp at the job's tolerance.

use super::result::{Findings, Hold};
use crate::analyses::ramp::result::{EventKind, Ramp, RestsOn};
use crate::design::Design;
use crate::device::Driven;
use crate::refusal::rounded;
use crate::request::stops::Stop;
use crate::shapes::Regions;
use crate::warning::Warning;
use crate::{Limits, Monitor, SolveError};
use numerics::analyses::{StopSpecification, place_stops};

/// The coarse plate must hold this much more than is asked, and then more again if the true one does not.
const MARGINS: [f64; 3] = [1.03, 1.1, 1.25];
/// For each of those, the progress at which its placing starts, at which its ramp does, and at which that ends.
const PROGRESS: [[f64; 3]; 3] = [[0.0, 0.5, 0.8], [0.8, 0.87, 0.92], [0.92, 0.97, 1.0]];
/// The collapse is looked for up to this many times the voltage to hold.
const HIGHEST: f64 = 4.0;

impl Design {
    /// Adds them to `findings`, if they are asked for, with one at each site that covers a touchdown.
    pub(super) fn place_stops(&self, findings: &mut Findings, monitor: Monitor) -> Result<(), SolveError> {
        let Some((wanted, device)) = self.request.limiters.as_ref().zip(self.device()) else { return Ok(()) };
        let Some((height, voltage)) = wanted.height.as_ref().zip(wanted.hold_to) else { return Ok(()) };
        let touchdowns = findings.limiters.iter().flatten().filter(|site| site.covers_touchdown);
        let mut specification = StopSpecification {
            radius: wanted.radius,
            level: device.level_of(height).expect("it has been checked"),
            drive: 0.0,
            required: touchdowns.map(|site| site.point).collect(),
        };
        let mut tried: Vec<(Vec<Stop>, Hold, Vec<Warning>)> = Vec::new();
        for (margin, [start, placed, end]) in MARGINS.into_iter().zip(PROGRESS) {
            specification.drive = device.drive_at(margin * voltage);
            let of_placing = &mut |done| monitor(start + done * (placed - start));
            let centres = place_stops(self.solved_model(), &specification, self.settings.max_triangles, of_placing)?;
            // A stop that has slid off the plate does nothing, and would be refused if it were sent back.
            let stop_at = |centre| Stop {
                region: Regions::circle(centre, wanted.radius),
                height: height.clone(),
                side: None,
                adhesion: None,
            };
            let check =
                |centre| Some((centre, stop_at(centre).check(&self.model.plate, device, &Limits::default()).ok()?));
            let (centres, checked): (Vec<_>, Vec<_>) =
                centres.into_iter().map(|at| self.tidy(at)).filter_map(check).unzip();
            if tried.iter().any(|(_, earlier, _)| earlier.centers == centres) {
                continue;
            }
            let mut model = self.solved_model().clone();
            model.stops = model.stops.iter().cloned().chain(checked).collect();
            let of_ramp = &mut |done| monitor(placed + done * (end - placed));
            let (ramp, _) = self.ramp_of(
                &model,
                self.drive(Driven::Voltage, None),
                &[voltage, 0.0, HIGHEST * voltage],
                true,
                of_ramp,
            )?;
            let stops =
                self.request.stops.iter().flatten().cloned().chain(centres.iter().copied().map(stop_at)).collect();
            let hold = hold_of(&ramp, centres);
            let is_hopeless = hold.collapse_voltage.unwrap_or(0.0) * MARGINS[MARGINS.len() - 1] < voltage;
            let is_last = hold.holds || is_hopeless;
            tried.push((stops, hold, ramp.warnings));
            if is_last {
                break;
            }
        }
        let reach = |hold: &Hold| hold.collapse_voltage.unwrap_or(if hold.holds { f64::INFINITY } else { 0.0 });
        let best = tried.into_iter().max_by(|a, b| reach(&a.1).total_cmp(&reach(&b.1)));
        let (stops, hold, warnings) = best.expect("the first is always tried");
        let message = format!(
            "no placement was found that holds to {voltage} V. The best, with {} stops, gets to {} V: try taller or \
             wider stops",
            stops.len(),
            rounded(reach(&hold), 4)
        );
        let failure = (!hold.holds).then(|| Warning::new("stops_do_not_hold", message));
        findings.warnings.extend(failure.into_iter().chain(warnings));
        (findings.stops, findings.hold) = (Some(stops), Some(hold));
        Ok(())
    }

    /// To about a billionth of the plate's size, which drops rounding noise and keeps the symmetry.
    fn tidy(&self, point: [f64; 2]) -> [f64; 2] {
        let steps = 10f64.powi(9 - self.model.plate.frame().scale.log10().floor() as i32);
        point.map(|coordinate| (coordinate * steps).round() / steps + 0.0)
    }
}

fn hold_of(ramp: &Ramp, centers: Vec<[f64; 2]>) -> Hold {
    let collapse = ramp.events.iter().find(|event| event.rests_on == RestsOn::Substrate);
    let release = ramp.events.iter().find(|event| event.kind == EventKind::Release);
    let errors = collapse.into_iter().chain(release).map(|event| event.voltage_error / event.voltage);
    let held = ramp.states.first();
    Hold {
        centers,
        holds: held.is_some(),
        collapse_voltage: collapse.map(|event| event.voltage),
        release_voltage: release.map(|event| event.voltage),
        stop_forces_newtons: held.map(|state| state.stop_forces_newtons.clone()).unwrap_or_default(),
        relative_error: errors.chain(held.map(|state| state.relative_error)).fold(0.0, f64::max),
    }
}
