//! Which elements to halve before a step.

use super::level::Level;
use crate::fem::Space;
use crate::mesh::signed_area;
use crate::model::load_law::{FREE_RATE, clock, gap_at};
use crate::run::SolveError;

/// The first mesh is trusted wherever the gap is wider than this.
const WIDEST_GAP: f64 = 0.6;
/// However little time is left, the shape of a trough must stay this well resolved.
const ROUGHEST: f64 = 0.04;
/// An element that lags by this much may be twice as rough.
const TRAILING_LAG: f64 = 2e-3;
/// Of the level's roughness, for one element's part of the pressure, against the whole.
const FILM_SHARE: f64 = 0.3;

/// Halves the elements that `mark` names until it names none, and carries the `functions` along. It is shown those too.
/// `None` if the space may stay as it is.
pub fn refined_until(
    space: &Space,
    functions: &mut [&mut Vec<f64>],
    [copies, limit]: [usize; 2],
    mut mark: impl FnMut(&Space, &[&mut Vec<f64>]) -> Vec<usize>,
) -> Result<Option<Space>, SolveError> {
    let mut finest: Option<Space> = None;
    loop {
        let space = finest.as_ref().unwrap_or(space);
        if space.element_count() * copies > limit {
            return Err(SolveError::TooManyTriangles { limit });
        }
        match mark(space, functions) {
            marked if marked.is_empty() => return Ok(finest),
            marked => finest = Some(space.refined(&marked, functions)),
        }
    }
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

/// The elements that would be too coarse once the clock has fallen by `fall` everywhere.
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
