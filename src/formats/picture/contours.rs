//! The part of a surface that lies at or below a level, as closed rings.

use std::collections::BTreeSet;

use super::Xy;
use super::surface::Surface;

/// Where the level crosses the side from a point below it to one above, or a point below it given twice.
type Stop = [usize; 2];

pub fn below(surface: &Surface, level: f64) -> Vec<Vec<Xy>> {
    let place = |[low, high]: Stop| {
        let share = if low == high { 0.0 } else { (level - surface.u[low]) / (surface.u[high] - surface.u[low]) };
        let [from, to] = [low, high].map(|point| surface.points[point]);
        [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
    };
    let (mut steps, mut rings) = (steps(surface, level), Vec::new());
    while let Some([start, mut stop]) = steps.pop_first() {
        let mut ring = vec![place(start), place(stop)];
        while let Some(&step) = steps.range([stop, [0; 2]]..=[stop, [usize::MAX; 2]]).next() {
            steps.remove(&step);
            stop = step[1];
            ring.push(place(stop));
        }
        rings.push(ring);
    }
    rings
}

/// Each has the region on its left, so they join head to tail.
fn steps(surface: &Surface, level: f64) -> BTreeSet<[Stop; 2]> {
    let is_below = |point: usize| surface.u[point] <= level;
    let across = surface.triangles.iter().filter_map(|&[a, b, c]| {
        let sides = [[a, b], [b, c], [c, a]];
        let leaving = sides.into_iter().find(|&[from, to]| is_below(from) && !is_below(to))?;
        let [high, low] = sides.into_iter().find(|&[from, to]| !is_below(from) && is_below(to))?;
        Some([leaving, [low, high]])
    });
    let along = surface.boundary_edges().filter_map(|[from, to]| match (is_below(from), is_below(to)) {
        (true, true) => Some([[from, from], [to, to]]),
        (true, false) => Some([[from, from], [from, to]]),
        (false, true) => Some([[to, from], [to, to]]),
        (false, false) => None,
    });
    across.chain(along).collect()
}
