//! Thin elements along the edges that have a boundary layer.
//!
//! Under a tension T the plate bends only near a held edge, where its curvature falls as exp(-√T x). With shear, its
//! twisting moment falls to zero within about a thickness of a free edge. An element that is far wider than that misses
//! the layer altogether, and so does the error's indicator.

use crate::geometry::{Point, Side, Support};
use crate::mesh::Mesh;
use crate::model::Model;

/// How far from the edge each row of elements ends, in lengths of decay for each degree. Each degree then gains a digit.
const TAUT_ROWS: [f64; 2] = [1.5, 0.5];
const SHEAR_ROW: f64 = 1.0;
/// Of the element. One that a row would mostly fill is thin enough as it is.
const WIDEST_SHARE: f64 = 0.45;
/// Free edges are many, so they get a row only where refinement would not find the layer.
const WIDEST_SHEAR_SHARE: f64 = 0.15;
/// A thinner row would be lost in rounding, and this one still holds a layer that is many times thinner.
const THINNEST_SHEAR_SHARE: f64 = 0.01;

struct Layer {
    is_wall: fn(&Side) -> bool,
    /// Of its rows, the deepest first.
    depths: Vec<f64>,
    /// The least and the most of an element that a row may take.
    shares: [f64; 2],
}

/// The mesh with its rows, and the parent of each triangle.
pub fn add_wall_layers(model: &Model, mut mesh: Mesh, degree: usize) -> (Mesh, Vec<usize>) {
    let taut = (model.working_tension() > 0.0).then(|| Layer {
        is_wall: |side| side.support != Support::Free,
        depths: TAUT_ROWS.map(|row| row * degree as f64 / model.working_tension().sqrt()).to_vec(),
        shares: [0.0, WIDEST_SHARE],
    });
    let sheared = model.elasticity().shear_layer().map(|decay| Layer {
        is_wall: |side| side.support == Support::Free,
        depths: vec![SHEAR_ROW * degree as f64 * decay],
        shares: [THINNEST_SHEAR_SHARE, WIDEST_SHEAR_SHARE],
    });
    let mut ancestors: Vec<usize> = (0..mesh.triangles.len()).collect();
    for layer in taut.into_iter().chain(sheared) {
        layer.add_to(model, &mut mesh, &mut ancestors);
    }
    (mesh, ancestors)
}

impl Layer {
    fn add_to(&self, model: &Model, mesh: &mut Mesh, ancestors: &mut Vec<usize>) {
        let is_wall = |side: usize| (self.is_wall)(&model.plate.sides()[side]);
        let mut is_on_wall = vec![false; mesh.vertices.len()];
        for segment in mesh.boundary.iter().filter(|segment| is_wall(segment.side)) {
            segment.ends.iter().for_each(|&vertex| is_on_wall[vertex as usize] = true);
        }
        let is_on_wall = |vertex: u32| is_on_wall.get(vertex as usize) == Some(&true);
        let ([least, most], shallowest) = (self.shares, self.depths[self.depths.len() - 1]);
        // The first pass halves the edges that run from wall to wall, which have no far end to measure from.
        for depth in [None].into_iter().chain(self.depths.iter().map(Some)) {
            let (cut, parents) = mesh.cut_edges(|[from, to], side| {
                if !is_on_wall(from) || side.is_some_and(is_wall) {
                    return None;
                }
                let [near, far] = [from, to].map(|vertex| mesh.vertices[vertex as usize]);
                match depth {
                    None => {
                        (is_on_wall(to) && from < to && (far - near).norm() * most > 2.0 * shallowest).then_some(0.5)
                    }
                    Some(_) if is_on_wall(to) => None,
                    Some(depth) => {
                        // Beside a curve the mesh is still straight, so both ends are measured.
                        let [near, far] = [near, far].map(|point| self.height_over_wall(model, point));
                        Some(depth / (far - near)).filter(|share| (0.0..most).contains(share)).map(|own| own.max(least))
                    }
                }
            });
            (*mesh, *ancestors) = (cut, parents.into_iter().map(|parent| ancestors[parent]).collect());
        }
    }

    fn height_over_wall(&self, model: &Model, point: Point) -> f64 {
        let nearest = model.plate.nearest_edge_where(point, self.is_wall);
        nearest
            .map_or(0.0, |(place, distance)| if model.plate.is_inward_of(place, point) { distance } else { -distance })
    }
}
