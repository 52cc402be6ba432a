//! Local minima of u: found among the nodes, then polished inside the elements.

use super::{Function, Place};
use crate::geometry::Point;

#[derive(Debug, Clone, Copy)]
pub struct Minimum {
    pub place: Place,
    pub point: Point,
    pub u: f64,
}

impl Minimum {
    fn below(function: Function, start: Place) -> Self {
        let (place, u) = function.descend(start);
        Self { place, point: function.space.position(place), u }
    }
}

/// The minima under nodes that lie below `ceiling`, deepest first. Two may be the same.
pub fn minima_below(function: Function, ceiling: f64) -> Vec<Minimum> {
    let (space, u) = (function.space, function.u);
    let mut is_seed: Vec<bool> = u.iter().map(|&u| u < ceiling).collect();
    let is_low = |&element: &usize| space.nodes_of(element).iter().any(|&node| is_seed[node as usize]);
    let low_elements: Vec<usize> = (0..space.element_count()).filter(is_low).collect();
    for &element in &low_elements {
        for link in &space.reference.links {
            let [a, b] = link.map(|local| space.nodes_of(element)[local] as usize);
            is_seed[if (u[a], a) < (u[b], b) { b } else { a }] = false;
        }
    }
    let mut minima = Vec::new();
    for element in low_elements {
        for (local, &node) in space.nodes_of(element).iter().enumerate() {
            if std::mem::take(&mut is_seed[node as usize]) {
                minima.push(Minimum::below(function, Place { element, at: space.reference.basis.node(local) }));
            }
        }
    }
    minima.sort_by(|a, b| a.u.total_cmp(&b.u));
    minima
}

/// The minimum under the lowest node.
pub fn under_lowest_node(function: Function) -> Minimum {
    let lowest =
        (0..function.u.len()).fold(0, |best, node| if function.u[node] < function.u[best] { node } else { best });
    let entry =
        function.space.nodes.iter().position(|&node| node as usize == lowest).expect("each node is in an element");
    Minimum::below(function, function.lowest_node(entry / function.space.reference.node_count()))
}

/// The global minimum.
pub fn deepest(function: Function) -> Minimum {
    let guess = under_lowest_node(function);
    // A rival's nodes can miss its bottom by a good part of the gap.
    let ceiling = guess.u + 0.5 * (1.0 + guess.u).min(-guess.u).max(0.0);
    minima_below(function, ceiling).into_iter().next().filter(|rival| rival.u < guess.u).unwrap_or(guess)
}
