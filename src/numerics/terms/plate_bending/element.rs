//! The bending stiffness of one element.
//!
//! Its unknowns are u at the nodes, then the outward slope θ along each edge, in Legendre polynomials. Its curvature
//! H is the polynomial of one degree less with, for every such N,
//!
//! ```text
//! ∫ H : N = ∫ ∇²u : N - ∮ (∂ₙu - θ) Nₙₙ,
//! ```
//!
//! and its energy is ∫ H : D H. With shear, the section turns by ∇u + γ in place of ∇u, the energy gains ∫ γ · S γ, and
//! the part of γ along each edge follows θ among the unknowns.
//!
//! On a straight element H = J⁻ᵀ Ĥ J⁻¹, where Ĥ comes from one table, once θ is taken along the image of the reference
//! triangle's normal. So a plain, straight element stores no matrices.

use nalgebra::{Matrix2, Matrix3, Vector3};

use super::strains::{Roots, Spring, strain_matrix};
use super::tables::{EDGES, PAIRS, Tables, outward};
use crate::fem::Space;
use crate::fem::basis::MAX_DEGREE;
use crate::linear::dense;

pub enum Element {
    Straight(Affine),
    General { strains: Vec<f64>, strains_transposed: Vec<f64>, stiffness: Vec<f64> },
}

pub struct Affine {
    /// Takes Ĥ to components in which the energy is a plain sum of squares.
    to_components: Matrix3<f64>,
    /// The reference's slope is height · θ - skew · (the derivative of u along the edge).
    heights: [f64; 3],
    skews: [f64; 3],
}

impl Element {
    pub fn new(space: &Space, element: usize, roots: &Roots, springs: [Option<Spring>; 3]) -> Self {
        if space.is_curved[element] || roots.shear.is_some() || springs.iter().any(Option::is_some) {
            let strains = strain_matrix(space, element, roots, springs);
            let (transposed, size) = (strains.transpose(), strains.ncols());
            let mut stiffness = vec![0.0; size * size];
            dense::multiply_matrices(transposed.as_slice(), strains.as_slice(), size, &mut stiffness);
            return Self::General {
                strains: strains.data.into(),
                strains_transposed: transposed.data.into(),
                stiffness,
            };
        }
        let jacobian = space.flat_jacobian(element);
        let (inverse, determinant) = (jacobian.try_inverse().unwrap_or_default(), jacobian.determinant());
        let units =
            [Matrix2::new(1.0, 0.0, 0.0, 0.0), Matrix2::new(0.0, 0.0, 0.0, 1.0), Matrix2::new(0.0, 1.0, 1.0, 0.0)];
        let columns = units.map(|unit| roots.components(inverse.tr_mul(&unit) * inverse) * determinant.sqrt());
        let heights = EDGES.map(|edge| determinant / (jacobian * edge).norm());
        let skews = [0, 1, 2]
            .map(|k| heights[k] * (inverse * outward(jacobian * EDGES[k])).dot(&EDGES[k]) / EDGES[k].norm_squared());
        Self::Straight(Affine { to_components: Matrix3::from_columns(&columns), heights, skews })
    }

    /// Their squares add up to the energy. `unknowns` is used up.
    pub fn strains(&self, tables: &Tables, unknowns: &mut [f64], strains: &mut Vec<f64>) {
        // The mean deflection bends nothing. Without it, rounding is as small as the bending.
        let level = unknowns[0];
        unknowns[..tables.node_count].iter_mut().for_each(|u| *u -= level);
        match self {
            Self::General { strains: matrix, .. } => {
                strains.resize(matrix.len() / unknowns.len(), 0.0);
                dense::multiply(matrix, unknowns, strains);
            }
            Self::Straight(affine) => {
                strains.resize(tables.curvature.nrows(), 0.0);
                affine.to_reference(tables, unknowns);
                dense::multiply(tables.curvature.as_slice(), unknowns, strains);
                transform(&affine.to_components, strains);
            }
        }
    }

    /// The transpose of `strains`. They are used up.
    pub fn forces(&self, tables: &Tables, strains: &mut [f64], forces: &mut [f64]) {
        match self {
            Self::General { strains_transposed, .. } => dense::multiply(strains_transposed, strains, forces),
            Self::Straight(affine) => {
                transform(&affine.to_components.transpose(), strains);
                dense::multiply(tables.curvature_transposed.as_slice(), strains, forces);
                affine.columns_from_reference(tables, forces);
            }
        }
        forces[0] = -forces[1..tables.node_count].iter().sum::<f64>();
    }

    pub fn stiffness(&self, tables: &Tables, matrix: &mut [f64]) {
        match self {
            Self::General { stiffness, .. } => matrix.copy_from_slice(stiffness),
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

fn transform(matrix: &Matrix3<f64>, triples: &mut [f64]) {
    triples.as_chunks_mut::<3>().0.iter_mut().for_each(|triple| *triple = (matrix * Vector3::from(*triple)).into());
}
