//! The end of a run at a stop.

use crate::geometry::Point;
use crate::terms::StopPoints;

/// A stop that the plate is nearing.
pub struct NearingStop {
    pub stop: usize,
    /// Where it will be met, and the plate's u and speed there.
    pub place: Point,
    pub u: f64,
    pub speed: f64,
    /// At that speed. It is negative once the plate has passed.
    pub time_left: f64,
}

/// The soonest first.
pub fn approached(points: &StopPoints, u: &[f64], velocity: &[f64]) -> Vec<NearingStop> {
    let mut all = Vec::new();
    for (point, (clearance, rate)) in points.clearances(u).zip(points.openings(velocity)).enumerate() {
        let (stop, place, u) =
            (points.stops[point], points.positions[point], points.signs[point] * (points.levels[point] + clearance));
        all.extend((rate < 0.0).then(|| NearingStop { stop, place, u, speed: -rate, time_left: clearance / -rate }));
    }
    all.sort_by(|a, b| a.stop.cmp(&b.stop).then(a.time_left.total_cmp(&b.time_left)));
    all.dedup_by_key(|approached| approached.stop);
    all.sort_by(|a, b| a.time_left.total_cmp(&b.time_left));
    all
}
