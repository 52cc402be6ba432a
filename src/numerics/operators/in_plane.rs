//! Plane stress: the displacement d in the plane by which a stress N₀ comes into balance.
//!
//! With d = 0 on held edges and C e = (1 - ν) e + ν (tr e) I, the stress N = N₀ + C sym ∇d has ∫ N : ∇v = 0 for every
//! such v. Slopes are given as x and y at each quadrature point in turn, and stresses times each point's area.

use nalgebra::Matrix2;

use crate::numerics::fem::reference::Reference;
use crate::numerics::fem::{Space, Tensor};
use crate::numerics::geometry::Point;
use crate::numerics::linear::dense::add_multiple;
use crate::numerics::linear::{Analysis, Factor};

pub struct InPlane {
    reference: &'static Reference,
    nodes: Vec<u32>,
    node_count: usize,
    pub poisson_ratio: f64,
    /// At each quadrature point.
    inverse_maps: Vec<Matrix2<f64>>,
    pub areas: Vec<f64>,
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
        let (inverse_maps, areas): (Vec<_>, Vec<_>) =
            (0..space.element_count()).flat_map(|e| inverse_maps(space, e)).unzip();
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
        let (nodes, node_count) = (space.nodes.clone(), space.node_count());
        Self { reference, nodes, node_count, poisson_ratio, inverse_maps, areas, analysis, factor }
    }

    /// Each element's nodes, and its inverse maps.
    fn elements(&self) -> impl Iterator<Item = (&[u32], &[Matrix2<f64>])> {
        self.nodes.chunks(self.reference.node_count()).zip(self.inverse_maps.chunks(self.reference.points.len()))
    }

    pub fn slopes(&self, u: &[f64]) -> Vec<f64> {
        let (mut local, mut slopes) = (vec![0.0; self.reference.node_count()], vec![0.0; 2 * self.areas.len()]);
        for ((nodes, maps), slopes) in self.elements().zip(slopes.chunks_mut(2 * self.reference.points.len())) {
            local.iter_mut().zip(nodes).for_each(|(value, &node)| *value = u[node as usize] - u[nodes[0] as usize]);
            self.reference.gradients_of(&local, slopes);
            for (slope, inverse) in slopes.as_chunks_mut::<2>().0.iter_mut().zip(maps) {
                *slope = inverse.tr_mul(&Point::from(*slope)).into();
            }
        }
        slopes
    }

    /// Σ flux · ∇φᵢ.
    pub fn forces(&self, mut fluxes: Vec<f64>) -> Vec<f64> {
        let (mut local, mut forces) = (vec![0.0; self.reference.node_count()], vec![0.0; self.node_count]);
        for ((nodes, maps), fluxes) in self.elements().zip(fluxes.chunks_mut(2 * self.reference.points.len())) {
            for (flux, inverse) in fluxes.as_chunks_mut::<2>().0.iter_mut().zip(maps) {
                *flux = (inverse * Point::from(*flux)).into();
            }
            self.reference.test_with_gradients(fluxes, &mut local);
            local.iter().zip(nodes).for_each(|(force, &node)| forces[node as usize] += force);
        }
        forces
    }

    pub fn points_of(&self, element: usize) -> std::ops::Range<usize> {
        element * self.reference.points.len()..(element + 1) * self.reference.points.len()
    }

    /// Adds `weight` Σ N ∇φᵢ · ∇φⱼ on one element, from that element's own stresses.
    pub fn add_gradient_product(&self, element: usize, weight: f64, stresses: &[Tensor], matrix: &mut [f64]) {
        let maps = &self.inverse_maps[element * stresses.len()..];
        let tensor =
            |(&[xx, yy, xy], map): (&Tensor, &Matrix2<f64>)| map * Matrix2::new(xx, xy, xy, yy) * map.transpose();
        let mut product = vec![0.0; matrix.len()];
        self.reference.gradient_product(&stresses.iter().zip(maps).map(tensor).collect::<Vec<_>>(), &mut product);
        add_multiple(matrix, weight, &product);
    }

    pub fn uniform(&self, tension: f64) -> Vec<Tensor> {
        self.areas.iter().map(|area| [tension * area, tension * area, 0.0]).collect()
    }

    /// The two components of d.
    pub fn displacement(&mut self, stresses: &[Tensor]) -> [Vec<f64>; 2] {
        let row = |axis: usize| {
            stresses
                .iter()
                .map(|stress| if axis == 0 { [stress[0], stress[2]] } else { [stress[2], stress[1]] })
                .collect::<Vec<_>>()
        };
        let forces = [0, 1].map(|axis| self.forces(row(axis).into_flattened()));
        let mut displacement = [0; 2].map(|_| vec![0.0; self.node_count]);
        self.factor.solve(&self.analysis, |i| [-forces[i % 2][i / 2]], |i, [value]| displacement[i % 2][i / 2] = value);
        displacement
    }

    /// N, from N₀.
    pub fn balanced(&mut self, mut stresses: Vec<Tensor>) -> Vec<Tensor> {
        let [x, y] = self.displacement(&stresses).map(|component| self.slopes(&component));
        let gradients = x.as_chunks::<2>().0.iter().zip(y.as_chunks::<2>().0);
        for ((stress, area), (x, y)) in stresses.iter_mut().zip(&self.areas).zip(gradients) {
            let added = stress_of([x[0], y[1], (x[1] + y[0]) / 2.0], self.poisson_ratio);
            *stress = std::array::from_fn(|i| stress[i] + area * added[i]);
        }
        stresses
    }
}

/// At each quadrature point, the inverse of the Jacobian and the area that the point stands for.
pub fn inverse_maps(space: &Space, element: usize) -> impl Iterator<Item = (Matrix2<f64>, f64)> {
    let points = space.jacobians(element).zip(&space.reference.weights);
    points.map(|(jacobian, weight)| (jacobian.try_inverse().unwrap_or_default(), weight * jacobian.determinant()))
}
