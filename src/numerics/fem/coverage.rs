//! Quadrature over the part of a mesh that a region covers.
//!
//! The mesh does not follow the region's edge. An element that the edge cuts gets points of its own, in strips across
//! that edge. They all lie in the region and have positive weights, so what is integrated may be as steep as it likes
//! outside.

use std::f64::consts::PI;

use nalgebra::Rotation2;

use super::{Place, Space};
use crate::geometry::quadrature::gauss_legendre;
use crate::geometry::{Frame, Point, Region, angle_between, clipped, edges_of};

const REFERENCE_TRIANGLE: [Point; 3] = [Point::new(0.0, 0.0), Point::new(1.0, 0.0), Point::new(0.0, 1.0)];
/// A straight edge is curved as a curved element sees it, and is followed by chords of this share of its size.
const CHORD: f64 = 1.0 / 24.0;
/// The share of an element, or of its width, that rounding can account for.
const NEGLIGIBLE: f64 = 1e-9;
/// In radians. A new strip starts where the edge has turned so far, or at a corner that turns a third as far.
const STRIP_TURN: f64 = 0.45;

pub struct Coverage {
    /// The elements that lie wholly in the region.
    pub whole: Vec<usize>,
    /// In those that are cut, with the area that each stands for.
    pub points: Vec<(Place, f64)>,
}

impl Coverage {
    pub fn everywhere(space: &Space) -> Self {
        Self { whole: (0..space.element_count()).collect(), points: Vec::new() }
    }

    pub fn new(space: &Space, region: &Region) -> Self {
        let rule = gauss_legendre(space.degree() + 1);
        let (mut is_whole, mut points) = (vec![None; space.element_count()], Vec::new());
        for (element, is_whole) in is_whole.iter_mut().enumerate() {
            let Some(polygons) = covered_part(space, region, element) else { continue };
            let share: f64 = polygons.iter().flat_map(|ring| edges_of(ring)).map(|[from, to]| from.perp(&to)).sum();
            *is_whole = Some(share > 1.0 - NEGLIGIBLE);
            if (NEGLIGIBLE..=1.0 - NEGLIGIBLE).contains(&share) {
                let within = strip_points(&polygons, &rule);
                let to_true_area = share / 2.0 / within.iter().map(|(_, weight)| weight).sum::<f64>();
                points.extend(within.into_iter().map(|(point, weight)| {
                    let at = [1.0 - point.x - point.y, point.x, point.y];
                    let jacobian = space.jacobian(element, space.reference.basis.jets(at).map(|jet| jet.gradient));
                    (Place { element, at }, to_true_area * weight * jacobian.determinant())
                }));
            }
        }
        for seed in 0..is_whole.len() {
            if is_whole[seed].is_none() {
                let holds = region.holds(space.position(Place { element: seed, at: [1.0 / 3.0; 3] }));
                flood(space, seed, holds, &mut is_whole);
            }
        }
        Self { whole: (0..is_whole.len()).filter(|&element| is_whole[element] == Some(true)).collect(), points }
    }
}

/// Neighbours that are both far from the edge lie on the same side of it.
fn flood(space: &Space, seed: usize, holds: bool, is_whole: &mut [Option<bool>]) {
    let mut pending = vec![seed];
    while let Some(element) = pending.pop() {
        if is_whole[element].is_none() {
            is_whole[element] = Some(holds);
            pending.extend((0..3).filter_map(|side| space.edges.neighbour(element, side)));
        }
    }
}

/// In the reference triangle; `None` if the region's edge is nowhere near.
fn covered_part(space: &Space, region: &Region, element: usize) -> Option<Vec<Vec<Point>>> {
    let positions = space.nodes_of(element).iter().map(|&node| space.positions[node as usize]);
    let Frame { origin, scale } = Frame::around(positions);
    // Between its nodes a curved element reaches a little further.
    let reach = 1.2 * scale;
    if region.distance_to_edge(origin) > 2f64.sqrt() * reach {
        return None;
    }
    let window = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)].map(|(x, y)| origin + Point::new(x, y) * reach);
    let in_reference = |ring: &Vec<Point>| {
        let mut mapped = Vec::new();
        for [from, to] in edges_of(&clipped(ring, &window)) {
            let chords = if space.is_curved[element] { (to - from).norm() / (CHORD * scale) } else { 0.0 } as usize + 1;
            for chord in 0..chords {
                let at = space.coordinates(element, from.lerp(&to, chord as f64 / chords as f64));
                mapped.push(Point::new(at[1], at[2]));
            }
        }
        let mut polygon = clipped(&mapped, &REFERENCE_TRIANGLE);
        polygon.dedup_by(|a, b| (*a - *b).norm() < NEGLIGIBLE);
        polygon
    };
    Some(region.rings.iter().map(in_reference).collect())
}

/// Gauss's rule along each strip, and across each stretch of it that the polygons cover.
fn strip_points(polygons: &[Vec<Point>], rule: &[(f64, f64)]) -> Vec<(Point, f64)> {
    let turn = Rotation2::new(direction_of_cut(polygons));
    let turned: Vec<Vec<Point>> =
        polygons.iter().map(|ring| ring.iter().map(|point| turn.inverse() * point).collect()).collect();
    let mut borders: Vec<f64> = turned.iter().flat_map(|ring| strip_borders(ring)).collect();
    borders.sort_by(f64::total_cmp);
    borders.dedup_by(|a, b| *a - *b < NEGLIGIBLE);

    let over =
        |[from, to]: [f64; 2]| rule.iter().map(move |(t, weight)| (from + t * (to - from), weight * (to - from)));
    let mut points = Vec::new();
    for (x, width) in borders.array_windows().copied().flat_map(over) {
        for (y, height) in covered_stretches(&turned, x).into_iter().flat_map(over) {
            points.push((turn * Point::new(x, y), width * height));
        }
    }
    points
}

/// The mean angle of the edges that cross the triangle, whichever way they run.
fn direction_of_cut(polygons: &[Vec<Point>]) -> f64 {
    let mut sum = Point::zeros();
    for [from, to] in polygons.iter().flat_map(|ring| edges_of(ring)) {
        let (middle, along) = ((from + to) / 2.0, to - from);
        if middle.min().min(1.0 - middle.sum()) > NEGLIGIBLE {
            let angle = 2.0 * along.y.atan2(along.x);
            sum += Point::new(angle.cos(), angle.sin()) * along.norm();
        }
    }
    sum.y.atan2(sum.x) / 2.0
}

fn strip_borders(ring: &[Point]) -> Vec<f64> {
    let (mut borders, mut turned) = (Vec::new(), 0.0);
    for ([before, at], [_, after]) in edges_of(ring).zip(edges_of(ring).skip(1).chain(edges_of(ring))) {
        let is_extreme = (at.x - before.x) * (after.x - at.x) <= 0.0;
        let turn = if is_extreme { PI } else { angle_between(at - before, after - at).abs() };
        turned += turn;
        if turned > STRIP_TURN || turn > STRIP_TURN / 3.0 {
            borders.push(at.x);
            turned = 0.0;
        }
    }
    borders
}

/// Of the upright line at `x`.
fn covered_stretches(polygons: &[Vec<Point>], x: f64) -> Vec<[f64; 2]> {
    let crossing = polygons.iter().flat_map(|ring| edges_of(ring)).filter(|[from, to]| (from.x > x) != (to.x > x));
    let mut heights: Vec<f64> = crossing.map(|[from, to]| from.lerp(&to, (x - from.x) / (to.x - from.x)).y).collect();
    heights.sort_by(f64::total_cmp);
    heights.as_chunks().0.iter().copied().filter(|[low, high]| high - low > NEGLIGIBLE).collect()
}
