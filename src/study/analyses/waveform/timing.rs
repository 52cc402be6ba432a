//! The switching times and bounces that are read off a waveform's events and its curve.

use super::result::{Duration, WaveformEvent};
use crate::analyses::ramp::result::EventKind;
use numerics::analyses::ramp::CurvePoint;
use numerics::analyses::waveform::Signal;

/// A plate that leaves after the load has fallen to this share of that at its landing has been let go.
const LET_GO: f64 = 0.5;
const MOSTLY_CLOSED: f64 = 0.9;

/// The `signal` is in SI units.
pub struct Timing<'a> {
    signal: &'a Signal,
    /// Without the contacts on the side that lies opposite the first landing.
    events: Vec<&'a WaveformEvent>,
}

impl<'a> Timing<'a> {
    pub fn new(signal: &'a Signal, events: &'a [WaveformEvent]) -> Self {
        let side_of = |event: &WaveformEvent| (event.kind == EventKind::PullIn).then(|| event.rests_on.is_above());
        let first = events.iter().find_map(side_of);
        let mut side = first;
        let is_on_first_side = |event: &&WaveformEvent| {
            side = side_of(event).or(side);
            side == first
        };
        Self { signal, events: events.iter().filter(is_on_first_side).collect() }
    }

    fn landings(&self) -> impl Iterator<Item = &WaveformEvent> {
        self.events.iter().copied().filter(|event| event.kind == EventKind::PullIn)
    }

    /// Of the load's first change.
    fn start(&self) -> f64 {
        let unchanged = self.signal.points.iter().take_while(|[_, load]| *load == self.signal.points[0][1]);
        unchanged.last().map_or(0.0, |[time, _]| *time)
    }

    fn since(start: f64, event: &WaveformEvent) -> Duration {
        Duration { seconds: event.time_seconds - start, error_seconds: event.time_error_seconds }
    }

    pub fn closing(&self) -> Option<Duration> {
        Some(Self::since(self.start(), self.landings().next()?))
    }

    /// The first landing, and each that follows it without the plate having been let go.
    fn first_closure(&self) -> Vec<&WaveformEvent> {
        let mut landings: Vec<&WaveformEvent> = self.landings().collect();
        let is_let_go = |[before, after]: &[&WaveformEvent; 2]| {
            let between =
                self.signal.points.iter().filter(|[time, _]| (before.time_seconds..after.time_seconds).contains(time));
            between.map(|[_, load]| *load).chain([after.load()]).any(|load| load / before.load() < LET_GO)
        };
        landings.truncate(landings.array_windows().position(is_let_go).map_or(landings.len(), |last| last + 1));
        landings
    }

    pub fn bounces(&self) -> Option<usize> {
        self.first_closure().len().checked_sub(1)
    }

    pub fn settling(&self) -> Option<Duration> {
        Some(Self::since(self.start(), self.first_closure().last()?))
    }

    /// Its error is the difference between the `curves` of the finer solve and of the coarser.
    pub fn closing_to_90_percent(&self, curves: [&[(f64, CurvePoint)]; 2]) -> Option<Duration> {
        let touch = self.landings().next()?.time_seconds;
        if self.events.iter().any(|event| event.kind == EventKind::ShortCircuit) {
            return None;
        }
        let [fine, coarse] = curves.map(|curve| {
            let after = curve.iter().filter(|(time, _)| *time >= touch);
            let level = MOSTLY_CLOSED * after.map(|(_, point)| point.capacitance).reduce(f64::max)?;
            let is_crossing =
                |[(_, from), (_, to)]: &&[(f64, CurvePoint); 2]| from.capacitance < level && level <= to.capacitance;
            let [(start, from), (end, to)] = curve.array_windows().find(is_crossing)?;
            Some(start + (end - start) * (level - from.capacitance) / (to.capacitance - from.capacitance))
        });
        Some(Duration {
            seconds: fine? - self.start(),
            error_seconds: coarse.zip(fine).map(|(coarse, fine)| (coarse - fine).abs()),
        })
    }

    pub fn opening(&self) -> Option<Duration> {
        let release = self.events.last().filter(|event| event.kind == EventKind::Release)?;
        let begun = self.signal.points.array_windows().filter(|[[start, _], _]| *start <= release.time_seconds);
        let mut changes =
            begun.rev().map(|[[start, from], [_, to]]| (*start, to - from)).skip_while(|(_, change)| *change == 0.0);
        let (mut start, last) = changes.next()?;
        changes.take_while(|(_, change)| change * last > 0.0).for_each(|(earlier, _)| start = earlier);
        // A change that began before the plate first landed is the one that closed it, and this release only a bounce.
        let has_landed =
            self.landings().next().is_none_or(|first| first.time_seconds < start || last * first.load() <= 0.0);
        has_landed.then(|| Self::since(start, release))
    }
}
