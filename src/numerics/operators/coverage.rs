//! How much of the load acts at each quadrature point of an element.
//!
//! The mesh does not follow the electrode's edge. On an element that the edge cuts, the step in the load is replaced
//! by the polynomial with the same integrals against every basis function, which keeps a high order.

use nalgebra::DVector;

use crate::numerics::fem::{Place, Space};
use crate::numerics::geometry::{Frame, Point, Region, clipped, edges_of};
use crate::numerics::mesh::{barycentric, signed_area};

/// A curved element is taken as this many rows of flat triangles.
const ROWS_IF_CURVED: usize = 6;
/// The share of an element that rounding can account for.
const NEGLIGIBLE: f64 = 1e-9;

/// A triangle in an element's barycentric coordinates.
type Patch = [[f64; 3]; 3];

pub fn coverage(space: &Space, electrode: &Region, element: usize) -> DVector<f64> {
    let reference = space.reference;
    let Frame { origin, scale } = Frame::around(space.nodes_of(element).iter().map(|&n| space.positions[n as usize]));
    // Between its nodes a curved element reaches a little further.
    let reach = 1.2 * scale;
    let window = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| origin + Point::new(x, y) * reach);
    let near: Vec<Vec<Point>> = electrode.rings.iter().map(|ring| clipped(ring, &window)).collect();
    let is_cut = electrode.distance_to_edge(origin) < 2f64.sqrt() * reach;
    let patches =
        covered_patches(space, &near, element, if is_cut && space.is_curved[element] { ROWS_IF_CURVED } else { 1 });
    let share_of = |patch: &Patch| 2.0 * signed_area(patch.map(|at| Point::new(at[1], at[2])));
    let share: f64 = patches.iter().map(share_of).sum();
    if (share - share.round()).abs() < NEGLIGIBLE {
        return DVector::repeat(reference.points.len(), share.round());
    }
    let mut integrals = DVector::zeros(reference.node_count());
    for patch in &patches {
        for (point, weight) in reference.points.iter().zip(&reference.weights) {
            let values = reference.basis.values(within(patch, *point));
            integrals.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * share_of(patch) * value);
        }
    }
    &reference.values * reference.products[0].clone().cholesky().expect("a mass matrix is definite").solve(&integrals)
}

fn within(patch: &Patch, at: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|k| (0..3).map(|corner| at[corner] * patch[corner][k]).sum())
}

/// Triangles whose signed areas add up to the part of the element that the polygons `near` it cover.
fn covered_patches(space: &Space, near: &[Vec<Point>], element: usize, rows: usize) -> Vec<Patch> {
    let mut patches = Vec::new();
    for flat in subdivision(rows) {
        let corners = flat.map(|at| space.position(Place { element, at }));
        for polygon in near.iter().map(|ring| clipped(ring, &corners)) {
            let fan = edges_of(&polygon).skip(1).map(|[from, to]| [polygon[0], from, to]);
            patches.extend(fan.map(|triangle| triangle.map(|point| within(&flat, barycentric(corners, point)))));
        }
    }
    patches
}

fn subdivision(rows: usize) -> Vec<Patch> {
    let at = |(i, j): (usize, usize)| [rows - i - j, i, j].map(|index| index as f64 / rows as f64);
    let mut patches = Vec::new();
    for (i, j) in (0..rows).flat_map(|i| (0..rows - i).map(move |j| (i, j))) {
        patches.push([(i, j), (i + 1, j), (i, j + 1)].map(at));
        patches.extend((i + j + 1 < rows).then(|| [(i + 1, j), (i + 1, j + 1), (i, j + 1)].map(at)));
    }
    patches
}
