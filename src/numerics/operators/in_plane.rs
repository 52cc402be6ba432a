//! Plane stress: the displacement d in the plane by which a stress N₀ comes into balance.
//!
//! With d = 0 on held edges and C e = (1 - ν) e + ν (tr e) I, the stress N = N₀ + C sym ∇d has ∫ N : ∇v = 0 for every
//! such v. Stresses are given times each point's area.

use nalgebra::Matrix2;

use super::quadrature::Quadrature;
use crate::numerics::fem::{Space, Tensor};
use crate::numerics::linear::{Analysis, Factor};

pub struct InPlane {
    pub quadrature: Quadrature,
    pub poisson_ratio: f64,
    analysis: Analysis,
    factor: Factor<1>,
}

/// C e.
#[inline]
pub fn stress_of([xx, yy, xy]: Tensor, poisson_ratio: f64) -> Tensor {
    [xx + poisson_ratio * yy, yy + poisson_ratio * xx, (1.0 - poisson_ratio) * xy]
}

/// N ∇u.
pub fn fluxes(stresses: &[Tensor], slopes: &[f64]) -> Vec<f64> {
    let points = stresses.iter().zip(slopes.as_chunks::<2>().0);
    points.map(|([xx, yy, xy], [x, y])| [xx * x + xy * y, xy * x + yy * y]).collect::<Vec<_>>().into_flattened()
}

impl InPlane {
    pub fn new(space: &Space, poisson_ratio: f64) -> Self {
        let (reference, count) = (space.reference, space.reference.node_count());
        let quadrature = Quadrature::new(space);
        let Quadrature { inverse_maps, areas, .. } = &quadrature;
        let unknowns: Vec<u32> = space.nodes.iter().flat_map(|&node| [2 * node, 2 * node + 1]).collect();
        let (analysis, mut factor) = (Analysis::new(2 * space.free_count, &unknowns, 2 * count), Factor::default());
        let shear = (1.0 - poisson_ratio) / 2.0;
        // How the gradient of one component pulls on that of another.
        let moduli = [
            ([0, 0], Matrix2::new(1.0, 0.0, 0.0, shear)),
            ([0, 1], Matrix2::new(0.0, poisson_ratio, shear, 0.0)),
            ([1, 1], Matrix2::new(shear, 0.0, 0.0, 1.0)),
        ];
        let (mut block, mut tensors) = (vec![0.0; count * count], Vec::new());
        factor.compute(&analysis, |element, matrix| {
            for ([row, column], modulus) in moduli {
                let points = (element * reference.points.len()..).take(reference.points.len());
                tensors.clear();
                tensors.extend(points.map(|i| inverse_maps[i] * modulus * inverse_maps[i].transpose() * areas[i]));
                reference.gradient_product(&tensors, &mut block);
                for (j, entries) in block.chunks(count).enumerate() {
                    for (i, &entry) in entries.iter().enumerate() {
                        let [i, j] = [2 * i + row, 2 * j + column];
                        (matrix[2 * count * i + j], matrix[2 * count * j + i]) = (entry, entry);
                    }
                }
            }
        });
        Self { quadrature, poisson_ratio, analysis, factor }
    }

    pub fn uniform(&self, tension: f64) -> Vec<Tensor> {
        self.quadrature.areas.iter().map(|area| [tension * area, tension * area, 0.0]).collect()
    }

    /// The two components of d.
    pub fn displacement(&mut self, stresses: &[Tensor]) -> [Vec<f64>; 2] {
        let row = |axis: usize| {
            stresses
                .iter()
                .map(|stress| if axis == 0 { [stress[0], stress[2]] } else { [stress[2], stress[1]] })
                .collect::<Vec<_>>()
        };
        let forces = [0, 1].map(|axis| self.quadrature.forces(row(axis).into_flattened()));
        let mut displacement = [0; 2].map(|_| vec![0.0; self.quadrature.node_count]);
        self.factor.solve(&self.analysis, |i| [-forces[i % 2][i / 2]], |i, [value]| displacement[i % 2][i / 2] = value);
        displacement
    }

    /// N, from N₀.
    pub fn balanced(&mut self, mut stresses: Vec<Tensor>) -> Vec<Tensor> {
        let [x, y] = self.displacement(&stresses).map(|component| self.quadrature.slopes(&component));
        let gradients = x.as_chunks::<2>().0.iter().zip(y.as_chunks::<2>().0);
        for ((stress, area), (x, y)) in stresses.iter_mut().zip(&self.quadrature.areas).zip(gradients) {
            let added = stress_of([x[0], y[1], (x[1] + y[0]) / 2.0], self.poisson_ratio);
            *stress = std::array::from_fn(|i| stress[i] + area * added[i]);
        }
        stresses
    }
}
