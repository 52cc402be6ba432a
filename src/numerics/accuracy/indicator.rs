//! Which elements to halve before a step.

use super::level::Level;
use crate::numerics::fem::Space;
use crate::numerics::geometry::{Plate, Point, Region};
use crate::numerics::mesh::{edge_lengths, signed_area};
use crate::numerics::model::load_law::{FREE_RATE, clock, gap_at};

/// The first mesh is trusted wherever the gap is wider than this.
const WIDEST_GAP: f64 = 0.6;
/// However little time is left, the shape of a trough must stay this well resolved.
const ROUGHEST: f64 = 0.04;
/// An element that lags by this much may be twice as rough.
const TRAILING_LAG: f64 = 2e-3;
/// Of the level's roughness, for one element's part of the pressure, against the whole.
const FILM_SHARE: f64 = 0.3;

/// The elements that would be too coarse once the clock has fallen by `fall` everywhere.
pub fn to_halve(
    plate: &Plate,
    space: &Space,
    u: &[f64],
    gap: f64,
    fall: f64,
    level: &Level,
    is_refining: bool,
) -> Vec<usize> {
    let mut marked = too_rough(space, u, gap, fall, level);
    if let Some(electrode) = plate.electrode() {
        marked.extend(too_coarse_for_the_load(space, u, electrode, level, is_refining));
    }
    marked
}

/// None without a `pressure`. Those that will soon be too rough go with the first.
pub fn too_rough_for_the_film(space: &Space, pressure: &[f64], level: &Level) -> Vec<usize> {
    let elements = 0..if pressure.is_empty() { 0 } else { space.element_count() };
    let area = |element: usize| signed_area(space.mesh.corners(element));
    let square =
        |element: usize| space.nodes_of(element).iter().map(|&node| pressure[node as usize].powi(2)).sum::<f64>();
    let whole = elements.clone().map(|element| area(element) * square(element)).sum::<f64>()
        / space.reference.node_count() as f64;
    let allowed = FILM_SHARE * level.roughness * whole.sqrt();
    let parts: Vec<f64> =
        elements.clone().map(|element| space.roughness(element, pressure) * area(element).sqrt()).collect();
    let is_due = parts.iter().any(|part| *part > allowed);
    elements.filter(|&element| is_due && parts[element] > allowed / 2.0).collect()
}

/// The elements on the electrode's edge across which the gap varies too much. Their load is weighed at points on
/// both sides of that edge, so it must be smooth on both.
fn too_coarse_for_the_load(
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

fn too_rough(space: &Space, u: &[f64], least_gap: f64, fall: f64, level: &Level) -> Vec<usize> {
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
