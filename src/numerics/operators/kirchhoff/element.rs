//! The bending stiffness of one element.
//!
//! Its unknowns are u at the nodes, then the outward slope θ along each edge, in Legendre polynomials. Its curvature
//! H is the polynomial of one degree less with, for every such N,
//!
//! ```text
//! ∫ H : N = ∫ ∇²u : N - ∮ (∂ₙu - θ) Nₙₙ,
//! ```
//!
//! and its energy is ∫ ν (tr H)² + (1 - ν) H : H.

use std::sync::OnceLock;

use nalgebra::{DMatrix, Matrix2};

use crate::numerics::fem::Space;
use crate::numerics::fem::basis::{Basis, Jet, MAX_DEGREE};
use crate::numerics::fem::reference::Reference;
use crate::numerics::geometry::Point;
use crate::numerics::geometry::quadrature::{gauss_legendre, legendre};

/// Each edge of the reference triangle, from its corner to the next.
const EDGES: [[f64; 2]; 3] = [[1.0, 0.0], [-1.0, 1.0], [0.0, -1.0]];

/// The quadrature points: those inside, then those along each edge.
struct Samples {
    weights: Vec<f64>,
    /// For a point of an edge: which, and the Legendre polynomials there.
    on_edge: Vec<Option<(usize, Vec<f64>)>>,
    jets: Vec<Vec<Jet>>,
    /// A row for each polynomial of one degree less, orthonormal on the reference triangle.
    moments: DMatrix<f64>,
}

impl Samples {
    fn of(reference: &Reference) -> &'static Self {
        static TABLES: [OnceLock<Samples>; MAX_DEGREE] = [const { OnceLock::new() }; MAX_DEGREE];
        TABLES[reference.basis.degree - 1].get_or_init(|| Self::new(reference))
    }

    fn new(reference: &Reference) -> Self {
        let degree = reference.basis.degree;
        let (mut points, mut weights) = (reference.points.clone(), reference.weights.clone());
        let mut on_edge = vec![None; points.len()];
        for (edge, (s, weight)) in
            (0..3).flat_map(|edge| gauss_legendre(degree + 1).into_iter().map(move |q| (edge, q)))
        {
            let mut at = [0.0; 3];
            (at[edge], at[(edge + 1) % 3]) = (1.0 - s, s);
            points.push(at);
            weights.push(weight);
            on_edge.push(Some((edge, legendre(2.0 * s - 1.0).take(degree).collect())));
        }
        let lower = Basis::new(degree - 1);
        let moments =
            DMatrix::from_iterator(lower.lattice.len(), points.len(), points.iter().flat_map(|&at| lower.values(at)));
        let jets = points.iter().map(|&at| reference.basis.jets(at).collect()).collect();
        Self { weights, on_edge, jets, moments: orthonormal(&moments, &reference.weights) }
    }
}

/// The rows made orthonormal under `weights`, which belong to the first columns.
fn orthonormal(rows: &DMatrix<f64>, weights: &[f64]) -> DMatrix<f64> {
    let rooted =
        DMatrix::from_fn(rows.nrows(), weights.len(), |i, point| rows[(i, point)] * weights[point].abs().sqrt());
    let root = (&rooted * rooted.transpose()).cholesky().expect("a mass matrix is definite").unpack();
    root.solve_lower_triangular(rows).expect("its root is regular")
}

pub fn stiffness(space: &Space, element: usize, poisson_ratio: f64) -> DMatrix<f64> {
    let (samples, degree, nodes) = (Samples::of(space.reference), space.degree(), space.nodes_of(element));
    // In these three components the energy is a plain sum of squares.
    let scales = [(1.0 + poisson_ratio) / 2.0, (1.0 - poisson_ratio) / 2.0, 2.0 * (1.0 - poisson_ratio)].map(f64::sqrt);
    let components = |h: Matrix2<f64>| [scales[0] * (h.m11 + h.m22), scales[1] * (h.m11 - h.m22), scales[2] * h.m12];

    // Column 3 j + c holds what unknown j adds to component c of the right side, at each point.
    let size = nodes.len() + 3 * degree;
    let mut sampled = DMatrix::zeros(samples.weights.len(), 3 * size);
    let mut areas = Vec::new();
    for (point, (jets, weight)) in samples.jets.iter().zip(&samples.weights).enumerate() {
        let mut set = |unknown: usize, factor: f64, values: [f64; 3]| {
            (0..3).for_each(|c| sampled[(point, 3 * unknown + c)] = factor * values[c]);
        };
        let jacobian = space.jacobian(element, jets.iter().map(|jet| jet.gradient));
        let inverse = jacobian.try_inverse().unwrap_or_default();
        if let Some((edge, legendre)) = &samples.on_edge[point] {
            let tangent = jacobian * Point::from(EDGES[*edge]);
            let (length, normal) = (weight * tangent.norm(), Point::new(tangent.y, -tangent.x).normalize());
            let (across, outward) = (components(normal * normal.transpose()), inverse * normal);
            jets.iter().enumerate().for_each(|(j, jet)| set(j, -length * outward.dot(&jet.gradient), across));
            legendre
                .iter()
                .enumerate()
                .for_each(|(j, value)| set(nodes.len() + edge * degree + j, length * value, across));
        } else {
            let bends = map_hessians(space, element, jets);
            areas.push(weight * jacobian.determinant());
            for (j, jet) in jets.iter().enumerate() {
                let slope = inverse.tr_mul(&jet.gradient);
                let hessian = jet.hessian - bends[0] * slope.x - bends[1] * slope.y;
                set(j, areas[point], components(inverse.tr_mul(&hessian) * inverse));
            }
        }
    }
    let curvatures = match space.is_curved[element] {
        true => orthonormal(&samples.moments, &areas) * sampled,
        false => &samples.moments * sampled * (samples.weights[0] / areas[0]).sqrt(),
    };
    let curvatures = DMatrix::from_column_slice(3 * curvatures.nrows(), size, curvatures.as_slice());
    curvatures.transpose() * curvatures
}

/// The second derivatives of x and of y in the reference coordinates.
fn map_hessians(space: &Space, element: usize, jets: &[Jet]) -> [Matrix2<f64>; 2] {
    let nodes = if space.is_curved[element] { space.nodes_of(element) } else { &[] };
    let offset = |node: u32| space.positions[node as usize] - space.positions[nodes[0] as usize];
    [0, 1].map(|axis| nodes.iter().zip(jets).map(|(&node, jet)| jet.hessian * offset(node)[axis]).sum())
}
