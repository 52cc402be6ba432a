//! Tables on the reference triangle, computed once for each degree.

use std::sync::OnceLock;

use nalgebra::{DMatrix, Matrix2};

use super::basis::{Basis, MAX_DEGREE};
use crate::geometry::quadrature::gauss_legendre;
use crate::linear::dense;

pub struct Reference {
    pub basis: Basis,
    /// A rule exact to twice the degree; the weights sum to ½.
    pub points: Vec<[f64; 3]>,
    pub weights: Vec<f64>,
    /// A row for each quadrature point and a column for each node.
    pub values: DMatrix<f64>,
    pub values_transposed: DMatrix<f64>,
    /// Two rows for each quadrature point, one for each reference coordinate.
    pub(super) gradients: DMatrix<f64>,
    pub(super) gradients_transposed: DMatrix<f64>,
    /// A row for each polynomial of one degree less, in rising degree, orthonormal; a column for each quadrature point.
    pub lower_modes: DMatrix<f64>,
    /// ∫ φ φ, ∫ ∂₁φ ∂₁φ, ∫ (∂₁φ ∂₂φ + ∂₂φ ∂₁φ) and ∫ ∂₂φ ∂₂φ.
    pub products: [DMatrix<f64>; 4],
    /// Each column takes nodal values to the coefficient of one polynomial of the full degree that is
    /// orthogonal to all lower ones and has a mean square of 1.
    pub top_modes: DMatrix<f64>,
    /// The same from a derivative's values at the quadrature points, for its own top degree and a unit square integral.
    pub(super) top_derivative_modes: DMatrix<f64>,
    /// ∫ ∂ₐφᵢ ∂ᵦφⱼ, with a column for each entry of a 2 × 2 matrix.
    gradient_pairs: Vec<f64>,
    /// The pairs of nodes that are next to each other.
    pub links: Vec<[usize; 2]>,
}

impl Reference {
    pub fn of_degree(degree: usize) -> &'static Self {
        static TABLES: [OnceLock<Reference>; MAX_DEGREE] = [const { OnceLock::new() }; MAX_DEGREE];
        TABLES[degree - 1].get_or_init(|| Self::new(degree))
    }

    pub fn node_count(&self) -> usize {
        self.basis.lattice.len()
    }

    /// The gradient at each quadrature point, in the reference coordinates.
    pub fn gradients_of(&self, nodal: &[f64], gradients: &mut [f64]) {
        dense::multiply(self.gradients.as_slice(), nodal, gradients);
    }

    /// Adds Σ ∇φᵢ · A ∇φⱼ over the quadrature points, each with its own tensor A.
    pub fn add_gradient_product(&self, tensors: &[Matrix2<f64>], matrix: &mut [f64]) {
        let mut fluxes = self.gradients.as_slice().to_vec();
        for column in fluxes.as_chunks_mut::<2>().0.chunks_exact_mut(tensors.len()) {
            for (flux, a) in column.iter_mut().zip(tensors) {
                *flux = [a.m11 * flux[0] + a.m12 * flux[1], a.m21 * flux[0] + a.m22 * flux[1]];
            }
        }
        dense::add_product(self.gradients_transposed.as_slice(), &fluxes, self.node_count(), matrix);
    }

    /// Writes ∫ ∇φᵢ · A ∇φⱼ for one tensor A.
    pub fn uniform_gradient_product(&self, tensor: Matrix2<f64>, matrix: &mut [f64]) {
        dense::multiply(&self.gradient_pairs, tensor.as_slice(), matrix);
    }

    /// Adds Σ weight φᵢ φⱼ over the quadrature points.
    pub fn add_value_product(&self, weights: &[f64], matrix: &mut [f64]) {
        let mut weighted = self.values.as_slice().to_vec();
        for column in weighted.chunks_exact_mut(weights.len()) {
            column.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
        }
        dense::add_product(self.values_transposed.as_slice(), &weighted, self.node_count(), matrix);
    }

    fn new(degree: usize) -> Self {
        let basis = Basis::new(degree);
        let line = gauss_legendre(degree + 1);
        let collapse =
            |(x, wx): (f64, f64), (y, wy): (f64, f64)| ([(1.0 - x) * (1.0 - y), x, (1.0 - x) * y], wx * wy * (1.0 - x));
        let (points, weights): (Vec<[f64; 3]>, Vec<f64>) =
            line.iter().flat_map(|&x| line.iter().map(move |&y| collapse(x, y))).unzip();
        let count = basis.lattice.len();
        let jets: Vec<_> = points.iter().flat_map(|&point| basis.jets(point)).collect();
        let values = DMatrix::from_row_iterator(points.len(), count, jets.iter().map(|jet| jet.value));
        let slopes =
            [0, 1].map(|k| DMatrix::from_row_iterator(points.len(), count, jets.iter().map(|j| j.gradient[k])));

        let rooted = |table: &DMatrix<f64>| table.map_with_location(|q, _, entry| entry * weights[q].sqrt());
        let product = |left: &DMatrix<f64>, right: &DMatrix<f64>| rooted(left).tr_mul(&rooted(right));
        let mixed = product(&slopes[0], &slopes[1]);
        let products = [
            product(&values, &values),
            product(&slopes[0], &slopes[0]),
            &mixed + mixed.transpose(),
            product(&slopes[1], &slopes[1]),
        ];

        let powers: Vec<[i32; 2]> = (0..=degree as i32).flat_map(|sum| (0..=sum).map(move |i| [i, sum - i])).collect();
        let monomials = DMatrix::from_fn(points.len(), count, |q, m| {
            (points[q][1] - 1.0 / 3.0).powi(powers[m][0]) * (points[q][2] - 1.0 / 3.0).powi(powers[m][1])
        });
        let orthonormal = rooted(&monomials).qr().q();
        let top_modes = rooted(&values).tr_mul(&orthonormal.columns(count - degree - 1, degree + 1)) * 2f64.sqrt();

        let gradients = DMatrix::from_fn(2 * points.len(), count, |row, node| slopes[row % 2][(row / 2, node)]);
        let lower_modes =
            DMatrix::from_fn(count - degree - 1, points.len(), |mode, q| orthonormal[(q, mode)] / weights[q].sqrt());

        let top_derivative_modes = DMatrix::from_fn(points.len(), degree, |q, mode| {
            weights[q] * lower_modes[(lower_modes.nrows() - degree + mode, q)]
        });
        let gradient_pairs =
            [products[1].as_slice(), mixed.transpose().as_slice(), mixed.as_slice(), products[3].as_slice()].concat();
        let steps_apart = |[a, b]: [usize; 2]| -> usize {
            basis.lattice[a].iter().zip(basis.lattice[b]).map(|(i, j)| i.abs_diff(j)).sum::<usize>() / 2
        };
        let links =
            (0..count).flat_map(|a| (0..a).map(move |b| [a, b])).filter(|&pair| steps_apart(pair) == 1).collect();
        Self {
            points,
            weights,
            values_transposed: values.transpose(),
            values,
            gradients_transposed: gradients.transpose(),
            gradients,
            lower_modes,
            products,
            top_modes,
            top_derivative_modes,
            gradient_pairs,
            links,
            basis,
        }
    }
}
