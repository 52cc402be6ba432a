//! The stop inside the last step. The load law's clock is very nearly linear in time at every node.

use super::Descent;
use crate::fem::{Function, Space, deepest, under_lowest_node};
use crate::model::load_law::{FREE_RATE, clock, gap_at};
use crate::run::STOP_GAP;

/// The share of a run's work that is done when the gap has closed to `gap`.
pub fn progress(gap: f64, stop_gap: f64) -> f64 {
    (gap.ln() / stop_gap.ln()).clamp(0.0, 1.0).sqrt()
}

/// The time until the gap has closed to the stop, if the clock runs down at `rate`.
pub fn time_to_stop(gap: f64, rate: f64, stop_gap: f64) -> f64 {
    (clock(gap) - clock(stop_gap)) / rate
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
    pub stop_gap: f64,
}

pub struct FinalState {
    pub time: f64,
    pub u: Vec<f64>,
    pub descent: Descent,
    /// Of the deepest point.
    pub speed: f64,
}

impl LastStep<'_> {
    /// `descent` is given the time of the stop.
    pub fn stop(&self, descent: impl FnOnce(f64) -> Descent) -> FinalState {
        let excess = |u: &[f64]| clock(1.0 + deepest(Function { space: self.space, u }).u) - clock(self.stop_gap);
        let (first, mut last) = (excess(self.u[0]), excess(self.u[1]));
        let (fall, length) = (first - last, self.times[1] - self.times[0]);
        let (mut fraction, mut u) = (1.0, self.u[1].to_vec());
        for _ in 0..5 {
            if last.abs() < (1e-5 * clock(self.stop_gap)).min(1e-10) {
                break;
            }
            fraction += last / fall;
            for ((u, before), after) in u.iter_mut().zip(self.u[0]).zip(self.u[1]) {
                let [before, after] = [before, after].map(|u| clock(1.0 + u));
                *u = gap_at(before + fraction * (after - before)) - 1.0;
            }
            last = excess(&u);
        }
        let time = self.times[0] + fraction * length;
        FinalState { time, u, descent: descent(time), speed: fall / length / (FREE_RATE * self.stop_gap.powi(2)) }
    }
}

/// 1 + min u, for choosing a step. While the gap is wide, flat ridges hold many minima that differ
/// too little to be worth searching.
pub fn least_gap(function: Function, stop_gap: f64) -> f64 {
    let gap = 1.0 + under_lowest_node(function).u;
    if gap < stop_gap + 0.02 { 1.0 + deepest(function).u } else { gap }
}
