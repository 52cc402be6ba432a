//! The stress in the plane of the plate, for a unit residual stress, and the stiffness S = ∫ N ∇u · ∇v that it adds.
//!
//! Where every edge is held, N = I. A free edge lets the plate shrink by a displacement d, zero on held edges, so that
//! N = I + (1 - ν) sym ∇d + ν (div d) I is in balance: ∫ N : ∇v = 0 for every such v.

use nalgebra::{DMatrix, Matrix2};

use crate::numerics::fem::Space;
use crate::numerics::geometry::Point;
use crate::numerics::linear::{Analysis, Factor};

/// The basis's x and y derivatives at the quadrature points, times the roots of the weights; and those roots.
fn slopes(space: &Space, element: usize) -> ([DMatrix<f64>; 2], Vec<f64>) {
    let [along_1, along_2] = &space.reference.slopes;
    let (mut slopes, mut roots) = ([along_1.clone(), along_2.clone()], Vec::new());
    for (point, weight) in space.reference.weights.iter().enumerate() {
        let jacobian = space.jacobian_at(element, point);
        roots.push((weight * jacobian.determinant()).abs().sqrt());
        let inverse = jacobian.try_inverse().unwrap_or_default() * roots[point];
        for at in (0..along_1.ncols()).map(|node| (point, node)) {
            [slopes[0][at], slopes[1][at]] = inverse.tr_mul(&Point::new(along_1[at], along_2[at])).into();
        }
    }
    (slopes, roots)
}

/// S for each element.
pub fn prestress(space: &Space, poisson_ratio: f64, has_free_edge: bool) -> Vec<DMatrix<f64>> {
    let shrinkage = if has_free_edge { relax(space, poisson_ratio) } else { vec![Point::zeros(); space.node_count()] };
    let matrix = |element: usize| {
        let ([dx, dy], roots) = slopes(space, element);
        let (mut flux_x, mut flux_y) = (dx.clone(), dy.clone());
        for (point, root) in roots.iter().enumerate() {
            let slope = |local: usize| Point::new(dx[(point, local)], dy[(point, local)]);
            let terms = space.nodes_of(element).iter().enumerate();
            let gradient: Matrix2<f64> =
                terms.map(|(j, &node)| shrinkage[node as usize] * slope(j).transpose() / *root).sum();
            let stress = Matrix2::identity() * (1.0 + poisson_ratio * gradient.trace())
                + gradient.symmetric_part() * (1.0 - poisson_ratio);
            for local in 0..dx.ncols() {
                [flux_x[(point, local)], flux_y[(point, local)]] = (stress * slope(local)).into();
            }
        }
        dx.transpose() * flux_x + dy.transpose() * flux_y
    };
    (0..space.element_count()).map(matrix).collect()
}

/// d at each node.
fn relax(space: &Space, poisson_ratio: f64) -> Vec<Point> {
    let count = space.reference.node_count();
    let unknowns: Vec<u32> = space.nodes.iter().flat_map(|&node| [2 * node, 2 * node + 1]).collect();
    let analysis = Analysis::new(2 * space.free_count, &unknowns, 2 * count);
    let (mut factor, mut forces) = (Factor::<1>::default(), vec![Point::zeros(); space.node_count()]);
    let shear = (1.0 - poisson_ratio) / 2.0;
    factor.compute(&analysis, |element, matrix| {
        let ([dx, dy], roots) = slopes(space, element);
        let [xx, xy, yy] = [dx.transpose() * &dx, dx.transpose() * &dy, dy.transpose() * &dy];
        for (i, &node) in space.nodes_of(element).iter().enumerate() {
            forces[node as usize] -=
                roots.iter().enumerate().map(|(q, root)| Point::new(dx[(q, i)], dy[(q, i)]) * *root).sum::<Point>();
            for j in 0..count {
                let (first, second) = (4 * i * count + 2 * j, (4 * i + 2) * count + 2 * j);
                matrix[first] = xx[(i, j)] + shear * yy[(i, j)];
                matrix[first + 1] = poisson_ratio * xy[(i, j)] + shear * xy[(j, i)];
                matrix[second] = poisson_ratio * xy[(j, i)] + shear * xy[(i, j)];
                matrix[second + 1] = yy[(i, j)] + shear * xx[(i, j)];
            }
        }
    });
    let mut shrinkage = vec![Point::zeros(); space.node_count()];
    factor.solve(&analysis, |i| [forces[i / 2][i % 2]], |i, [value]| shrinkage[i / 2][i % 2] = value);
    shrinkage
}
