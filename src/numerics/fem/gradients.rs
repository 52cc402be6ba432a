//! A function's slopes at every quadrature point, and the integrals of fluxes that go back to the nodes.
//!
//! What is integrated comes times each point's area.

use std::array::from_fn;
use std::rc::Rc;

use multiversion::multiversion;
use nalgebra::Matrix2;

use super::lanes::{LANES, Lanes, gather, products, scatter, transform};
use super::{Quadrature, Space, Tensor};

/// In the rows of a [`Quadrature`]: x and y; and xx, yy and xy.
pub type Vectors = Vec<[Lanes; 2]>;
pub type Tensors = Vec<[Lanes; 3]>;

pub struct Gradients {
    /// Of every element.
    pub quadrature: Rc<Quadrature>,
    /// For each batch, the inverse of the Jacobian by columns: once, or if it is curved, at each point.
    inverse_maps: Vec<Vec<[Lanes; 4]>>,
}

impl Gradients {
    pub fn new(space: &Space, quadrature: Rc<Quadrature>) -> Self {
        let of_batch = |(batch, &is_curved): (&[usize], &bool)| {
            let mut maps = vec![[[0.0; LANES]; 4]; if is_curved { space.reference.points.len() } else { 1 }];
            for (lane, &element) in batch.iter().enumerate() {
                for (map, jacobian) in maps.iter_mut().zip(space.jacobians(element)) {
                    let inverse = jacobian.try_inverse().unwrap_or_default();
                    (0..4).for_each(|entry| map[entry][lane] = inverse[entry]);
                }
            }
            maps
        };
        let inverse_maps = quadrature.elements.chunks(LANES).zip(&quadrature.is_curved).map(of_batch).collect();
        Self { quadrature, inverse_maps }
    }

    pub fn slopes(&self, u: &[f64]) -> Vectors {
        slopes(self, u)
    }

    /// Adds `weight` Σ flux · ∇φᵢ, with the flux that each row gives.
    pub fn add_forces(&self, weight: f64, flux: impl Fn(usize) -> [Lanes; 2], sum: &mut [f64]) {
        add_forces(self, weight, flux, sum);
    }

    /// Adds Σ N ∇φᵢ · ∇φⱼ on one element, where `tensor` gives N for a row and a lane.
    pub fn add_matrix(&self, element: usize, tensor: impl Fn(usize, usize) -> Tensor, matrix: &mut [f64]) {
        let ((rows, lane), maps) = (self.quadrature.rows_of(element), &self.inverse_maps[element / LANES]);
        let in_reference = |(point, row): (usize, usize)| {
            let map = Matrix2::from_fn(|i, j| maps[point.min(maps.len() - 1)][i + 2 * j][lane]);
            let [xx, yy, xy] = tensor(row, lane);
            map * Matrix2::new(xx, xy, xy, yy) * map.transpose()
        };
        let tensors: Vec<_> = rows.enumerate().map(in_reference).collect();
        self.quadrature.reference.add_gradient_product(&tensors, matrix);
    }

    /// For each element, the part of ∫ N : N that its top degree holds.
    pub fn top_degree_of_stress(&self, stresses: &Tensors) -> Vec<f64> {
        let [xx, yy, xy] = [0, 1, 2].map(|component| {
            let stress = |row: usize| from_fn(|lane| stresses[row][component][lane] / self.quadrature.areas[row][lane]);
            self.quadrature.top_degree_energies(stress)
        });
        (0..xx.len()).map(|element| xx[element] + yy[element] + 2.0 * xy[element]).collect()
    }
}

/// N ∇u.
#[inline(always)]
pub fn flux([xx, yy, xy]: [Lanes; 3], [x, y]: [Lanes; 2]) -> [Lanes; 2] {
    [products([xx, x], [xy, y]), products([xy, x], [yy, y])]
}

pub fn fluxes(stresses: &[[Lanes; 3]], slopes: &[[Lanes; 2]]) -> Vectors {
    stresses.iter().zip(slopes).map(|(stress, slope)| flux(*stress, *slope)).collect()
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn slopes(gradients: &Gradients, u: &[f64]) -> Vectors {
    let Quadrature { reference, nodes, areas, .. } = &*gradients.quadrature;
    let mut local = vec![[0.0; LANES]; reference.node_count()];
    let (mut in_reference, mut slopes) =
        (vec![[[0.0; LANES]; 2]; reference.points.len()], Vec::with_capacity(areas.len()));
    for (nodes, maps) in nodes.chunks(local.len()).zip(&gradients.inverse_maps) {
        gather(nodes, u, &mut local);
        // Without its level, a small element's rounding is as small as its slope.
        let level = local[0];
        local.iter_mut().for_each(|value| *value = from_fn(|lane| value[lane] - level[lane]));
        transform(&reference.gradients_transposed, &local, in_reference.as_flattened_mut());
        for (&[first, second], &[a, b, c, d]) in in_reference.iter().zip(maps.iter().cycle()) {
            slopes.push([products([a, first], [b, second]), products([c, first], [d, second])]);
        }
    }
    slopes
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn add_forces<F: Fn(usize) -> [Lanes; 2]>(gradients: &Gradients, weight: f64, flux: F, sum: &mut [f64]) {
    let Quadrature { reference, nodes, .. } = &*gradients.quadrature;
    let (count, mut local) = (reference.points.len(), vec![[0.0; LANES]; reference.node_count()]);
    let mut in_reference = vec![[[0.0; LANES]; 2]; count];
    for (batch, (nodes, maps)) in nodes.chunks(local.len()).zip(&gradients.inverse_maps).enumerate() {
        for (point, (mapped, &[a, b, c, d])) in in_reference.iter_mut().zip(maps.iter().cycle()).enumerate() {
            let [x, y] = flux(batch * count + point);
            *mapped = [products([a, x], [c, y]), products([b, x], [d, y])];
        }
        transform(&reference.gradients, in_reference.as_flattened(), &mut local);
        local.as_flattened_mut().iter_mut().for_each(|force| *force *= weight);
        scatter(nodes, &local, sum);
    }
}
