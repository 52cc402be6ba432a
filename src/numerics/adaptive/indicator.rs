//! Which elements to halve before a step.

use super::level::Level;
use crate::numerics::fem::Space;

/// The first mesh is trusted wherever the gap is wider than this.
const WIDEST_GAP: f64 = 0.6;
/// However little time is left, the shape of a trough must stay this well resolved.
const ROUGHEST: f64 = 0.02;

/// The elements that would be too rough once the cube of the gap has fallen by `fall` everywhere.
pub fn too_rough(space: &Space, u: &[f64], least_gap: f64, fall: f64, level: &Level) -> Vec<usize> {
    let mut expected = vec![f64::NAN; u.len()];
    let least_cube = least_gap.powi(3) - fall;
    let is_too_rough = |&element: &usize| {
        let nodes = space.nodes_of(element);
        if nodes.iter().all(|&node| 1.0 + u[node as usize] > WIDEST_GAP.min(0.2 + 2.0 * least_gap)) {
            return false;
        }
        let mut gap = f64::INFINITY;
        for node in nodes.iter().map(|&node| node as usize) {
            if expected[node].is_nan() {
                expected[node] = ((1.0 + u[node]).powi(3) - fall).max(least_cube / 2.0).cbrt();
            }
            gap = gap.min(expected[node]);
        }
        // An error in u is worth g² times as much in time. A trough that trails matters less.
        let lag = (gap.powi(3) - least_cube).max(0.0) / 3.0;
        let allowed = (level.roughness * (0.1 / gap) * (1.0 + lag / 2e-3)).min(ROUGHEST);
        space.roughness(element, &expected) > allowed * gap
    };
    (0..space.element_count()).filter(is_too_rough).collect()
}
