//! The length over which u varies, on the normalised plate.

use std::f64::consts::PI;

use super::Model;
use crate::geometry::Plate;

/// A tension spreads the edge's hold as heat does, over √(ε² T t), and a run lasts a third or more.
const TAUT_WIDTH: f64 = 0.5;

/// √ε, or the reach of a tension T in the same time, ε √T, until the plate itself is smaller.
pub fn layer_width(model: &Model, epsilon: f64) -> f64 {
    epsilon.sqrt().max(TAUT_WIDTH * epsilon * model.working_tension().max(0.0).sqrt()).min(widest_layer(&model.plate))
}

/// For a large ε. A trough lies about four widths from the edge, so at this width it is in the middle.
pub fn widest_layer(plate: &Plate) -> f64 {
    0.25 * (plate.area() / PI).sqrt()
}
