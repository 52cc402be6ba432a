//! Which elements to halve before a step.

use super::level::Level;
use crate::numerics::fem::Space;
use crate::numerics::geometry::{Point, Region};
use crate::numerics::mesh::edge_lengths;
use crate::numerics::model::load_law::{FREE_RATE, clock, gap_at};

/// The first mesh is trusted wherever the gap is wider than this.
const WIDEST_GAP: f64 = 0.6;
/// However little time is left, the shape of a trough must stay this well resolved.
const ROUGHEST: f64 = 0.04;
/// An element that lags by this much may be twice as rough.
const TRAILING_LAG: f64 = 2e-3;

/// The elements on the electrode's edge across which the gap varies too much. Their load is weighed at points on
/// both sides of that edge, so it must be smooth on both.
pub fn too_coarse_for_the_load(
    space: &Space,
    u: &[f64],
    electrode: &Region,
    level: &Level,
    is_refining: bool,
) -> Vec<usize> {
    let exceeds = |element: usize, widest_ratio: f64| {
        let gaps = space.nodes_of(element).iter().map(|&node| 1.0 + u[node as usize]);
        let [least, most] = gaps.fold([f64::INFINITY, 0.0], |[least, most], gap| [gap.min(least), gap.max(most)]);
        let corners = space.mesh.corners(element);
        let reach = edge_lengths(corners).into_iter().fold(0.0, f64::max) * 2.0 / 3.0;
        least < WIDEST_GAP
            && most > widest_ratio * least
            && electrode.distance_to_edge(corners.iter().sum::<Point>() / 3.0) < reach
    };
    // Of the gap across an element: 2 at degree four, falling so that each level gains a digit.
    let widest_ratio = 1.0 + 4.0 * level.roughness.powf(0.25);
    // Those that will soon be too coarse go with the first, since each refinement costs a factorisation.
    let elements = 0..space.element_count();
    match is_refining || elements.clone().any(|element| exceeds(element, widest_ratio)) {
        true => elements.filter(|&element| exceeds(element, widest_ratio.sqrt())).collect(),
        false => Vec::new(),
    }
}

/// The elements that would be too rough once the clock has fallen by `fall` everywhere.
pub fn too_rough(space: &Space, u: &[f64], least_gap: f64, fall: f64, level: &Level) -> Vec<usize> {
    let mut expected = vec![f64::NAN; u.len()];
    let least_clock = clock(least_gap) - fall;
    let is_too_rough = |&element: &usize| {
        let nodes = space.nodes_of(element);
        if nodes.iter().all(|&node| 1.0 + u[node as usize] > WIDEST_GAP.min(0.2 + 2.0 * least_gap)) {
            return false;
        }
        let mut gap = f64::INFINITY;
        for node in nodes.iter().map(|&node| node as usize) {
            if expected[node].is_nan() {
                expected[node] = gap_at((clock(1.0 + u[node]) - fall).max(least_clock / 2.0));
            }
            gap = gap.min(expected[node]);
        }
        // Late errors are worth less time, but bending no longer smooths them out: the power is measured.
        let lag = (clock(gap) - least_clock).max(0.0) / FREE_RATE;
        let allowed = (level.roughness * (0.1 / gap).powf(0.7) * (1.0 + lag / TRAILING_LAG)).min(ROUGHEST);
        space.roughness(element, &expected) > allowed * gap
    };
    (0..space.element_count()).filter(is_too_rough).collect()
}
