//! Minima of a finite element function, inside elements and on their edges.

use super::basis::Jet;
use super::{Function, Place};
use crate::geometry::Point;

const EDGE_DIRECTIONS: [[f64; 2]; 3] = [[1.0, 0.0], [0.0, 1.0], [1.0, -1.0]];

impl Function<'_> {
    /// The local minimum below `start`, and its value.
    pub fn descend(&self, start: Place) -> (Place, f64) {
        let mut best = self.descend_within(start);
        // The kinks between elements make shallow dents, so the search looks one element further.
        while let Some(deeper) = self
            .fan(best.0)
            .into_iter()
            .map(|place| self.descend_within(place))
            .filter(|found| found.1 < best.1 - 1e-13)
            .min_by(|a, b| a.1.total_cmp(&b.1))
        {
            best = deeper;
        }
        best
    }

    /// The other elements round the corner nearest to `place`, each at its lowest node.
    fn fan(&self, place: Place) -> Vec<Place> {
        let corner = (0..3).fold(0, |best, k| if place.at[k] > place.at[best] { k } else { best });
        let vertex = self.space.mesh.triangles[place.element][corner];
        let (mut elements, mut next) = (vec![place.element], 0);
        while let Some(&element) = elements.get(next) {
            for neighbour in (0..3).filter_map(|k| self.space.edges.neighbour(element, k)) {
                if self.space.mesh.triangles[neighbour].contains(&vertex) && !elements.contains(&neighbour) {
                    elements.push(neighbour);
                }
            }
            next += 1;
        }
        elements[1..].iter().map(|&element| self.lowest_node(element)).collect()
    }

    pub fn lowest_node(&self, element: usize) -> Place {
        let nodes = self.space.nodes_of(element);
        let value = |local: usize| self.u[nodes[local] as usize];
        let lowest = (0..nodes.len()).fold(0, |best, local| if value(local) < value(best) { local } else { best });
        Place { element, at: self.space.reference.basis.node(lowest) }
    }

    /// Newton's method, falling back on steps downhill or along an edge where it is blocked.
    fn descend_within(&self, mut place: Place) -> (Place, f64) {
        let mut value = self.value(place);
        for _ in 0..30 {
            let Jet { gradient, hessian, .. } = self.jet(place);
            let along = |direction: Point| {
                let (slope, bend) = (gradient.dot(&direction), direction.dot(&(hessian * direction)));
                direction * -(slope / bend.max(slope.abs()).max(f64::MIN_POSITIVE))
            };
            let newton = hessian.cholesky().map(|root| -root.solve(&gradient));
            let fallbacks =
                [gradient / gradient.norm().max(f64::MIN_POSITIVE)].into_iter().chain(EDGE_DIRECTIONS.map(Point::from));
            let mut steps = newton.into_iter().chain(fallbacks.map(along));
            match steps.find_map(|step| self.lower_along(place, step, value)) {
                Some(lower) => (place, value) = lower,
                None => break,
            }
        }
        (place, value)
    }

    fn lower_along(&self, from: Place, step: Point, ceiling: f64) -> Option<(Place, f64)> {
        let change = [-step.x - step.y, step.x, step.y];
        let reach = (0..3).filter(|&k| change[k] < 0.0).map(|k| from.at[k] / -change[k]).fold(1.0, f64::min);
        let trials = [1.0, 0.3, 0.1].into_iter().filter(|_| reach * step.norm() > 1e-6).map(|fraction| {
            let place = Place { at: [0, 1, 2].map(|k| (from.at[k] + fraction * reach * change[k]).max(0.0)), ..from };
            (place, self.value(place))
        });
        trials.into_iter().find(|trial| trial.1 < ceiling)
    }

    fn jet(&self, place: Place) -> Jet {
        let mut sum = Jet::default();
        for (&node, jet) in self.space.nodes_of(place.element).iter().zip(self.space.reference.basis.jets(place.at)) {
            sum.gradient += jet.gradient * self.u[node as usize];
            sum.hessian += jet.hessian * self.u[node as usize];
        }
        sum
    }
}
