//! Functions and their slopes at every quadrature point, and the integrals that go back to the nodes.
//!
//! Slopes are given as x and y at each point in turn. What is integrated comes times each point's area.

use nalgebra::Matrix2;

use crate::numerics::fem::reference::Reference;
use crate::numerics::fem::{Space, Tensor};
use crate::numerics::geometry::Point;
use crate::numerics::linear::dense::{add_multiple, multiply_matrices};

pub struct Quadrature {
    pub reference: &'static Reference,
    nodes: Vec<u32>,
    pub node_count: usize,
    pub inverse_maps: Vec<Matrix2<f64>>,
    pub areas: Vec<f64>,
}

impl Quadrature {
    pub fn new(space: &Space) -> Self {
        let (inverse_maps, areas) = (0..space.element_count()).flat_map(|element| inverse_maps(space, element)).unzip();
        Self {
            reference: space.reference,
            nodes: space.nodes.clone(),
            node_count: space.node_count(),
            inverse_maps,
            areas,
        }
    }

    pub fn values(&self, u: &[f64]) -> Vec<f64> {
        let nodal: Vec<f64> = self.nodes.iter().map(|&node| u[node as usize]).collect();
        let (table, mut values) = (&self.reference.values, vec![0.0; self.areas.len()]);
        multiply_matrices(table.as_slice(), &nodal, table.nrows(), &mut values);
        values
    }

    /// Σ value φᵢ.
    pub fn integrals(&self, values: &[f64]) -> Vec<f64> {
        let (table, mut nodal) = (&self.reference.values_transposed, vec![0.0; self.nodes.len()]);
        multiply_matrices(table.as_slice(), values, table.nrows(), &mut nodal);
        let mut sums = vec![0.0; self.node_count];
        self.nodes.iter().zip(nodal).for_each(|(&node, share)| sums[node as usize] += share);
        sums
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
}

/// At each quadrature point, the inverse of the Jacobian and the area that the point stands for.
pub fn inverse_maps(space: &Space, element: usize) -> impl Iterator<Item = (Matrix2<f64>, f64)> {
    let points = space.jacobians(element).zip(&space.reference.weights);
    points.map(|(jacobian, weight)| (jacobian.try_inverse().unwrap_or_default(), weight * jacobian.determinant()))
}
