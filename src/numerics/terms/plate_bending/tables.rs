//! The curvature of the reference triangle's basis, computed once for each degree.

use std::sync::OnceLock;

use nalgebra::{DMatrix, Matrix2};

use crate::fem::basis::{Basis, Jet, MAX_DEGREE};
use crate::fem::reference::Reference;
use crate::geometry::Point;
use crate::geometry::quadrature::{gauss_legendre, legendre};

/// Each edge of the reference triangle, from its corner to the next.
pub const EDGES: [Point; 3] = [Point::new(1.0, 0.0), Point::new(-1.0, 1.0), Point::new(0.0, -1.0)];
/// The entries of a symmetric 3 × 3 matrix.
pub const PAIRS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)];

/// A quadrature point, inside the triangle or on an edge.
pub struct Sample {
    pub at: [f64; 3],
    pub weight: f64,
    pub jets: Vec<Jet>,
    /// Which edge, and the Legendre polynomials there.
    pub on_edge: Option<(usize, Vec<f64>)>,
}

pub struct Tables {
    pub degree: usize,
    pub node_count: usize,
    /// Of an element's unknowns.
    pub size: usize,
    /// Those inside come first.
    pub samples: Vec<Sample>,
    /// A row for each orthonormal polynomial of one degree less, in rising degree; a column for each sample.
    pub modes: DMatrix<f64>,
    /// Takes the unknowns to H₁₁, H₂₂ and H₁₂ of each mode in turn.
    pub curvature: DMatrix<f64>,
    pub curvature_transposed: DMatrix<f64>,
    /// A column for each of `PAIRS`: the stiffness matrix that it weighs.
    pub products: Vec<f64>,
    /// For each edge: a node on it, and the Legendre coefficients of that basis function's derivative along it.
    pub edge_derivatives: [Vec<(usize, Vec<f64>)>; 3],
}

impl Tables {
    pub fn of(reference: &Reference) -> &'static Self {
        static TABLES: [OnceLock<Tables>; MAX_DEGREE] = [const { OnceLock::new() }; MAX_DEGREE];
        TABLES[reference.basis.degree - 1].get_or_init(|| Self::new(reference))
    }

    fn new(reference: &Reference) -> Self {
        let (basis, degree, node_count) = (&reference.basis, reference.basis.degree, reference.node_count());
        let mut points: Vec<_> =
            reference.points.iter().zip(&reference.weights).map(|(&at, &w)| (at, w, None)).collect();
        for edge in 0..3 {
            for (s, weight) in gauss_legendre(degree + 1) {
                let mut at = [0.0; 3];
                (at[edge], at[(edge + 1) % 3]) = (1.0 - s, s);
                points.push((at, weight, Some((edge, legendre(2.0 * s - 1.0).take(degree).collect()))));
            }
        }
        let modes = modes_at(reference, points.iter().map(|point| point.0));
        let sample = |(at, weight, on_edge)| Sample { at, weight, jets: basis.jets(at).collect(), on_edge };
        let samples: Vec<Sample> = points.into_iter().map(sample).collect();

        let size = node_count + 3 * degree;
        let sampled = reference_curvatures(&samples, degree, size);
        let by_component = [0, 1, 2].map(|c| &modes * sampled.map(|h| [h.m11, h.m22, h.m12][c]));
        let curvature = DMatrix::from_fn(3 * modes.nrows(), size, |row, j| by_component[row % 3][(row / 3, j)]);
        let mut products = Vec::new();
        for (a, b) in PAIRS {
            let product = by_component[a].tr_mul(&by_component[b]);
            products.extend(&if a == b { product } else { &product + product.transpose() });
        }
        let edge_derivatives = [0, 1, 2].map(|edge| {
            basis.nodes_on(edge).map(|node| (node, derivative_along(&samples, edge, node, degree))).collect()
        });
        let curvature_transposed = curvature.transpose();
        Self { degree, node_count, size, samples, modes, curvature, curvature_transposed, products, edge_derivatives }
    }
}

/// The reference's lower modes at its quadrature points and any after them, through a basis that can be evaluated anywhere.
pub fn modes_at(reference: &Reference, points: impl ExactSizeIterator<Item = [f64; 3]>) -> DMatrix<f64> {
    let lower = Basis::new(reference.basis.degree - 1);
    let values = DMatrix::from_iterator(lower.lattice.len(), points.len(), points.flat_map(|at| lower.values(at)));
    let inside = values.columns(0, reference.points.len());
    let weighted = inside.map_with_location(|_, point, value| value * reference.weights[point]);
    let in_modes = weighted * reference.lower_modes.transpose();
    in_modes.lu().solve(&values).expect("both span the same polynomials")
}

/// What each unknown adds to the right side at each sample. Here θ is the slope across an edge, times the height over it.
fn reference_curvatures(samples: &[Sample], degree: usize, size: usize) -> DMatrix<Matrix2<f64>> {
    DMatrix::from_fn(samples.len(), size, |point, unknown| {
        let Sample { weight, jets, on_edge, .. } = &samples[point];
        let Some((edge, legendre)) = on_edge else {
            return jets.get(unknown).map_or(Matrix2::zeros(), |jet| jet.hessian * *weight);
        };
        let normal = Point::new(EDGES[*edge].y, -EDGES[*edge].x);
        let kink = match jets.get(unknown) {
            Some(jet) => -normal.dot(&jet.gradient) / normal.norm_squared(),
            None if (unknown - jets.len()) / degree == *edge => legendre[(unknown - jets.len()) % degree],
            None => 0.0,
        };
        normal * normal.transpose() * (weight * kink)
    })
}

fn derivative_along(samples: &[Sample], edge: usize, node: usize, degree: usize) -> Vec<f64> {
    let mut coefficients = vec![0.0; degree];
    for Sample { weight, jets, on_edge, .. } in samples {
        if let Some((_, legendre)) = on_edge.as_ref().filter(|on_edge| on_edge.0 == edge) {
            for (order, sum) in coefficients.iter_mut().enumerate() {
                *sum += (2 * order + 1) as f64 * weight * legendre[order] * jets[node].gradient.dot(&EDGES[edge]);
            }
        }
    }
    coefficients
}

pub fn outward(tangent: Point) -> Point {
    Point::new(tangent.y, -tangent.x).normalize()
}
