//! The first mesh: fine in the boundary layer and at singular corners, coarse where u is flat.

use std::f64::consts::PI;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::level::Level;
use crate::numerics::fem::Space;
use crate::numerics::geometry::{Plate, Point};
use crate::numerics::mesh::{Sizing, triangulate};
use crate::numerics::run::SolveError;

/// The layer's ripples have faded at this many layer widths from the edge.
const LAYER_DEPTH: f64 = 5.0;
/// How fast sizes grow with the distance beyond that, and with the distance from a corner.
const BULK_GROWTH: f64 = 0.6;
const CORNER_GROWTH: f64 = 1.0;
const MAX_TURN: f64 = PI / 4.0;

/// `width` is the length over which u varies.
pub fn first_space(plate: &Plate, width: f64, level: &Level, max_triangles: usize) -> Result<Space, SolveError> {
    let layer_size = level.size * width;
    let corners = plate.sides().iter().filter_map(|side| {
        let size = layer_size * corner_factor(side.corner_angle, level);
        (size < layer_size).then(|| GeomWithData::new(side.curve.point(0.0).into(), size))
    });
    let corners: RTree<GeomWithData<[f64; 2], f64>> = RTree::bulk_load(corners.collect());
    let has_bulk = LAYER_DEPTH * width < (plate.area() / PI).sqrt();
    let size = |point: Point| {
        let depth = if has_bulk { plate.nearest_edge(point).1 } else { 0.0 };
        let mut size = layer_size + BULK_GROWTH * (depth - LAYER_DEPTH * width).max(0.0);
        for (corner, distance) in corners.nearest_neighbor_iter_with_distance_2(point.into()) {
            if CORNER_GROWTH * distance.sqrt() > size {
                break;
            }
            size = size.min(corner.data + CORNER_GROWTH * distance.sqrt());
        }
        size
    };
    let mesh = triangulate(plate, &Sizing { size: &size, max_turn: MAX_TURN, max_triangles })?;
    Ok(Space::new(plate, mesh, level.degree))
}

/// By how much to shrink elements at a corner. There u goes as r^λ with λ = π / angle, which is harmless
/// if λ is a whole number. Otherwise the error in the time goes as (h / degree²)^2λ.
fn corner_factor(angle: f64, level: &Level) -> f64 {
    let exponent = PI / angle;
    let strength = 0.1 * (PI * exponent).sin().powi(2);
    let factor = (level.typical_error / strength).powf(0.5 / exponent) * level.degree.pow(2) as f64 / level.size;
    factor.clamp(1e-6, 1.0)
}
