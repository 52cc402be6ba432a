//! Element matrices of the mass, M = ∫ φᵢ φⱼ, and the stiffness, B = ∫ ∇φᵢ · ∇φⱼ.

use multiversion::multiversion;
use nalgebra::Matrix2;

use super::Space;
use super::reference::Reference;
use crate::linear::dense;

enum Element {
    /// The weights of the reference products, so that nothing large need be stored.
    Straight([f64; 4]),
    /// M, then B.
    Curved(Vec<f64>),
}

pub struct Laplace {
    reference: &'static Reference,
    elements: Vec<Element>,
}

impl Laplace {
    pub fn new(space: &Space) -> Self {
        let element = |element: usize| match space.is_curved[element] {
            true => Element::Curved(integrate_curved(space, element)),
            false => Element::Straight(metric(space.flat_jacobian(element))),
        };
        Self { reference: space.reference, elements: (0..space.element_count()).map(element).collect() }
    }

    /// Adds (`mass` · M + `stiffness` · B) u to `sum`, on elements with these `nodes`. `weights` gives those two for each.
    pub fn add_product(&self, nodes: &[u32], weights: impl Fn(usize) -> [f64; 2], u: &[f64], sum: &mut [f64]) {
        let count = self.reference.node_count();
        let (mut matrix, mut local, mut product) = (vec![0.0; count * count], vec![0.0; count], vec![0.0; count]);
        for (element, nodes) in nodes.chunks(count).enumerate() {
            let [mass, stiffness] = weights(element);
            self.combine(element, mass, stiffness, &mut matrix);
            local.iter_mut().zip(nodes).for_each(|(value, &node)| *value = u[node as usize]);
            dense::multiply(&matrix, &local, &mut product);
            product.iter().zip(nodes).for_each(|(value, &node)| sum[node as usize] += value);
        }
    }

    /// An element's M, as a matrix and its weight.
    pub fn mass_of(&self, element: usize) -> (&[f64], f64) {
        match &self.elements[element] {
            Element::Straight([area, ..]) => (self.reference.products[0].as_slice(), *area),
            Element::Curved(stored) => (&stored[..stored.len() / 2], 1.0),
        }
    }

    /// Writes `mass · M + stiffness · B`.
    pub fn combine(&self, element: usize, mass: f64, stiffness: f64, matrix: &mut [f64]) {
        match &self.elements[element] {
            Element::Straight([area, xx, xy, yy]) => {
                let [m, a, b, c] = self.reference.products.each_ref().map(|product| product.as_slice());
                match (mass, stiffness) {
                    (_, 0.0) => weighted_sum([(mass * area, m)], matrix),
                    (0.0, s) => weighted_sum([(s * xx, a), (s * xy, b), (s * yy, c)], matrix),
                    (_, s) => weighted_sum([(mass * area, m), (s * xx, a), (s * xy, b), (s * yy, c)], matrix),
                }
            }
            Element::Curved(stored) => weighted_sum([(mass, stored), (stiffness, &stored[matrix.len()..])], matrix),
        }
    }
}

/// det J, and the entries 11, 12 and 22 of det J · J⁻¹ J⁻ᵀ.
fn metric(jacobian: Matrix2<f64>) -> [f64; 4] {
    let (determinant, a, b) = (jacobian.determinant(), jacobian.column(0), jacobian.column(1));
    [determinant, b.dot(&b) / determinant, -a.dot(&b) / determinant, a.dot(&a) / determinant]
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn weighted_sum<const N: usize>(terms: [(f64, &[f64]); N], sum: &mut [f64]) {
    let terms = terms.map(|(weight, term)| (weight, &term[..sum.len()]));
    for (i, entry) in sum.iter_mut().enumerate() {
        *entry = terms.iter().fold(0.0, |total, (weight, term)| weight.mul_add(term[i], total));
    }
}

fn integrate_curved(space: &Space, element: usize) -> Vec<f64> {
    let (reference, count) = (space.reference, space.reference.node_count());
    let (mut areas, mut tensors) = (Vec::new(), Vec::new());
    for (jacobian, weight) in space.jacobians(element).zip(&reference.weights) {
        let [area, xx, xy, yy] = metric(jacobian).map(|entry| entry * weight);
        areas.push(area);
        tensors.push(Matrix2::new(xx, xy, xy, yy));
    }
    let mut matrices = vec![0.0; 2 * count * count];
    let (mass, stiffness) = matrices.split_at_mut(count * count);
    reference.add_value_product(&areas, mass);
    reference.add_gradient_product(&tensors, stiffness);
    matrices
}
