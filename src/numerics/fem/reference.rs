//! Tables on the reference triangle, computed once for each degree.

use std::sync::OnceLock;

use nalgebra::DMatrix;

use super::basis::{Basis, MAX_DEGREE};
use crate::numerics::geometry::quadrature::gauss_legendre;

pub struct Reference {
    pub basis: Basis,
    /// A rule exact to twice the degree; the weights sum to ½.
    pub points: Vec<[f64; 3]>,
    pub weights: Vec<f64>,
    /// A row for each quadrature point and a column for each node.
    pub values: DMatrix<f64>,
    pub values_transposed: DMatrix<f64>,
    pub slopes: [DMatrix<f64>; 2],
    /// ∫ φ φ, ∫ ∂₁φ ∂₁φ, ∫ (∂₁φ ∂₂φ + ∂₂φ ∂₁φ) and ∫ ∂₂φ ∂₂φ.
    pub products: [DMatrix<f64>; 4],
    /// Each column takes nodal values to the coefficient of one polynomial of the full degree that is
    /// orthogonal to all lower ones and has a mean square of 1.
    pub top_modes: DMatrix<f64>,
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
            slopes,
            products,
            top_modes,
            links,
            basis,
        }
    }
}
