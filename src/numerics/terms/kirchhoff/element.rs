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
//!
//! On a straight element H = J⁻ᵀ Ĥ J⁻¹, where Ĥ comes from one table, once θ is taken along the image of the reference
//! triangle's normal. So only curved elements store matrices.

use nalgebra::{DMatrix, Matrix2, Matrix3, Vector3};

use super::tables::{EDGES, PAIRS, Sample, Tables};
use crate::fem::Space;
use crate::fem::basis::{Jet, MAX_DEGREE};
use crate::geometry::Point;
use crate::linear::dense;

pub enum Element {
    Straight(Affine),
    Curved { curvature: Vec<f64>, curvature_transposed: Vec<f64>, stiffness: Vec<f64> },
}

pub struct Affine {
    /// Takes Ĥ to components in which the energy is a plain sum of squares.
    to_components: Matrix3<f64>,
    /// The reference's slope is height · θ - skew · (the derivative of u along the edge).
    heights: [f64; 3],
    skews: [f64; 3],
}

impl Element {
    pub fn new(space: &Space, element: usize, poisson_ratio: f64) -> Self {
        let scales =
            [(1.0 + poisson_ratio) / 2.0, (1.0 - poisson_ratio) / 2.0, 2.0 * (1.0 - poisson_ratio)].map(f64::sqrt);
        let components =
            |h: Matrix2<f64>| Vector3::new(scales[0] * (h.m11 + h.m22), scales[1] * (h.m11 - h.m22), scales[2] * h.m12);
        if space.is_curved[element] {
            return curved(space, element, components);
        }
        let jacobian = space.flat_jacobian(element);
        let (inverse, determinant) = (jacobian.try_inverse().unwrap_or_default(), jacobian.determinant());
        let units =
            [Matrix2::new(1.0, 0.0, 0.0, 0.0), Matrix2::new(0.0, 0.0, 0.0, 1.0), Matrix2::new(0.0, 1.0, 1.0, 0.0)];
        let columns = units.map(|unit| components(inverse.tr_mul(&unit) * inverse) * determinant.sqrt());
        let heights = EDGES.map(|edge| determinant / (jacobian * edge).norm());
        let skews = [0, 1, 2]
            .map(|k| heights[k] * (inverse * outward(jacobian * EDGES[k])).dot(&EDGES[k]) / EDGES[k].norm_squared());
        Self::Straight(Affine { to_components: Matrix3::from_columns(&columns), heights, skews })
    }

    /// Three components for each mode, whose squares add up to the energy. `unknowns` is used up.
    pub fn curvatures(&self, tables: &Tables, unknowns: &mut [f64], curvatures: &mut [f64]) {
        // The mean deflection bends nothing. Without it, rounding is as small as the bending.
        let level = unknowns[0];
        unknowns[..tables.node_count].iter_mut().for_each(|u| *u -= level);
        match self {
            Self::Curved { curvature, .. } => dense::multiply(curvature, unknowns, curvatures),
            Self::Straight(affine) => {
                affine.to_reference(tables, unknowns);
                dense::multiply(tables.curvature.as_slice(), unknowns, curvatures);
                transform(&affine.to_components, curvatures);
            }
        }
    }

    /// The transpose of `curvatures`. They are used up.
    pub fn forces(&self, tables: &Tables, curvatures: &mut [f64], forces: &mut [f64]) {
        match self {
            Self::Curved { curvature_transposed, .. } => dense::multiply(curvature_transposed, curvatures, forces),
            Self::Straight(affine) => {
                transform(&affine.to_components.transpose(), curvatures);
                dense::multiply(tables.curvature_transposed.as_slice(), curvatures, forces);
                affine.columns_from_reference(tables, forces);
            }
        }
        forces[0] = -forces[1..tables.node_count].iter().sum::<f64>();
    }

    pub fn stiffness(&self, tables: &Tables, matrix: &mut [f64]) {
        match self {
            Self::Curved { stiffness, .. } => matrix.copy_from_slice(stiffness),
            Self::Straight(affine) => {
                let moduli = affine.to_components.tr_mul(&affine.to_components);
                dense::multiply(&tables.products, &PAIRS.map(|pair| moduli[pair]), matrix);
                affine.columns_from_reference(tables, matrix);
                nalgebra::DMatrixViewMut::from_slice(matrix, tables.size, tables.size).transpose_mut();
                affine.columns_from_reference(tables, matrix);
                // The table's rounding is the same in every element, and would add up to a spring under the plate.
                for (node, column) in matrix.chunks_mut(tables.size).take(tables.node_count).enumerate() {
                    column[node] -= column[..tables.node_count].iter().sum::<f64>();
                }
            }
        }
    }
}

impl Affine {
    fn to_reference(&self, tables: &Tables, unknowns: &mut [f64]) {
        let (u, slopes) = unknowns.split_at_mut(tables.node_count);
        for (edge, slope) in slopes.chunks_mut(tables.degree).enumerate() {
            slope.iter_mut().for_each(|slope| *slope *= self.heights[edge]);
            for (node, derivative) in &tables.edge_derivatives[edge] {
                slope.iter_mut().zip(derivative).for_each(|(slope, part)| *slope -= self.skews[edge] * u[*node] * part);
            }
        }
    }

    /// The transpose of `to_reference`, on a matrix with a column for each unknown.
    fn columns_from_reference(&self, tables: &Tables, matrix: &mut [f64]) {
        let rows = matrix.len() / tables.size;
        let (nodal, slopes) = matrix.split_at_mut(rows * tables.node_count);
        let mut part = [0.0; MOST_UNKNOWNS];
        for (edge, slope) in slopes.chunks_mut(rows * tables.degree).enumerate() {
            for (node, derivative) in &tables.edge_derivatives[edge] {
                dense::multiply(slope, derivative, &mut part[..rows]);
                let column = nodal[node * rows..][..rows].iter_mut();
                column.zip(&part).for_each(|(entry, part)| *entry -= self.skews[edge] * part);
            }
            slope.iter_mut().for_each(|entry| *entry *= self.heights[edge]);
        }
    }
}

const MOST_UNKNOWNS: usize = (MAX_DEGREE + 1) * (MAX_DEGREE + 2) / 2 + 3 * MAX_DEGREE;

fn outward(tangent: Point) -> Point {
    Point::new(tangent.y, -tangent.x).normalize()
}

fn transform(matrix: &Matrix3<f64>, triples: &mut [f64]) {
    triples.as_chunks_mut::<3>().0.iter_mut().for_each(|triple| *triple = (matrix * Vector3::from(*triple)).into());
}

fn curved(space: &Space, element: usize, components: impl Fn(Matrix2<f64>) -> Vector3<f64>) -> Element {
    let tables = Tables::of(space.reference);
    let (count, modes) = (tables.samples.len(), tables.modes.nrows());
    // Column 3 j + c holds what unknown j adds to component c of the right side, at each sample.
    let (mut sampled, mut areas) = (vec![0.0; count * 3 * tables.size], Vec::new());
    for (point, Sample { weight, jets, on_edge }) in tables.samples.iter().enumerate() {
        let mut set = |unknown: usize, values: Vector3<f64>| {
            (0..3).for_each(|c| sampled[(3 * unknown + c) * count + point] = values[c]);
        };
        let jacobian = space.jacobian(element, jets.iter().map(|jet| jet.gradient));
        let inverse = jacobian.try_inverse().unwrap_or_default();
        if let Some((edge, legendre)) = on_edge {
            let tangent = jacobian * EDGES[*edge];
            let normal = outward(tangent);
            let (across, direction) =
                (components(normal * normal.transpose()) * *weight * tangent.norm(), inverse * normal);
            jets.iter().enumerate().for_each(|(j, jet)| set(j, across * -direction.dot(&jet.gradient)));
            let first = tables.node_count + edge * tables.degree;
            legendre.iter().enumerate().for_each(|(j, value)| set(first + j, across * *value));
        } else {
            let bends = map_hessians(space, element, jets);
            areas.push(weight * jacobian.determinant());
            for (j, jet) in jets.iter().enumerate() {
                let slope = inverse.tr_mul(&jet.gradient);
                let hessian = jet.hessian - bends[0] * slope.x - bends[1] * slope.y;
                set(j, components(inverse.tr_mul(&hessian) * inverse) * areas[point]);
            }
        }
    }
    let mut moments = vec![0.0; modes * 3 * tables.size];
    dense::multiply_matrices(orthonormal(&tables.modes, &areas).as_slice(), &sampled, modes, &mut moments);
    let curvature = DMatrix::from_fn(3 * modes, tables.size, |row, j| moments[(3 * j + row % 3) * modes + row / 3]);
    let (transposed, mut stiffness) = (curvature.transpose(), vec![0.0; tables.size * tables.size]);
    dense::multiply_matrices(transposed.as_slice(), curvature.as_slice(), tables.size, &mut stiffness);
    Element::Curved { curvature: curvature.data.into(), curvature_transposed: transposed.data.into(), stiffness }
}

/// The rows made orthonormal under `weights`, which belong to the first columns.
fn orthonormal(rows: &DMatrix<f64>, weights: &[f64]) -> DMatrix<f64> {
    let rooted =
        DMatrix::from_fn(rows.nrows(), weights.len(), |i, point| rows[(i, point)] * weights[point].abs().sqrt());
    let root = (&rooted * rooted.transpose()).cholesky().expect("a mass matrix is definite").unpack();
    root.solve_lower_triangular(rows).expect("its root is regular")
}

/// The second derivatives of x and of y in the reference coordinates.
fn map_hessians(space: &Space, element: usize, jets: &[Jet]) -> [Matrix2<f64>; 2] {
    let nodes = space.nodes_of(element);
    let offset = |node: u32| space.positions[node as usize] - space.positions[nodes[0] as usize];
    [0, 1].map(|axis| nodes.iter().zip(jets).map(|(&node, jet)| jet.hessian * offset(node)[axis]).sum())
}
