//! Plates that tests share.

use super::outline::{circle, polar, polygon, rectangle};
use super::{Curve, Edge, GeometryError, Harmonic, Plate, Point, Support};

/// Each ring's supports are repeated along its sides.
fn edges((curves, supports): (Vec<Curve>, &[Support])) -> Vec<Edge> {
    curves.into_iter().zip(supports.iter().cycle()).map(|(curve, &support)| Edge { curve, support }).collect()
}

pub fn held(rings: Vec<(Vec<Curve>, &[Support])>) -> Plate {
    Plate::supported(rings.into_iter().map(edges).collect(), &[]).unwrap()
}

impl Plate {
    /// With the paper's edges.
    pub fn new(outer: Vec<Curve>, holes: Vec<Vec<Curve>>) -> Result<Self, GeometryError> {
        Self::supported(
            [outer].into_iter().chain(holes).map(|curves| edges((curves, &[Support::Navier]))).collect(),
            &[],
        )
    }
}

pub fn outline_of(vertices: &[[f64; 2]]) -> Vec<Curve> {
    polygon(&vertices.iter().map(|&vertex| vertex.into()).collect::<Vec<_>>())
}

fn rectangle_with(holes: &[[f64; 3]]) -> Plate {
    let holes = holes.iter().map(|&[x, y, radius]| circle(Point::new(x, y), radius)).collect();
    Plate::new(rectangle(Point::zeros(), 2.0, 1.6), holes).unwrap()
}

pub fn paper_rectangle() -> Plate {
    rectangle_with(&[])
}

pub fn one_hole() -> Plate {
    rectangle_with(&[[0.2, 0.3, 0.2]])
}

pub fn four_holes() -> Plate {
    rectangle_with(&[[-0.5, -0.3, 0.15], [-0.5, 0.3, 0.15], [0.5, -0.3, 0.15], [0.5, 0.3, 0.15]])
}

pub fn asymmetric() -> Plate {
    let radius = [(0, 1.0, 0.0), (2, 0.0, 0.15), (3, 0.3, 0.0)].map(|(order, cos, sin)| Harmonic { order, cos, sin });
    Plate::new(polar(Point::zeros(), radius.to_vec()), vec![]).unwrap()
}

pub fn disk() -> Plate {
    Plate::new(circle(Point::zeros(), 1.0), vec![]).unwrap()
}

pub fn l_shape() -> Plate {
    let vertices = [[-1.0, -1.0], [1.0, -1.0], [1.0, 0.0], [0.0, 0.0], [0.0, 1.0], [-1.0, 1.0]];
    Plate::new(outline_of(&vertices), vec![]).unwrap()
}
