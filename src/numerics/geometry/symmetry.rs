//! The turns and reflections that map a plate and its supports onto themselves.
//!
//! The moments ∮ (z - c)ᵏ ds of the edge about its centre c leave few candidates, and each is then tried.

use std::f64::consts::{PI, TAU};

use nalgebra::{Matrix2, Rotation2};
use num_complex::Complex64;

use super::boolean::{FLATNESS, Part};
use super::quadrature::gauss_legendre;
use super::{Curve, Edge, Plate, Point, Region, Support, check, edges_of, outline};

/// An edge that is mapped this close to another, on the normalised plate, is mapped onto it.
const COINCIDENT: f64 = 1e-8;
/// A plate with no moment up to this order is taken as round.
const HIGHEST_MOMENT: i32 = 16;
/// A moment below this share of ∮ |z - c|ᵏ ds is too small to give a direction.
const NEGLIGIBLE_MOMENT: f64 = 1e-5;

#[derive(Debug, Clone, Copy)]
pub struct Isometry {
    pub centre: Point,
    pub matrix: Matrix2<f64>,
}

impl Isometry {
    pub fn apply(&self, point: Point) -> Point {
        self.centre + self.matrix * (point - self.centre)
    }

    /// One mirror among `maps`, and a second across it, as far as there are any.
    pub fn crossed_mirrors(maps: Vec<Self>) -> Vec<Self> {
        let mut mirrors = maps.into_iter().filter(|map| map.matrix.determinant() < 0.0);
        let Some(first) = mirrors.next() else { return Vec::new() };
        [first].into_iter().chain(mirrors.find(|map| (map.matrix + first.matrix).norm() < COINCIDENT)).collect()
    }

    /// Whether it maps the edge of one region onto that of another.
    pub fn takes(&self, region: &Region, onto: &Region) -> bool {
        let edges = region.rings.iter().flat_map(|ring| edges_of(ring));
        let mut points = edges.flat_map(|[from, to]| [from, (from + to) / 2.0]);
        points.all(|point| onto.distance_to_edge(self.apply(point)) < 4.0 * FLATNESS * point.norm().max(1.0))
    }
}

impl Plate {
    /// Without the identity. A round plate gives only those of a square.
    pub fn symmetries(&self) -> Vec<Isometry> {
        let (rule, mut samples) = (gauss_legendre(HIGHEST_MOMENT as usize / 2 + 1), Vec::new());
        for side in self.sides() {
            let count = side.curve.feature_count();
            for (span, (x, weight)) in (0..count).flat_map(|span| rule.iter().map(move |node| (span, node))) {
                let [point, velocity, _] = side.curve.jet((span as f64 + x) / count as f64);
                samples.push((point, weight * velocity.norm() / count as f64));
            }
        }
        let length: f64 = samples.iter().map(|(_, weight)| weight).sum();
        let centre = samples.iter().map(|(point, weight)| point * *weight).sum::<Point>() / length;
        let moment = |order: i32| {
            let power = |&(point, weight): &(Point, f64)| {
                Complex64::new(point.x - centre.x, point.y - centre.y).powi(order) * weight
            };
            let (sum, size) = samples
                .iter()
                .map(power)
                .fold((Complex64::ZERO, 0.0), |(sum, size), term| (sum + term, size + term.l1_norm()));
            (sum.norm() > NEGLIGIBLE_MOMENT * size).then(|| (order, sum.arg()))
        };
        let (order, phase) = (2..=HIGHEST_MOMENT).find_map(moment).unwrap_or((4, 0.0));
        let turn = |angle: f64| Rotation2::new(angle).into_inner();
        let turns = (1..order).map(|k| turn(TAU * f64::from(k) / f64::from(order)));
        let axes = (0..order).map(|k| (phase + PI * f64::from(k)) / f64::from(order));
        let reflections = axes.map(|axis| turn(2.0 * axis) * Matrix2::new(1.0, 0.0, 0.0, -1.0));
        let candidates = turns.chain(reflections).map(|matrix| Isometry { centre, matrix });
        candidates.filter(|map| self.keeps_edges(map)).collect()
    }

    fn keeps_edges(&self, map: &Isometry) -> bool {
        self.sides().iter().all(|side| {
            let count = 2 * side.curve.feature_count();
            // Off the ends, where the next side is as near, and off any round fraction, where two may be joined.
            (0..count).map(|i| side.curve.point((i as f64 + 0.382) / count as f64)).all(|point| {
                let (nearest, distance) = self.nearest_edge(map.apply(point));
                distance < COINCIDENT && self.sides()[nearest.side].support == side.support
            })
        })
    }

    /// One of the equal parts that crossed `mirrors` cut the plate into. Its cut edges are `Free`.
    pub fn mirrored_part(&self, mirrors: &[Isometry]) -> Option<Self> {
        let far_sides: Vec<Vec<Curve>> = mirrors.iter().map(|mirror| self.far_side(mirror)).collect();
        let [rings] = <[_; 1]>::try_from(self.less(&far_sides)).ok()?;
        let edge = |Part { curve, source }| Edge {
            curve,
            support: self.sides().get(source).map_or(Support::Free, |side| side.support),
        };
        let part = self.with_edges(rings.into_iter().map(|ring| ring.into_iter().map(edge).collect()).collect());
        // A cut that grazes an edge may have been mended, which the whole plate does not need.
        let is_exact = (part.area() * (2 * mirrors.len()) as f64 / self.area() - 1.0).abs() < COINCIDENT;
        (is_exact && check::edges(&part, &|_| false).is_ok()).then_some(part)
    }

    /// A square on one side of a mirror that covers half the plate, in the user's coordinates.
    fn far_side(&self, mirror: &Isometry) -> Vec<Curve> {
        let angle = mirror.matrix.m21.atan2(mirror.matrix.m11) / 2.0;
        let corners = [[-4.0, 0.0], [4.0, 0.0], [4.0, 4.0], [-4.0, 4.0]]
            .map(|corner| Rotation2::new(angle) * Point::from(corner));
        outline::polygon(&corners.map(|corner| self.frame().restore(mirror.centre + corner).into()))
    }
}
