//! A function's values at fixed points, and the transpose: forces at those points.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::{Place, Space};
use crate::geometry::{Bounds, Point};

/// A point this far outside an element, in its own coordinates, is in it but for rounding and its curved side's error.
const INSIDE: f64 = -1e-6;
/// For a point off the mesh, so many of the nearest elements are tried.
const MOST_TRIED: usize = 24;

pub struct Sampler {
    /// For each point, those of its element with their weights.
    nodes: Vec<u32>,
    weights: Vec<f64>,
    stride: usize,
}

impl Space {
    /// A point off the mesh moves onto it.
    pub fn places_of(&self, points: impl ExactSizeIterator<Item = Point>) -> Vec<Place> {
        if points.len() == 0 {
            return Vec::new();
        }
        let boxed = |element: usize| {
            let Bounds { low, high } =
                Bounds::around(self.nodes_of(element).iter().map(|&n| self.positions[n as usize]));
            GeomWithData::new(Rectangle::<[f64; 2]>::from_corners(low.into(), high.into()), element)
        };
        let (boxes, mut last) = (RTree::bulk_load((0..self.element_count()).map(boxed).collect()), 0);
        let locate = |point: Point| {
            let depth = |place: &Place| place.at.into_iter().fold(1.0, f64::min);
            let within = |element| Place { element, at: self.coordinates(element, point) };
            let mut best = within(last);
            for near in
                boxes.nearest_neighbor_iter(point.into()).take(if depth(&best) < INSIDE { MOST_TRIED } else { 0 })
            {
                best = std::cmp::max_by(best, within(near.data), |a, b| depth(a).total_cmp(&depth(b)));
                if depth(&best) >= INSIDE {
                    break;
                }
            }
            let at = best.at.map(|share| share.max(0.0));
            last = best.element;
            Place { element: last, at: at.map(|share| share / at.iter().sum::<f64>()) }
        };
        points.map(locate).collect()
    }
}

impl Sampler {
    pub fn at_places(space: &Space, places: &[Place]) -> Self {
        let (mut nodes, mut weights) = (Vec::new(), Vec::new());
        for place in places {
            nodes.extend(space.nodes_of(place.element));
            weights.extend(space.reference.basis.values(place.at));
        }
        Self { nodes, weights, stride: space.reference.node_count() }
    }

    pub fn new(space: &Space, points: impl ExactSizeIterator<Item = Point>) -> Self {
        Self::at_places(space, &space.places_of(points))
    }

    /// Of the nodes of a point's element.
    pub fn weights_of(&self, point: usize) -> &[f64] {
        &self.weights[point * self.stride..][..self.stride]
    }

    fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = (usize, f64)>> {
        let rows = self.nodes.chunks(self.stride).zip(self.weights.chunks(self.stride));
        rows.map(|(nodes, weights)| nodes.iter().map(|&node| node as usize).zip(weights.iter().copied()))
    }

    pub fn values(&self, u: &[f64]) -> impl Iterator<Item = f64> {
        self.rows().map(|row| row.map(|(node, weight)| weight * u[node]).sum())
    }

    pub fn add_forces(&self, forces: impl Iterator<Item = f64>, sum: &mut [f64]) {
        self.rows().zip(forces).for_each(|(row, force)| row.for_each(|(node, weight)| sum[node] += weight * force));
    }
}
