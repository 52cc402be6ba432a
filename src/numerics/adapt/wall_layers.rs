//! Thin elements along the held edges of a taut plate.
//!
//! Under a tension T the plate bends only near a held edge, where its curvature falls as exp(-√T x).

use crate::geometry::{Point, Side, Support};
use crate::mesh::Mesh;
use crate::model::Model;

/// How far from the edge each row of elements ends, in units of degree / √T. Each degree then gains a digit.
const ROWS: [f64; 2] = [1.5, 0.5];
/// An element that a row would mostly fill is thin enough as it is.
const WIDEST_SHARE: f64 = 0.45;

/// The mesh with its rows, and the parent of each triangle.
pub fn add_wall_layers(model: &Model, mut mesh: Mesh, degree: usize) -> (Mesh, Vec<usize>) {
    let mut ancestors: Vec<usize> = (0..mesh.triangles.len()).collect();
    if model.working_tension() <= 0.0 {
        return (mesh, ancestors);
    }
    let is_held = |side: &Side| side.support != Support::Free;
    let mut is_on_wall = vec![false; mesh.vertices.len()];
    for segment in mesh.boundary.iter().filter(|segment| is_held(&model.plate.sides()[segment.side])) {
        segment.ends.iter().for_each(|&vertex| is_on_wall[vertex as usize] = true);
    }
    let is_on_wall = |vertex: u32| is_on_wall.get(vertex as usize) == Some(&true);
    let leaves_wall = |from: u32, side: Option<usize>| {
        is_on_wall(from) && !side.is_some_and(|side| is_held(&model.plate.sides()[side]))
    };
    let depths = ROWS.map(|row| row * degree as f64 / model.working_tension().sqrt());
    // The first pass halves the edges that run from wall to wall, which have no far end to measure from.
    for depth in [None].into_iter().chain(depths.map(Some)) {
        let (cut, parents) = mesh.cut_edges(|[from, to], side| {
            if !leaves_wall(from, side) {
                return None;
            }
            let [near, far] = [from, to].map(|vertex| mesh.vertices[vertex as usize]);
            match depth {
                None => {
                    (is_on_wall(to) && from < to && (far - near).norm() * WIDEST_SHARE > 2.0 * depths[1]).then_some(0.5)
                }
                Some(_) if is_on_wall(to) => None,
                Some(depth) => {
                    // Beside a curve the mesh is still straight, so both ends are measured.
                    let [near, far] = [near, far].map(|point| height_over_wall(model, point));
                    Some(depth / (far - near)).filter(|share| (0.0..WIDEST_SHARE).contains(share))
                }
            }
        });
        (mesh, ancestors) = (cut, parents.into_iter().map(|parent| ancestors[parent]).collect());
    }
    (mesh, ancestors)
}

fn height_over_wall(model: &Model, point: Point) -> f64 {
    let nearest = model.plate.nearest_edge_where(point, |side| side.support != Support::Free);
    nearest.map_or(0.0, |(place, distance)| if model.plate.is_inward_of(place, point) { distance } else { -distance })
}
