//! The compression that buckles a plate: the least μ with K x = μ S x, where S is what a unit tension adds to K.

use super::dot;
use super::pull_in::STIFF_SHIFT;
use crate::numerics::accuracy::{LEVELS, first_space};
use crate::numerics::geometry::Plate;
use crate::numerics::model::widest_layer;
use crate::numerics::operators::{prestress_of, stiffness_of};
use crate::numerics::run::SolveError;

/// Good to three or four digits.
const LEVEL: usize = 2;
const MAX_STEPS: usize = 300;

/// The tension, which is negative, in the user's units. Any tension that `plate` has is left out.
pub fn buckling_tension(plate: &Plate, max_triangles: usize) -> Result<f64, SolveError> {
    let plate = plate.clone().with_tension(0.0);
    let space = first_space(&plate, widest_layer(&plate), &LEVELS[LEVEL], max_triangles)?;
    let (mut stiffness, prestress) = (stiffness_of(&plate, &space), prestress_of(&plate, &space));
    let shift = STIFF_SHIFT * STIFF_SHIFT;
    stiffness.factorise(shift);
    // Inverse iteration, from a shape without symmetry.
    let mut x: Vec<f64> = space.positions.iter().map(|p| 1.0 + 0.3 * p.x + 0.5 * p.y + 0.2 * p.x * p.y).collect();
    x[space.free_count..].fill(0.0);
    let (mut force, mut eigenvalue) = (prestress(&x), f64::INFINITY);
    for _ in 0..MAX_STEPS {
        stiffness.solve(&force, &mut x);
        let energy = dot(&force, &x) / shift;
        force = prestress(&x);
        let last = std::mem::replace(&mut eigenvalue, energy / dot(&force, &x));
        force.iter_mut().for_each(|entry| *entry /= energy.sqrt());
        if (last / eigenvalue - 1.0).abs() < 1e-6 {
            break;
        }
    }
    Ok(-eigenvalue.abs() / plate.frame().scale.powi(2))
}
