//! Ticks, their labels, and the colour map.

use study::description::Axis;
use study::description::notation::{digits, shortened};
use study::refusal::rounded;

/// Viridis (van der Walt and Smith, CC0) at each eighth of its range.
const VIRIDIS: [[u8; 3]; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];
/// Loads that span more than this ratio are coloured by their logarithm.
const WIDE_RATIO: f64 = 20.0;
const MOST_TICKS: usize = 8;
/// Enough for any tick, and too few to show rounding noise.
const TICK_DIGITS: usize = 12;
/// What fits between two ticks.
const CATEGORY_LETTERS: usize = 12;

/// `fraction` runs from 0, the darkest, to 1.
pub fn colour(fraction: f64) -> String {
    let place = fraction.clamp(0.0, 1.0) * (VIRIDIS.len() - 1) as f64;
    let below = (place as usize).min(VIRIDIS.len() - 2);
    let [red, green, blue] = [0, 1, 2].map(|channel| {
        let [from, to] = [below, below + 1].map(|anchor| f64::from(VIRIDIS[anchor][channel]));
        (from + (place - below as f64) * (to - from)).round() as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}

#[derive(Clone, Copy)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    is_log: bool,
}

impl Scale {
    pub fn linear(low: f64, high: f64) -> Self {
        Self { low, high, is_log: false }
    }

    /// None unless there are two different loads.
    pub fn of_loads(loads: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        let (low, high) = (loads.clone().reduce(f64::min)?, loads.reduce(f64::max)?);
        (low < high).then_some(Self { low, high, is_log: high > WIDE_RATIO * low })
    }

    pub fn fraction(&self, value: f64) -> f64 {
        let [low, high, value] = [self.low, self.high, value].map(|x| if self.is_log { x.ln() } else { x });
        (value - low) / (high - low)
    }

    /// The least round step that parts the range into at most `parts`.
    pub fn step(&self, parts: usize) -> f64 {
        let least = (self.high - self.low) / parts as f64;
        let decade = 10f64.powf(least.log10().floor());
        decade * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= least).unwrap_or(10.0)
    }

    /// Where each tick lies, and what it says. A logarithmic `axis` is laid out by the logarithms.
    pub fn labelled_ticks(&self, axis: Option<&Axis>) -> Vec<(f64, String)> {
        let label = |tick: f64| digits(tick, TICK_DIGITS);
        match axis {
            Some(axis) if !axis.categories.is_empty() => {
                let all = axis.categories.iter().enumerate().step_by(axis.categories.len().div_ceil(MOST_TICKS));
                let ticks = all.map(|(place, name)| (place as f64, shortened(name, CATEGORY_LETTERS)));
                ticks.filter(|(place, _)| (self.low..=self.high).contains(place)).collect()
            }
            Some(axis) if axis.is_log => {
                let powers = Self { low: 10f64.powf(self.low), high: 10f64.powf(self.high), is_log: true };
                powers.ticks().into_iter().map(|tick| (tick.log10(), label(tick))).collect()
            }
            _ => self.ticks().into_iter().map(|tick| (tick, label(tick))).collect(),
        }
    }

    pub fn ticks(&self) -> Vec<f64> {
        if !self.is_log {
            let step = self.step(MOST_TICKS);
            let [first, last] = [self.low, self.high].map(|end| rounded(end / step, 14));
            return (first.ceil() as i64..=last.floor() as i64).map(|index| index as f64 * step).collect();
        }
        let decades = self.low.log10().floor() as i32..=self.high.log10().ceil() as i32;
        let multiples = |factors: &[f64]| -> Vec<f64> {
            let all = decades.clone().flat_map(|decade| factors.iter().map(move |factor| factor * 10f64.powi(decade)));
            all.filter(|&tick| (self.low..=self.high).contains(&rounded(tick, 1))).collect()
        };
        let ticks = Some(multiples(&[1.0, 2.0, 5.0])).filter(|ticks| ticks.len() <= MOST_TICKS);
        let ticks = ticks.unwrap_or_else(|| multiples(&[1.0]));
        ticks.iter().copied().step_by(ticks.len().div_ceil(MOST_TICKS).max(1)).collect()
    }
}
