//! How high a plate rises, and how far it tilts.

use nalgebra::{Matrix3, Vector3};

use crate::fem::{Function, under_lowest_node};
use crate::linear::dense::{dot, scaled};
use crate::system::System;

#[derive(Debug, Clone, Copy)]
pub struct Attitude {
    /// The greatest u.
    pub rise: f64,
    /// Of the plane that fits u best, in the mean square over the plate: for each of the user's units of length.
    pub slope: f64,
}

impl Attitude {
    pub fn of(system: &System, x: &[f64]) -> Self {
        let (space, u) = (&*system.space, &x[..system.space.node_count()]);
        let planes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]
            .map(|[a, b, c]| Vec::from_iter(space.positions.iter().map(|at| a * at.x + b * at.y + c)));
        let moments = planes.each_ref().map(|plane| system.mass(plane));
        let products = Matrix3::from_fn(|i, j| dot(&moments[i], &planes[j]));
        let fit = products.lu().solve(&Vector3::from_fn(|i, _| dot(&moments[i], u))).unwrap_or_default();
        let highest = under_lowest_node(Function { space, u: &scaled(-1.0, u) });
        Self { rise: 0f64.max(-highest.u), slope: fit.xy().norm() / system.model.plate.frame().scale }
    }
}
