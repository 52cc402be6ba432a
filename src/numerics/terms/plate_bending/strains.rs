//! The matrix that takes an element's unknowns to strains whose squares add up to its energy. It serves any element:
//! curved, with shear, or with an edge that turns against a spring.
//!
//! Its rows are three curvatures for each mode, then two shear strains for each, then the turns of any springs.

use nalgebra::{DMatrix, Matrix2, Matrix3, Vector3};

use super::shear_basis::shear_jets;
use super::tables::{EDGES, Sample, Tables, outward};
use crate::fem::Space;
use crate::fem::basis::Jet;
use crate::linear::dense;
use crate::model::Elasticity;

/// Square roots of the moduli.
pub struct Roots {
    bending: Matrix3<f64>,
    pub shear: Option<Matrix2<f64>>,
}

/// Along an edge, with the moment that turns it by a unit slope.
#[derive(Clone, Copy)]
pub enum Spring {
    /// Between the edge and the ground.
    Support(f64),
    /// Between the element and its edge, beyond which the plate is thicker.
    Step(f64),
}

impl Roots {
    pub fn of(elasticity: &Elasticity) -> Self {
        Self {
            bending: elasticity.bending.cholesky().expect("a material's moduli are definite").l().transpose(),
            shear: elasticity.shear.map(|shear| shear.cholesky().expect("so are these").l().transpose()),
        }
    }

    /// Of a curvature.
    pub fn components(&self, h: Matrix2<f64>) -> Vector3<f64> {
        self.bending * Vector3::new(h.m11, h.m22, h.m12 + h.m21)
    }

    /// As (xx, yy, xy), from its `components`.
    pub fn curvature(&self, components: Vector3<f64>) -> [f64; 3] {
        let [xx, yy, twist] = self.bending.solve_upper_triangular(&components).unwrap_or_default().into();
        [xx, yy, twist / 2.0]
    }
}

pub fn strain_matrix(space: &Space, element: usize, roots: &Roots, springs: [Option<Spring>; 3]) -> DMatrix<f64> {
    let tables = Tables::of(space.reference);
    let Integrands { curvatures, shears, areas, lengths } = Integrands::of(space, element, roots);
    let (modes, weights) = (tables.modes.nrows(), orthonormal(&tables.modes, &areas));
    let moments = |sampled: &[f64]| {
        let mut moments = vec![0.0; modes * sampled.len() / tables.samples.len()];
        dense::multiply_matrices(weights.as_slice(), sampled, modes, &mut moments);
        moments
    };
    let (curvatures, shears) = (moments(&curvatures), moments(&shears));
    let sprung = (0..3).filter_map(|edge| Some((edge, springs[edge]?)));
    let turns: Vec<(usize, usize, Spring)> =
        sprung.flat_map(|(edge, spring)| (0..tables.degree).map(move |order| (edge, order, spring))).collect();
    let first_turn = if shears.is_empty() { 3 * modes } else { 5 * modes };

    let mut matrix = DMatrix::zeros(first_turn + turns.len(), curvatures.len() / (3 * modes));
    for (unknown, mut column) in matrix.column_iter_mut().enumerate() {
        (0..3 * modes).for_each(|row| column[row] = curvatures[(3 * unknown + row % 3) * modes + row / 3]);
        if let Some(own) = unknown.checked_sub(tables.size) {
            (0..2 * modes).for_each(|row| column[3 * modes + row] = shears[(2 * own + row % 2) * modes + row / 2]);
        }
    }
    for (row, (edge, order, spring)) in (first_turn..).zip(turns) {
        let slope = tables.node_count + edge * tables.degree + order;
        let root = |stiffness: f64| (stiffness * lengths[edge] / (2 * order + 1) as f64).sqrt();
        match spring {
            Spring::Support(stiffness) => matrix[(row, slope)] = root(stiffness),
            // Its turn is a further unknown, which bends the element as the edge's own slope does.
            Spring::Step(stiffness) => {
                let (mut column, last) = (matrix.column(slope).into_owned(), matrix.ncols());
                column[row] = root(stiffness);
                matrix = matrix.insert_column(last, 0.0);
                matrix.set_column(last, &column);
            }
        }
    }
    let kept = tables.size + if shears.is_empty() { 0 } else { 3 * tables.degree };
    if matrix.ncols() > kept { condensed(&matrix, kept) } else { matrix }
}

/// At each sample, times its weight.
struct Integrands {
    /// Column 3 j + c holds what unknown j adds to component c of the curvature's right side.
    curvatures: Vec<f64>,
    /// Likewise for the two components of each function of the shear.
    shears: Vec<f64>,
    /// Of the samples inside, and of the edges.
    areas: Vec<f64>,
    lengths: [f64; 3],
}

impl Integrands {
    fn of(space: &Space, element: usize, roots: &Roots) -> Self {
        let tables = Tables::of(space.reference);
        let (count, of_shear) = (tables.samples.len(), roots.shear.map_or(&[][..], |_| shear_jets(tables)));
        let shear_count = of_shear.first().map_or(0, Vec::len);
        let mut curvatures = vec![0.0; count * 3 * (tables.size + shear_count)];
        let (mut shears, mut areas, mut lengths) = (vec![0.0; count * 2 * shear_count], Vec::new(), [0.0; 3]);
        for (point, Sample { weight, jets, on_edge, .. }) in tables.samples.iter().enumerate() {
            let mut set = |unknown: usize, values: Vector3<f64>| {
                (0..3).for_each(|c| curvatures[(3 * unknown + c) * count + point] = values[c]);
            };
            let shear_jets = of_shear.get(point).map_or(&[][..], Vec::as_slice);
            // The section turns by ∇u + γ, so both bend it alike.
            let turning = jets.iter().enumerate().chain((tables.size..).zip(shear_jets));
            let jacobian = space.jacobian(element, jets.iter().map(|jet| jet.gradient));
            let inverse = jacobian.try_inverse().unwrap_or_default();
            if let Some((edge, legendre)) = on_edge {
                let tangent = jacobian * EDGES[*edge];
                let (normal, length) = (outward(tangent), weight * tangent.norm());
                let (across, direction) = (roots.components(normal * normal.transpose()) * length, inverse * normal);
                turning.for_each(|(j, jet)| set(j, across * -direction.dot(&jet.gradient)));
                let first = tables.node_count + edge * tables.degree;
                legendre.iter().enumerate().for_each(|(j, value)| set(first + j, across * *value));
                lengths[*edge] += length;
                continue;
            }
            let bends = if space.is_curved[element] { map_hessians(space, element, jets) } else { Default::default() };
            let area = weight * jacobian.determinant();
            for (j, jet) in turning {
                let slope = inverse.tr_mul(&jet.gradient);
                let hessian = jet.hessian - bends[0] * slope.x - bends[1] * slope.y;
                set(j, roots.components(inverse.tr_mul(&hessian) * inverse) * area);
            }
            for (j, jet) in shear_jets.iter().enumerate() {
                let strain = roots.shear.unwrap_or_default() * inverse.tr_mul(&jet.gradient) * area;
                (0..2).for_each(|c| shears[(2 * j + c) * count + point] = strain[c]);
            }
            areas.push(area);
        }
        Self { curvatures, shears, areas, lengths }
    }
}

/// The first columns, once the unknowns after them have taken the values of least energy. Those have no mass or load.
fn condensed(matrix: &DMatrix<f64>, kept: usize) -> DMatrix<f64> {
    let inner = matrix.columns_range(kept..).into_owned().qr().q();
    let outer = matrix.columns_range(..kept);
    outer - &inner * (inner.transpose() * outer)
}

/// The rows made orthonormal under `weights`, which belong to the first columns.
pub fn orthonormal(rows: &DMatrix<f64>, weights: &[f64]) -> DMatrix<f64> {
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
