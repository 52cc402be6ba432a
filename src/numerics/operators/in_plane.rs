//! Plane stress: the displacement d in the plane by which free edges let a unit residual stress relax.
//!
//! With d = 0 on held edges, the stress N = I + (1 - ν) sym ∇d + ν (div d) I is in balance: ∫ N : ∇v = 0 for every
//! such v.

use nalgebra::Matrix2;

use crate::numerics::fem::Space;
use crate::numerics::geometry::Point;
use crate::numerics::linear::{Analysis, Factor};

/// N, given ∇d.
pub fn stress(gradient: Matrix2<f64>, poisson_ratio: f64) -> Matrix2<f64> {
    Matrix2::identity() * (1.0 + poisson_ratio * gradient.trace()) + gradient.symmetric_part() * (1.0 - poisson_ratio)
}

/// The two components of d.
pub fn relax(space: &Space, poisson_ratio: f64) -> [Vec<f64>; 2] {
    let (reference, count) = (space.reference, space.reference.node_count());
    let unknowns: Vec<u32> = space.nodes.iter().flat_map(|&node| [2 * node, 2 * node + 1]).collect();
    let analysis = Analysis::new(2 * space.free_count, &unknowns, 2 * count);
    let (mut factor, mut forces) = (Factor::<1>::default(), vec![Point::zeros(); space.node_count()]);
    let shear = (1.0 - poisson_ratio) / 2.0;
    // How the gradient of one component pulls on that of another.
    let moduli = [
        ([0, 0], Matrix2::new(1.0, 0.0, 0.0, shear)),
        ([0, 1], Matrix2::new(0.0, poisson_ratio, shear, 0.0)),
        ([1, 1], Matrix2::new(shear, 0.0, 0.0, 1.0)),
    ];
    let (mut block, mut force) = (vec![0.0; count * count], vec![0.0; count]);
    factor.compute(&analysis, |element, matrix| {
        let maps: Vec<(Matrix2<f64>, f64)> = inverse_maps(space, element).collect();
        for ([row, column], modulus) in moduli {
            let tensors: Vec<_> =
                maps.iter().map(|(inverse, area)| inverse * modulus * inverse.transpose() * *area).collect();
            reference.gradient_product(&tensors, &mut block);
            for (j, entries) in block.chunks(count).enumerate() {
                for (i, &entry) in entries.iter().enumerate() {
                    let [i, j] = [2 * i + row, 2 * j + column];
                    (matrix[2 * count * i + j], matrix[2 * count * j + i]) = (entry, entry);
                }
            }
        }
        for axis in 0..2 {
            let fluxes: Vec<f64> =
                maps.iter().flat_map(|(inverse, area)| [0, 1].map(|k| area * inverse[(k, axis)])).collect();
            reference.test_with_gradients(&fluxes, &mut force);
            space.nodes_of(element).iter().zip(&force).for_each(|(&node, force)| forces[node as usize][axis] -= force);
        }
    });
    let mut displacement = [0; 2].map(|_| vec![0.0; space.node_count()]);
    factor.solve(&analysis, |i| [forces[i / 2][i % 2]], |i, [value]| displacement[i % 2][i / 2] = value);
    displacement
}

/// At each quadrature point, the inverse of the Jacobian and the area that the point stands for.
pub fn inverse_maps(space: &Space, element: usize) -> impl Iterator<Item = (Matrix2<f64>, f64)> {
    let points = space.jacobians(element).zip(&space.reference.weights);
    points.map(|(jacobian, weight)| (jacobian.try_inverse().unwrap_or_default(), weight * jacobian.determinant()))
}
