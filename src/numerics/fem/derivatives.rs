//! Slopes and curvatures at the nodes of an element.

use nalgebra::Matrix2;

use super::Space;
use crate::geometry::Point;
use crate::linear::dense;

/// The components xx, yy and xy of a symmetric tensor.
pub type Tensor = [f64; 3];

pub struct Derivatives<'a> {
    space: &'a Space,
    /// A column for each basis function: its gradient at each node, in the reference coordinates.
    table: Vec<f64>,
    element: usize,
    /// At each node of the element in hand.
    inverse_maps: Vec<Matrix2<f64>>,
}

impl<'a> Derivatives<'a> {
    pub fn new(space: &'a Space) -> Self {
        let (basis, count) = (&space.reference.basis, space.reference.node_count());
        let mut table = vec![0.0; 2 * count * count];
        for node in 0..count {
            for (function, jet) in basis.jets(basis.node(node)).enumerate() {
                table[2 * (function * count + node)..][..2].copy_from_slice(jet.gradient.as_slice());
            }
        }
        Self { space, table, element: 0, inverse_maps: Vec::new() }
    }

    pub fn move_to(&mut self, element: usize) {
        let (space, count) = (self.space, self.space.reference.node_count());
        let gradients =
            |node: usize| self.table.as_chunks::<2>().0[node..].iter().step_by(count).map(|&g| Point::from(g));
        let inverse = |node: usize| space.jacobian(element, gradients(node)).try_inverse().unwrap_or_default();
        self.inverse_maps =
            if space.is_curved[element] { (0..count).map(inverse).collect() } else { vec![inverse(0); count] };
        self.element = element;
    }

    pub fn slopes(&self, u: &[f64]) -> Vec<Point> {
        self.gradients(self.space.nodes_of(self.element).iter().map(|&node| u[node as usize]))
    }

    /// Those of the element's basis functions, at one of its nodes.
    pub fn basis_slopes(&self, node: usize) -> Vec<Point> {
        let gradients = self.table.as_chunks::<2>().0[node..].iter().step_by(self.inverse_maps.len());
        gradients.map(|&gradient| self.inverse_maps[node].tr_mul(&Point::from(gradient))).collect()
    }

    /// The symmetric part of the gradient of a vector, given at the element's nodes. Of slopes, it is the curvature.
    pub fn strains(&self, vectors: &[Point]) -> Vec<Tensor> {
        let [x, y] = [0, 1].map(|axis| self.gradients(vectors.iter().map(|vector| vector[axis])));
        x.iter().zip(y).map(|(x, y)| [x.x, y.y, (x.y + y.x) / 2.0]).collect()
    }

    fn gradients(&self, values: impl Iterator<Item = f64>) -> Vec<Point> {
        let mut values: Vec<f64> = values.collect();
        // Without its level, a small element's rounding is as small as its slope.
        let (level, mut gradients) = (values[0], vec![0.0; 2 * values.len()]);
        values.iter_mut().for_each(|value| *value -= level);
        dense::multiply(&self.table, &values, &mut gradients);
        let gradients = gradients.as_chunks::<2>().0.iter().zip(&self.inverse_maps);
        gradients.map(|(&gradient, inverse)| inverse.tr_mul(&Point::from(gradient))).collect()
    }
}
