//! The paths and wires of mask layouts: a centre line with a width, and ends that may be drawn on.

use std::f64::consts::TAU;

use super::band::{Ends, Stretch, widened};
use super::shape::{Shape, polyline, upright_arc};
use numerics::geometry::Point;

pub const NO_LENGTH: &str = "A path of no length was skipped";

pub fn disk(centre: Point, radius: f64) -> Shape {
    Shape::Solid(vec![vec![upright_arc(centre, Point::repeat(radius), 0.0, TAU)]])
}

/// Pieces whose union is the path. `extensions` draw its start and its end on.
pub fn widen(mut points: Vec<Point>, half_width: f64, ends: Ends, extensions: [f64; 2]) -> Vec<Shape> {
    points.dedup();
    match points[..] {
        [only] if ends == Ends::Round => return vec![disk(only, half_width)],
        [only] => points = vec![only - Point::x() * extensions[0], only + Point::x() * extensions[1]],
        _ => {
            for extension in extensions {
                points.reverse();
                extend(&mut points, extension);
            }
        }
    }
    let stretch = |curve| Stretch { curve, half_widths: [half_width; 2] };
    widened(&polyline(&points).into_iter().map(stretch).collect::<Vec<_>>(), ends)
}

/// Moves the last point on by `distance`, or back along the path if that is negative.
fn extend(points: &mut Vec<Point>, mut distance: f64) {
    while let [.., before, last] = points.as_mut_slice() {
        let length = (*last - *before).norm();
        if length + distance > 0.0 {
            *last += (*last - *before) / length * distance;
            return;
        }
        distance += length;
        points.pop();
    }
}
