//! Leaves out what the eye could not see, so that a picture's size does not follow its data's. All is in pixels.

use std::collections::HashSet;

use super::Xy;
use crate::numerics::geometry::distance_to_segment;

/// How far a drawn line may stray from the true one.
const STRAY: f64 = 0.08;
const FINEST_GRID: f64 = 0.01;

/// Douglas and Peucker's method.
pub fn simplified(line: &[Xy]) -> Vec<Xy> {
    let Some(&start) = line.first() else { return Vec::new() };
    let (mut kept, mut spans) = (vec![start], vec![(0, line.len() - 1)]);
    while let Some((from, to)) = spans.pop() {
        let chord = [line[from].into(), line[to].into()];
        let stray = |index: usize| match line[from] == line[to] {
            true => (line[index][0] - line[from][0]).hypot(line[index][1] - line[from][1]),
            false => distance_to_segment(chord, line[index].into()),
        };
        match (from + 1..to).map(|index| (stray(index), index)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, furthest)) if distance > STRAY => spans.extend([(furthest, to), (from, furthest)]),
            _ => kept.push(line[to]),
        }
    }
    kept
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
