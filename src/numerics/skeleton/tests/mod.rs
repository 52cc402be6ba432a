mod axis;
mod prediction;
mod profile;
mod random;

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::theory::{Branch, Skeleton};
use crate::geometry::outline::polygon;
use crate::geometry::{Curve, Plate, Point};

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (Point::from(a) - Point::from(b)).norm()
}

fn length(curve: &[[f64; 2]]) -> f64 {
    curve.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

/// The distance to the edge in the user's units, negative outside the plate.
fn clearance(plate: &Plate, point: [f64; 2]) -> f64 {
    let point = plate.frame().normalise(point.into());
    let (nearest, distance) = plate.nearest_edge(point);
    distance * plate.frame().scale * if plate.is_inward_of(nearest, point) { 1.0 } else { -1.0 }
}

/// A polygon on an ellipse, with its coordinates rounded to a grid.
fn drawn_ellipse(sides: usize, [a, b]: [f64; 2], grid: f64) -> Vec<Curve> {
    let vertex = |i: usize| {
        let (sin, cos) = (TAU * i as f64 / sides as f64).sin_cos();
        Point::new(a * cos, b * sin).map(|x| (x / grid).round() * grid)
    };
    polygon(&(0..sides).map(vertex).collect::<Vec<_>>())
}

/// The branches, once seen to be connected, to have a loop for each hole, and to be centres of disks that fit.
fn checked_branches(plate: &Plate) -> Vec<Branch> {
    let branches = Skeleton::new(plate).branches();
    let scale = plate.frame().scale;
    let mut component: HashMap<[u64; 2], usize> = HashMap::new();
    let mut loops = 0;
    for branch in &branches {
        for (&point, radius) in branch.points.iter().zip(&branch.radii) {
            let error = clearance(plate, point) - radius;
            assert!(error.abs() < 1e-8 * scale, "radius {radius} is off by {error} at {point:?}");
        }
        for (points, radii) in branch.points.windows(2).zip(branch.radii.windows(2)) {
            let middle = [0, 1].map(|axis| points[0][axis].midpoint(points[1][axis]));
            let error = clearance(plate, middle) - radii[0].midpoint(radii[1]);
            assert!(
                error.abs() < 2e-3 * radii[0].max(radii[1]) + 4e-6 * scale,
                "a chord is off by {error} at {middle:?}"
            );
        }
        let [first, last] = [0, branch.points.len() - 1].map(|end| {
            let fresh = component.len();
            *component.entry(branch.points[end].map(f64::to_bits)).or_insert(fresh)
        });
        loops += usize::from(first == last && branch.points.len() > 1);
        component.values_mut().filter(|label| **label == last).for_each(|label| *label = first);
    }
    assert_eq!(component.values().min(), component.values().max(), "the skeleton is in pieces");
    assert_eq!(loops, plate.rings().len() - 1);
    branches
}
