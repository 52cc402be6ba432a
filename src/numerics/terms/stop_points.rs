//! The points at which a plate can meet its stops: along each stop's edge, which the mesh does not follow, and at the
//! nodes within.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::fem::{Place, Sampler, Space};
use crate::geometry::{Bounds, Plate, Point, Region, clipped, distance_to_segment, edges_of, thinned};
use crate::model::Model;

/// On the normalised plate. A plate sags between points this far apart by about 1e-5 of its gap.
const SPACING: f64 = 0.005;
/// A round stop is taken as a polygon that strays from it by this much.
const FLATNESS: f64 = 2e-5;
/// Halvings that find where a stop's edge leaves the plate.
const HALVINGS: usize = 20;

pub struct StopPoints {
    sampler: Sampler,
    pub positions: Vec<Point>,
    pub places: Vec<Place>,
    /// For each point: its stop, that stop's level, and -1 if it lies above the plate or else 1.
    pub stops: Vec<usize>,
    pub levels: Vec<f64>,
    pub signs: Vec<f64>,
}

impl StopPoints {
    pub fn new(model: &Model, space: &Space) -> Self {
        let (mut positions, mut stops, mut levels) = (Vec::new(), Vec::new(), Vec::new());
        let count = if model.stops.is_empty() { 0 } else { space.free_count };
        let nodes = (0..count).map(|node| GeomWithData::<[f64; 2], _>::new(space.positions[node].into(), node));
        let nodes = RTree::bulk_load(nodes.collect());
        for (index, stop) in model.stops.iter().enumerate() {
            let Bounds { low, high } = stop.region.bounds();
            let near = nodes.locate_in_envelope(rstar::AABB::from_corners(low.into(), high.into()));
            positions.extend(near.map(|node| space.positions[node.data]).filter(|&place| stop.region.holds(place)));
            positions.extend(along_edge(&model.plate, &stop.region));
            stops.resize(positions.len(), index);
            levels.resize(positions.len(), stop.level);
        }
        let signs = stops.iter().map(|&stop| if model.stops[stop].is_above { -1.0 } else { 1.0 }).collect();
        let places = space.places_of(positions.iter().copied());
        Self { sampler: Sampler::at_places(space, &places), positions, places, stops, levels, signs }
    }

    /// How much a deflection opens each clearance.
    pub fn openings(&self, u: &[f64]) -> impl Iterator<Item = f64> {
        self.sampler.values(u).zip(&self.signs).map(|(u, sign)| u * sign)
    }

    /// How far the plate is from its stop, at each point.
    pub fn clearances(&self, u: &[f64]) -> impl Iterator<Item = f64> {
        self.openings(u).zip(&self.levels).map(|(u, level)| u - level)
    }

    /// Infinite without any stop.
    pub fn least_clearance(&self, u: &[f64]) -> f64 {
        self.clearances(u).fold(f64::INFINITY, f64::min)
    }
}

fn along_edge(plate: &Plate, region: &Region) -> Vec<Point> {
    let window = Bounds { low: Point::repeat(-1.1), high: Point::repeat(1.1) }.corners();
    let mut points = Vec::new();
    for mut ring in region.rings.iter().map(|ring| clipped(ring, &window)).filter(|ring| !ring.is_empty()) {
        ring.push(ring[0]);
        let mut samples = Vec::new();
        for [from, to] in edges_of(&thinned(&ring, FLATNESS, distance_to_segment)) {
            let count = ((to - from).norm() / SPACING).ceil() as usize;
            samples.extend((0..count).map(|index| from.lerp(&to, index as f64 / count as f64)));
        }
        let is_on_plate: Vec<bool> = samples.iter().map(|&point| plate.holds(point)).collect();
        for (index, [from, to]) in edges_of(&samples).enumerate() {
            match [is_on_plate[index], is_on_plate[(index + 1) % samples.len()]] {
                [true, true] => points.push(from),
                [true, false] => points.extend([from, crossing(plate, from, to)]),
                [false, true] => points.push(crossing(plate, to, from)),
                [false, false] => {}
            }
        }
    }
    points
}

fn crossing(plate: &Plate, mut inside: Point, mut outside: Point) -> Point {
    for _ in 0..HALVINGS {
        let middle = inside.lerp(&outside, 0.5);
        *if plate.holds(middle) { &mut inside } else { &mut outside } = middle;
    }
    inside
}
