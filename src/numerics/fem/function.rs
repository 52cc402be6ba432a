//! A finite element function at any point of the plate.

use super::Space;
use crate::geometry::Point;
use crate::mesh::barycentric;

/// A point of an element, in barycentric coordinates.
#[derive(Debug, Clone, Copy)]
pub struct Place {
    pub element: usize,
    pub at: [f64; 3],
}

#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub space: &'a Space,
    pub u: &'a [f64],
}

impl Function<'_> {
    pub fn value(&self, place: Place) -> f64 {
        let weights = self.space.reference.basis.values(place.at);
        self.space
            .nodes_of(place.element)
            .iter()
            .zip(weights)
            .map(|(&node, weight)| weight * self.u[node as usize])
            .sum()
    }
}

impl Space {
    pub fn position(&self, place: Place) -> Point {
        let weights = self.reference.basis.values(place.at);
        self.nodes_of(place.element)
            .iter()
            .zip(weights)
            .map(|(&node, weight)| self.positions[node as usize] * weight)
            .sum()
    }

    /// Walks from a nearby element; `None` if the plate's edge is in the way.
    pub fn locate(&self, point: Point, mut element: usize) -> Option<Place> {
        for _ in 0..self.element_count().min(1000) {
            let at = self.coordinates(element, point);
            let mut outside = (0..3).filter(|&corner| at[corner] < -1e-9).peekable();
            if outside.peek().is_none() {
                return Some(Place { element, at });
            }
            let exits =
                outside.filter_map(|corner| Some((at[corner], self.edges.neighbour(element, (corner + 1) % 3)?)));
            element = exits.min_by(|a, b| a.0.total_cmp(&b.0))?.1;
        }
        None
    }

    pub(super) fn coordinates(&self, element: usize, point: Point) -> [f64; 3] {
        let corners = [0, 1, 2].map(|corner| self.positions[self.nodes_of(element)[corner] as usize]);
        let mut at = barycentric(corners, point);
        // A curved element's map means nothing far outside it, where the flat guess says enough.
        for _ in 0..if self.is_curved[element] { 5 } else { 0 } {
            let jacobian = self.jacobian(element, self.reference.basis.jets(at).map(|jet| jet.gradient));
            match jacobian.try_inverse().map(|inverse| inverse * (point - self.position(Place { element, at }))) {
                Some(step) if at.iter().all(|&lambda| lambda > -0.5) && step.norm() > 1e-11 => {
                    at = [at[0] - step.x - step.y, at[1] + step.x, at[2] + step.y];
                }
                _ => break,
            }
        }
        at
    }
}
