//! The drive in time.

use crate::solve::signed_root;

/// Times are in seconds, and drives are the root of λ, with the voltage's sign.
#[derive(Debug, Clone)]
pub struct Signal {
    /// Times in rising order, each with its drive. It runs straight between them, and stays before and after.
    pub points: Vec<[f64; 2]>,
    pub duration: f64,
    /// The times whose states are wanted, in any order.
    pub listed: Vec<f64>,
    /// Whether the points have a pressure or a weight, as λ with its sign, in place of a drive.
    pub is_mechanical: bool,
}

impl Signal {
    /// As it is reached, and as it is left. They differ where two points have that time.
    pub fn around(&self, time: f64) -> [f64; 2] {
        let firsts =
            [self.points.partition_point(|[own, _]| *own < time), self.points.partition_point(|[own, _]| *own <= time)];
        firsts.map(|next| match (next.checked_sub(1).map(|last| self.points[last]), self.points.get(next)) {
            (Some([start, from]), Some([end, to])) => from + (to - from) * (time - start) / (end - start),
            (Some([_, last]), None) => last,
            (None, _) => self.points[0][1],
        })
    }

    /// The same as drives.
    pub fn drives_around(&self, time: f64) -> [f64; 2] {
        self.around(time).map(|value| self.drive_of(value))
    }

    pub fn drive_of(&self, value: f64) -> f64 {
        if self.is_mechanical { signed_root(value) } else { value }
    }

    /// How long before this `time` the drive last turned, or how long it takes to change by its own size if that is less.
    pub fn time_scale(&self, time: f64) -> f64 {
        let begun = &self.points[..self.points.partition_point(|[own, _]| *own <= time)];
        let ([start, from], now) = (*begun.last().unwrap_or(&[0.0, self.points[0][1]]), self.around(time)[1]);
        (time - start) * (now / (now - from)).abs().min(1.0)
    }

    /// The next at which a step must end.
    pub fn next_time(&self, time: f64) -> f64 {
        let corner = self.points.get(self.points.partition_point(|[own, _]| *own <= time)).map(|[own, _]| *own);
        self.listed.iter().copied().filter(|own| *own > time).chain(corner).fold(self.duration, f64::min)
    }
}
