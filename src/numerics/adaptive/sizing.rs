//! The first mesh: fine in the boundary layer and at singular corners, coarse where u is flat.

use std::f64::consts::PI;

use super::level::Level;
use crate::numerics::fem::Space;
use crate::numerics::geometry::{Plate, Point};
use crate::numerics::mesh::{Sizing, edge_lengths, triangulate};
use crate::numerics::run::SolveError;

/// The layer's first trough lies within this many layer widths of the edge.
const LAYER_DEPTH: f64 = 3.5;
/// How fast sizes grow with the distance beyond that.
const BULK_GROWTH: f64 = 0.9;
/// The error in the time that the worst corner makes when h / degree² is one layer width, as measured.
const CORNER_ERROR: f64 = 0.05;
/// Under a tension T the plate bends only within a few 1 / √T of its edge. This many count as a layer width.
const TAUT_LAYER: f64 = 2.0;
const MAX_TURN: f64 = PI / 4.0;

/// `width` is the length over which u varies.
pub fn first_space(plate: &Plate, width: f64, level: &Level, max_triangles: usize) -> Result<Space, SolveError> {
    let edge_width = TAUT_LAYER / plate.tension().max(0.0).sqrt();
    let has_bulk = LAYER_DEPTH * width < (plate.area() / PI).sqrt();
    let size = |point: Point| {
        let depth = if has_bulk || edge_width < width { plate.nearest_edge(point).1 } else { 0.0 };
        let in_layer = level.size * width + BULK_GROWTH * (depth - LAYER_DEPTH * width).max(0.0);
        in_layer.min(level.size * edge_width + BULK_GROWTH * depth)
    };
    let mesh = triangulate(plate, &Sizing { size: &size, max_turn: MAX_TURN, max_triangles })?;

    let mut corner_sizes = vec![f64::INFINITY; mesh.vertices.len()];
    for segment in mesh.boundary.iter().filter(|segment| segment.span[0] == 0.0) {
        corner_sizes[segment.ends[0] as usize] = width * corner_size(plate.sides()[segment.side].corner_angle, level);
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

/// In layer widths. At a corner u goes as r^λ with λ = π / angle, which is harmless if λ is a whole
/// number. Otherwise the error in the time goes as (h / degree²)^2λ.
fn corner_size(angle: f64, level: &Level) -> f64 {
    let exponent = PI / angle;
    let strength = CORNER_ERROR * (PI * exponent).sin().powi(2);
    ((level.typical_error / strength).powf(0.5 / exponent) * level.degree.pow(2) as f64).max(1e-7)
}
