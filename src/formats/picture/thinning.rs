//! Leaves out what the eye could not see, so that a picture's size does not follow its data's. All is in pixels.

use std::collections::HashSet;

use super::Xy;
use numerics::geometry::{distance_to_segment, thinned};

/// How far a drawn line may stray from the true one.
const STRAY: f64 = 0.08;
const FINEST_GRID: f64 = 0.01;

pub fn simplified(line: &[Xy]) -> Vec<Xy> {
    thinned(line, STRAY, |chord, point| distance_to_segment(chord.map(Into::into), point.into()))
}

/// Keeps one of the items that share a `key`, on the finest grid that leaves at most `most`. Gives its spacing too.
pub fn on_a_grid<T, K: std::hash::Hash + Eq>(items: &[T], most: usize, key: impl Fn(&T, f64) -> K) -> (Vec<&T>, f64) {
    let mut spacing = FINEST_GRID;
    loop {
        let mut seen = HashSet::new();
        let kept: Vec<&T> = items.iter().filter(|item| seen.insert(key(item, spacing))).take(most + 1).collect();
        if kept.len() <= most {
            return (kept, spacing);
        }
        spacing *= std::f64::consts::SQRT_2;
    }
}

pub fn grid_point(point: Xy, spacing: f64) -> [i64; 2] {
    point.map(|coordinate| (coordinate / spacing).round() as i64)
}
