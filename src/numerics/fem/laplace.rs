//! Element matrices of the mass, M = ∫ φᵢ φⱼ, and the stiffness, B = ∫ ∇φᵢ · ∇φⱼ.

use multiversion::multiversion;
use nalgebra::Matrix2;

use super::Space;
use super::reference::Reference;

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
            false => Element::Straight(metric(space.jacobian_at(element, 0))),
        };
        Self { reference: space.reference, elements: (0..space.element_count()).map(element).collect() }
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
    let Reference { values, slopes: [along_x, along_y], weights, .. } = space.reference;
    let (mut weighted, mut flux_x, mut flux_y) = (values.clone(), along_x.clone(), along_y.clone());
    for (point, weight) in weights.iter().enumerate() {
        let [area, xx, xy, yy] = metric(space.jacobian_at(element, point)).map(|entry| entry * weight);
        for at in (0..values.ncols()).map(|node| (point, node)) {
            weighted[at] *= area;
            flux_x[at] = xx * along_x[at] + xy * along_y[at];
            flux_y[at] = xy * along_x[at] + yy * along_y[at];
        }
    }
    let mass = &space.reference.values_transposed * weighted;
    let stiffness = along_x.transpose() * flux_x + along_y.transpose() * flux_y;
    [mass.as_slice(), stiffness.as_slice()].concat()
}
