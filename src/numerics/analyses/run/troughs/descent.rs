//! How the first trough came down. Troughs close in much the same way, so the time that it took from a
//! depth is the lag of any other trough at that depth.

use crate::model::load_law::clock;
use crate::run::{Moment, STOP_GAP};

/// Pairs of the load law's clock and the time then left, both rising from the stop.
#[derive(Debug, Clone)]
pub struct Descent(Vec<[f64; 2]>);

impl Descent {
    /// The clock runs down at a constant `rate`.
    pub fn steady(rate: f64) -> Self {
        Self(vec![[clock(STOP_GAP), 0.0], [clock(STOP_GAP) + rate, 1.0]])
    }

    /// From the steps of a run that stopped at `stop_time`.
    pub fn recorded(steps: &[Moment], stop_time: f64, stop_gap: f64) -> Self {
        let mut marks = vec![[clock(stop_gap), 0.0]];
        for &Moment { time, gap, .. } in steps.iter().rev() {
            let (mark, last) = ([clock(gap), stop_time - time], marks[marks.len() - 1]);
            if mark[0] > last[0] && mark[1] > last[1] {
                marks.push(mark);
            }
        }
        Self(marks)
    }

    pub fn lag_at(&self, clock: f64) -> f64 {
        self.interpolate(0, clock)
    }

    pub fn clock_at(&self, lag: f64) -> f64 {
        self.interpolate(1, lag)
    }

    fn interpolate(&self, known: usize, value: f64) -> f64 {
        let after = self.0.partition_point(|mark| mark[known] < value).clamp(1, self.0.len() - 1);
        let (a, b) = (self.0[after - 1], self.0[after]);
        a[1 - known] + (b[1 - known] - a[1 - known]) * (value - a[known]) / (b[known] - a[known])
    }
}
