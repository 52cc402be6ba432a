//! The stop inside the last step. The cube of the gap is very nearly linear in time at every node.

use super::{Descent, deepest};
use crate::numerics::fem::{Probe, Space};
use crate::numerics::run::STOP_GAP;

/// How fast the cube of the gap falls where the plate does not bend.
pub const FREE_RATE: f64 = 3.0;

/// The share of a run's work that is done when the gap has closed to `gap`.
pub fn progress(gap: f64) -> f64 {
    (gap.ln() / STOP_GAP.ln()).clamp(0.0, 1.0).sqrt()
}

/// The time until the gap has closed to the stop, if its cube falls at `rate`.
pub fn time_to_stop(gap: f64, rate: f64) -> f64 {
    (gap.powi(3) - STOP_GAP.powi(3)) / rate
}

/// Whether the stop lies in the step that ended at `gap`, or within a short reach past it.
pub fn has_landed(gap: f64) -> bool {
    gap < 1.08 * STOP_GAP
}

/// u at the two ends of a step, on the same space.
pub struct LastStep<'a> {
    pub space: &'a Space,
    pub u: [&'a [f64]; 2],
    pub times: [f64; 2],
}

pub struct Stop {
    pub time: f64,
    pub u: Vec<f64>,
    pub descent: Descent,
}

impl LastStep<'_> {
    /// `descent` is given the time of the stop.
    pub fn stop(&self, descent: impl FnOnce(f64) -> Descent) -> Stop {
        let excess = |u: &[f64]| (1.0 + deepest(Probe { space: self.space, u }).u).powi(3) - STOP_GAP.powi(3);
        let (first, mut last) = (excess(self.u[0]), excess(self.u[1]));
        let (fall, length) = (first - last, self.times[1] - self.times[0]);
        let (mut fraction, mut u) = (1.0, self.u[1].to_vec());
        for _ in 0..5 {
            if last.abs() < 1e-5 * STOP_GAP.powi(3) {
                break;
            }
            fraction += last / fall;
            for ((u, before), after) in u.iter_mut().zip(self.u[0]).zip(self.u[1]) {
                let [before_cube, after_cube] = [before, after].map(|u| (1.0 + u).powi(3));
                *u = (before_cube + fraction * (after_cube - before_cube)).cbrt() - 1.0;
            }
            last = excess(&u);
        }
        let time = self.times[0] + fraction * length;
        Stop { time, u, descent: descent(time) }
    }
}
