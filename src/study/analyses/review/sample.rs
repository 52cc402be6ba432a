//! A run as the search for transitions sees it, and how its troughs carry over to the next.

use crate::analyses::runs::result::{Outcome, Run, SetKind};
use numerics::geometry::Point;

/// Between neighbouring runs a trough moves by less than this many layer widths, while two distinct troughs lie
/// further apart unless they are about to merge.
const REACH: f64 = 0.8;

pub struct Trough {
    /// One point, or the samples of a curve.
    pub points: Vec<Point>,
    pub lag: f64,
    pub is_in_set: bool,
}

pub struct Sample {
    pub epsilon: f64,
    /// The error in a lag.
    pub error: f64,
    /// The leader first; none on a plate at rest.
    pub troughs: Vec<Trough>,
}

impl Sample {
    /// In rising ε, without repeats and failed runs. With `is_relative`, lags are taken as shares of the time.
    pub fn all_of(runs: &[Run], tie_window: f64, is_relative: bool) -> Vec<Self> {
        let solved = runs.iter().filter(|run| run.outcome != Outcome::Failed);
        let mut samples: Vec<Self> = solved.map(|run| Self::of(run, tie_window, is_relative)).collect();
        samples.sort_by(|a, b| a.epsilon.total_cmp(&b.epsilon));
        samples.dedup_by_key(|sample| sample.epsilon);
        samples
    }

    fn of(run: &Run, tie_window: f64, is_relative: bool) -> Self {
        let scale = run.time.filter(|_| is_relative);
        let error = run.time_error.zip(run.time).map_or(0.0, |(error, time)| error / scale.unwrap_or(time.max(1.0)));
        // Under a window narrower than the noise, equal troughs would seem to trade places at random.
        let trough = |point: [f64; 2], lag: f64| Trough {
            points: vec![point.into()],
            lag,
            is_in_set: lag <= tie_window.max(error),
        };
        let mut troughs: Vec<Trough> =
            run.troughs.iter().filter_map(|t| Some(trough(t.point, t.lag? / scale.unwrap_or(1.0)))).collect();
        if let Some(curve) = run.touchdown_set.as_ref().filter(|set| set.kind == SetKind::Curve) {
            troughs.retain(|trough| !trough.is_in_set);
            troughs.insert(
                0,
                Trough { points: curve.points.iter().map(|&p| p.into()).collect(), lag: 0.0, is_in_set: true },
            );
        }
        Self { epsilon: run.epsilon, error, troughs }
    }

    pub fn set(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.troughs.len()).filter(|&index| self.troughs[index].is_in_set)
    }

    pub fn points_of(&self, troughs: impl Iterator<Item = usize>) -> Vec<[f64; 2]> {
        troughs.flat_map(|index| &self.troughs[index].points).map(|&point| point.into()).collect()
    }

    /// This run's trough that continues one of a neighbouring run.
    pub fn successor(&self, trough: &Trough) -> Option<usize> {
        let distance = |other: &Trough| {
            let pairs = trough.points.iter().flat_map(|a| other.points.iter().map(move |b| (a - b).norm()));
            pairs.fold(f64::INFINITY, f64::min)
        };
        let nearest = self.troughs.iter().map(distance).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|(_, distance)| *distance < REACH * self.epsilon.sqrt()).map(|(index, _)| index)
    }
}
