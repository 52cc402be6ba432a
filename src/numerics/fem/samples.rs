//! Spaces and measures that tests share.

use super::{Quadrature, Space};
use crate::geometry::{Plate, Point};
use crate::linear::dense::{difference, dot};
use crate::mesh::{Sizing, triangulate};

pub fn uniform_space(plate: &Plate, size: f64, degree: usize) -> Space {
    let sizing = Sizing { size: &|_| size, max_turn: 1.0, max_triangles: 100_000 };
    Space::new(plate, triangulate(plate, &sizing).unwrap(), degree)
}

pub fn interpolate(space: &Space, function: impl Fn(Point) -> f64) -> Vec<f64> {
    space.positions.iter().map(|&position| function(position)).collect()
}

/// M u.
pub fn moments(space: &Space, u: &[f64]) -> Vec<f64> {
    let mut moments = vec![0.0; space.node_count()];
    Quadrature::everywhere(space).add_moments(1.0, u, &mut moments);
    moments
}

pub fn distance_in_mean(space: &Space, u: &[f64], exact: &[f64]) -> f64 {
    let error = difference(u, exact);
    dot(&moments(space, &error), &error).sqrt()
}
