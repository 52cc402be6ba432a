//! Where each element's deflections and slopes lie in a vector: the nodes first, then the slopes and any shear along
//! the edges, as far as those are not held.

use crate::fem::Space;
use crate::geometry::Support;
use crate::model::Model;

const HELD: u32 = u32::MAX;

pub struct Unknowns {
    /// The entries of each element in turn.
    entries: Vec<u32>,
    /// For each of them: -1 where the edge's own θ has the other sign.
    signs: Vec<f64>,
    /// The unknowns of one element.
    pub stride: usize,
    free_nodes: usize,
    held_nodes: usize,
    pub size: usize,
}

impl Unknowns {
    pub fn new(model: &Model, space: &Space) -> Self {
        let (degree, mut size) = (space.degree() as u32, space.node_count() as u32);
        // For each edge of the mesh, the first of its unknowns of one kind.
        let mut number = |is_held: &dyn Fn(Support) -> bool| {
            let mut firsts = vec![0; space.edges.ends.len()];
            for (segment, &edge) in space.mesh.boundary.iter().zip(&space.edges.of_segment) {
                if is_held(model.plate.sides()[segment.side].support) {
                    firsts[edge as usize] = HELD;
                }
            }
            for first in firsts.iter_mut().filter(|first| **first != HELD) {
                (*first, size) = (size, size + degree);
            }
            firsts
        };
        let mut kinds = vec![number(&|support| support == Support::Clamped && model.elasticity().support.is_none())];
        if model.elasticity().shear.is_some() {
            kinds.push(number(&|support| support != Support::Free));
        }

        let stride = space.reference.node_count() + 3 * space.degree() * kinds.len();
        let mut entries = Vec::with_capacity(stride * space.element_count());
        let mut signs = Vec::with_capacity(entries.capacity());
        for (element, corners) in space.mesh.triangles.iter().enumerate() {
            let nodes = space.nodes_of(element).iter();
            entries.extend(nodes.map(|&node| if (node as usize) < space.free_count { node } else { HELD }));
            signs.resize(entries.len(), 1.0);
            for firsts in &kinds {
                for (&from, &edge) in corners.iter().zip(&space.edges.of_triangle[element]) {
                    entries.extend((0..degree).map(|order| firsts[edge as usize].saturating_add(order)));
                    // Seen from the other side, the normal and the tangent turn round, and so does each odd polynomial.
                    let is_reversed = space.edges.ends[edge as usize][0] != from;
                    signs.extend((0..degree).map(|order| if is_reversed && order % 2 == 0 { -1.0 } else { 1.0 }));
                }
            }
        }
        let (free_nodes, held_nodes) = (space.free_count, space.node_count() - space.free_count);
        Self { entries, signs, stride, free_nodes, held_nodes, size: size as usize }
    }

    /// How many the factor has, and those of each element in turn. It leaves out the held nodes.
    pub fn in_factor(&self) -> (usize, Vec<u32>) {
        let in_factor =
            |&entry: &u32| if (entry as usize) < self.free_nodes { entry } else { entry - self.held_nodes as u32 };
        (self.size - self.held_nodes, self.entries.iter().map(in_factor).collect())
    }

    /// Where an unknown of the factor lies in a vector.
    pub fn entry_of(&self, unknown: usize) -> usize {
        if unknown < self.free_nodes { unknown } else { unknown + self.held_nodes }
    }

    pub fn signs_of(&self, element: usize) -> &[f64] {
        &self.signs[element * self.stride..][..self.stride]
    }

    /// Each of an element's, with its sign. That of a held one lies beyond the vector.
    pub fn of(&self, element: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.entries[element * self.stride..].iter().map(|&entry| entry as usize);
        entries.zip(self.signs_of(element).iter().copied())
    }

    pub fn gather(&self, element: usize, x: &[f64], local: &mut [f64]) {
        for (value, (entry, sign)) in local.iter_mut().zip(self.of(element)) {
            *value = sign * x.get(entry).unwrap_or(&0.0);
        }
    }

    pub fn scatter(&self, element: usize, local: &[f64], sum: &mut [f64]) {
        for (value, (entry, sign)) in local.iter().zip(self.of(element)) {
            if let Some(sum) = sum.get_mut(entry) {
                *sum += sign * value;
            }
        }
    }
}
