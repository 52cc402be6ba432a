//! A function's values at fixed points, and the transpose: forces at those points.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::{Place, Space};
use crate::numerics::geometry::{Bounds, Point};

/// A point this far outside an element, in its own coordinates, is in it but for rounding and its curved side's error.
const INSIDE: f64 = -1e-6;
/// For a point off the mesh, so many of the nearest elements are tried.
const MOST_TRIED: usize = 24;

#[derive(Clone)]
pub struct Sampler {
    pub elements: Vec<usize>,
    /// For each point, those of its element with their weights.
    nodes: Vec<u32>,
    weights: Vec<f64>,
    stride: usize,
}

impl Sampler {
    pub fn at_places(space: &Space, places: impl Iterator<Item = Place>) -> Self {
        let mut sampler =
            Self { elements: Vec::new(), nodes: Vec::new(), weights: Vec::new(), stride: space.reference.node_count() };
        for Place { element, at } in places {
            sampler.elements.push(element);
            sampler.nodes.extend(space.nodes_of(element));
            sampler.weights.extend(space.reference.basis.values(at));
        }
        sampler
    }

    /// A point off the mesh moves onto it.
    pub fn new(space: &Space, points: impl ExactSizeIterator<Item = Point>) -> Self {
        if points.len() == 0 {
            return Self::at_places(space, std::iter::empty());
        }
        let boxed = |element: usize| {
            let Bounds { low, high } =
                Bounds::around(space.nodes_of(element).iter().map(|&n| space.positions[n as usize]));
            GeomWithData::new(Rectangle::<[f64; 2]>::from_corners(low.into(), high.into()), element)
        };
        let (boxes, mut last) = (RTree::bulk_load((0..space.element_count()).map(boxed).collect()), 0);
        let locate = |point: Point| {
            let depth = |place: &Place| place.at.into_iter().fold(1.0, f64::min);
            let within = |element| Place { element, at: space.coordinates(element, point) };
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
        Self::at_places(space, points.map(locate))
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
