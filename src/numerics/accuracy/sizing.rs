//! The first mesh: fine in the boundary layer and at singular corners, coarse where u is flat.

use std::f64::consts::PI;

use super::corners;
use super::level::Level;
use crate::numerics::fem::Space;
use crate::numerics::geometry::{Plate, Point, Support};
use crate::numerics::mesh::{Sizing, edge_lengths, triangulate};
use crate::numerics::run::SolveError;

/// The layer's first trough lies within this many layer widths of the edge.
const LAYER_DEPTH: f64 = 3.5;
/// How fast sizes grow with the distance beyond that.
const BULK_GROWTH: f64 = 0.9;
/// Under a tension T the plate bends only within a few 1 / √T of its edge. This many count as a layer width.
const TAUT_LAYER: f64 = 2.0;
/// Real edges need smaller elements, since their method's curvatures have one degree less.
const KIRCHHOFF_SIZE: f64 = 0.75;
/// So does the step in the load at an electrode's edge.
const ELECTRODE_SIZE: f64 = 0.5;
const MAX_TURN: f64 = PI / 4.0;

/// `width` is the length over which u varies.
pub fn first_space(plate: &Plate, width: f64, level: &Level, max_triangles: usize) -> Result<Space, SolveError> {
    let layer_size = level.size * if plate.has(Support::Navier) { 1.0 } else { KIRCHHOFF_SIZE };
    let edge_width = TAUT_LAYER / plate.tension().max(0.0).sqrt();
    let has_bulk = LAYER_DEPTH * width < (plate.area() / PI).sqrt();
    let size = |point: Point| {
        let depth = if has_bulk || edge_width < width { plate.nearest_edge(point).1 } else { 0.0 };
        let in_layer = |depth: f64| layer_size * width + BULK_GROWTH * (depth - LAYER_DEPTH * width).max(0.0);
        let at_electrode = plate.electrode().map_or(f64::INFINITY, |electrode| {
            let depth = electrode.distance_to_edge(point);
            in_layer(depth).min(ELECTRODE_SIZE * layer_size * width + BULK_GROWTH * depth)
        });
        in_layer(depth).min(layer_size * edge_width + BULK_GROWTH * depth).min(at_electrode)
    };
    let mesh = triangulate(plate, &Sizing { size: &size, max_turn: MAX_TURN, max_triangles })?;

    let mut corner_sizes = vec![f64::INFINITY; mesh.vertices.len()];
    for segment in mesh.boundary.iter().filter(|segment| segment.span[0] == 0.0) {
        corner_sizes[segment.ends[0] as usize] = width * corners::size(plate, &plate.sides()[segment.side], level);
    }
    let space = Space::new(plate, mesh, level.degree).graded(|mesh, element| {
        let wanted = mesh.triangles[element].iter().filter_map(|&vertex| corner_sizes.get(vertex as usize));
        let wanted = wanted.fold(f64::INFINITY, |least, &size| least.min(size));
        wanted.is_finite() && edge_lengths(mesh.corners(element)).iter().any(|&length| length > wanted)
    });
    match space.element_count() <= max_triangles {
        true => Ok(space),
        false => Err(SolveError::TooManyTriangles { limit: max_triangles }),
    }
}
