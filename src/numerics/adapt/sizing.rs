//! The first mesh: fine in the boundary layer, and coarse where u is flat.

use std::f64::consts::PI;

use crate::geometry::{Point, Side, Support};
use crate::mesh::{Mesh, Sizing, triangulate};
use crate::model::Model;
use crate::run::SolveError;

/// Elements in the boundary layer span this many of its widths, which a degree of four or five resolves.
const LAYER_SIZE: f64 = 2.0;
/// The layer's first trough lies within this many layer widths of the edge.
const LAYER_DEPTH: f64 = 3.5;
/// How fast sizes grow with the distance beyond that.
const BULK_GROWTH: f64 = 0.9;
/// Real edges need smaller elements, since their method's curvatures have one degree less.
const KIRCHHOFF_SIZE: f64 = 0.75;
/// So does the step in the load at an electrode's edge.
const ELECTRODE_SIZE: f64 = 0.5;
/// A cubic follows an eighth of a circle to 1e-4 of its radius.
const MAX_TURN: f64 = PI / 4.0;

/// `width` is the length over which u varies.
pub fn first_mesh(model: &Model, width: f64, max_triangles: usize, copies: usize) -> Result<Mesh, SolveError> {
    let layer_size = LAYER_SIZE * width * if model.plate.has(Support::Navier) { 1.0 } else { KIRCHHOFF_SIZE };
    let has_bulk = LAYER_DEPTH * width < (model.plate.area() * copies as f64 / PI).sqrt();
    // Beside Navier edges, a free one is a mirror and has no layer.
    let has_layer = |side: &Side| side.support != Support::Free || copies == 1;
    let depth = |point: Point| model.plate.nearest_edge_where(point, has_layer).map_or(0.0, |(_, distance)| distance);
    let size = |point: Point| {
        let in_layer = |depth: f64| layer_size + BULK_GROWTH * (depth - LAYER_DEPTH * width).max(0.0);
        let at_electrode = model
            .electrode_regions()
            .map(|electrode| electrode.distance_to_edge(point))
            .map(|depth| in_layer(depth).min(ELECTRODE_SIZE * layer_size + BULK_GROWTH * depth));
        at_electrode.fold(in_layer(if has_bulk { depth(point) } else { 0.0 }), f64::min)
    };
    triangulate(&model.plate, &Sizing { size: &size, max_turn: MAX_TURN, max_triangles })
}
