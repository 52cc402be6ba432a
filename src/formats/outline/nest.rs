//! Outlines that nest by even-odd: one within another is a hole, and one within that an island.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeObject};

use numerics::geometry::{Curve, Frame, Point, edges_of, encloses, outline};

/// Of an outline's size, for telling inside from outside.
const FLATNESS: f64 = 1e-5;
/// How many points of an outline vote on whether it lies within another, which it may touch.
const VOTERS: usize = 7;

/// With the region on their left.
pub fn by_even_odd(mut rings: Vec<Vec<Curve>>) -> Vec<Vec<Curve>> {
    rings.retain(|ring| !ring.is_empty());
    if rings.len() <= 1 {
        return rings.into_iter().map(|ring| outline::oriented(ring, false)).collect();
    }
    let polygons: Vec<Vec<Point>> = rings.iter().map(|ring| polygon_of(ring)).collect();
    let areas: Vec<f64> = rings.iter().map(|ring| outline::enclosed_area(ring).abs()).collect();
    let boxes = polygons.iter().enumerate().map(|(index, polygon)| {
        let corners: Vec<[f64; 2]> = polygon.iter().map(|&point| point.into()).collect();
        GeomWithData::new(Rectangle::from_aabb(AABB::from_points(&corners)), index)
    });
    let boxes = RTree::bulk_load(boxes.collect());
    let depth = |ring: usize| {
        let sides: Vec<Point> = edges_of(&polygons[ring]).map(|[from, to]| (from + to) / 2.0).collect();
        let voters: Vec<Point> = (0..VOTERS).map(|i| sides[i * sides.len() / VOTERS]).collect();
        let around =
            boxes.locate_in_envelope_intersecting(<[f64; 2]>::from(voters[0]).envelope()).map(|entry| entry.data);
        let holds = |&other: &usize| {
            areas[other] > areas[ring]
                && 2 * voters.iter().filter(|&&voter| encloses(&polygons[other], voter)).count() > VOTERS
        };
        around.filter(holds).count()
    };
    rings.into_iter().enumerate().map(|(index, ring)| outline::oriented(ring, depth(index) % 2 == 1)).collect()
}

pub fn polygon_of(ring: &[Curve]) -> Vec<Point> {
    let flatness =
        FLATNESS * Frame::around(ring.iter().flat_map(|curve| curve.samples(4))).scale.max(f64::MIN_POSITIVE);
    ring.iter().flat_map(|curve| curve.flat_spans(flatness).into_iter().map(|span| curve.point(span[0]))).collect()
}
