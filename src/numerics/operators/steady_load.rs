//! The loads that need no voltage: b · v = ∫ (moment Δv - pressure v), over the whole plate.

use super::{KirchhoffPlate, Stiffness};
use crate::numerics::fem::{Laplace, Space};
use crate::numerics::geometry::Plate;

/// A whole vector, if there are any.
pub fn steady_load(plate: &Plate, space: &Space, stiffness: &mut dyn Stiffness) -> Option<Vec<f64>> {
    let physics = Some(&plate.physics).filter(|physics| physics.has_steady_load())?;
    let mut load = vec![0.0; stiffness.size()];
    Laplace::new(space).add_product(&space.nodes, [1.0, 0.0], &vec![-physics.pressure; space.node_count()], &mut load);
    if let Some(kirchhoff) = KirchhoffPlate::behind(stiffness) {
        kirchhoff.add_moment(space, physics.moment, &mut load);
    }
    Some(load)
}
