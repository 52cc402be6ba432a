//! Kirchhoff's plate with clamped, simply supported and free edges, by the hybridised Hellan-Herrmann-Johnson method.
//!
//! Beside u, each edge of the mesh carries the slope θ across it, which has no mass. A clamped edge fixes u and θ, a
//! simple support u alone, and a free edge neither; the conditions on moments and forces then hold by themselves.
//! With the moments eliminated in each element, M + c K is real and positive definite.

mod element;
mod tables;
mod unknowns;

use std::collections::HashMap;
use std::rc::Rc;

use super::TopDegree;
use super::term::{Term, evaluate_quadratic};
use crate::fem::Space;
use crate::linear::dense;
use crate::model::Model;
use element::Element;
use tables::{EDGES, Sample, Tables};
use unknowns::Unknowns;

/// From one degree to the next, the energy falls by about this much in the layers round a corner.
const SLOW_DECAY: f64 = 0.1;

pub struct KirchhoffBending {
    space: Rc<Space>,
    tables: &'static Tables,
    elements: Vec<Element>,
    pub unknowns: Unknowns,
}

impl KirchhoffBending {
    /// Curved elements are costly, and are taken from the bending on a `coarser` mesh where that has the same.
    pub fn new(model: &Model, space: Rc<Space>, coarser: Option<&mut Self>) -> Self {
        let mut curved = HashMap::new();
        if let Some(Self { space, elements, .. }) = coarser {
            // Refinement leaves the corners of an element alone unless it splits it.
            let known = space.mesh.triangles.iter().copied().zip(std::mem::take(elements));
            curved.extend(known.filter(|(_, element)| matches!(element, Element::Curved { .. })));
        }
        let element = |(index, corners)| {
            curved.remove(corners).unwrap_or_else(|| Element::new(&space, index, model.poisson_ratio))
        };
        let elements = space.mesh.triangles.iter().enumerate().map(element).collect();
        Self { tables: Tables::of(space.reference), elements, unknowns: Unknowns::new(&model.plate, &space), space }
    }

    /// The unknowns of an element. Its nodes come first.
    pub fn element_size(&self) -> usize {
        self.tables.size
    }

    /// Writes `weight` times an element's matrix, on all of those.
    pub fn element_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        self.elements[element].stiffness(self.tables, matrix);
        let signs = self.unknowns.signs_of(element);
        for (column, sign) in matrix.chunks_mut(signs.len()).zip(signs) {
            column.iter_mut().zip(signs).for_each(|(entry, other)| *entry *= weight * sign * other);
        }
    }

    /// Adds the work of a uniform `moment`, ∫ Δv, which is the outward slope's integral round the edge.
    pub fn add_moment(&self, moment: f64, sum: &mut [f64]) {
        let space = &*self.space;
        let Tables { size, node_count, degree, .. } = *self.tables;
        for element in 0..space.element_count() {
            let is_outer = |edge: usize| space.edges.neighbour(element, edge).is_none();
            let mut local = vec![0.0; size];
            for Sample { weight, jets, on_edge } in &self.tables.samples {
                let Some((edge, legendre)) = on_edge.as_ref().filter(|(edge, _)| is_outer(*edge)) else { continue };
                let length =
                    weight * (space.jacobian(element, jets.iter().map(|jet| jet.gradient)) * EDGES[*edge]).norm();
                dense::add_multiple(&mut local[node_count + edge * degree..][..degree], moment * length, legendre);
            }
            self.unknowns.scatter(element, &local, sum);
        }
    }

    /// Calls `visit` with each element and its curvatures.
    fn for_curvatures(&self, x: &[f64], mut visit: impl FnMut(usize, &mut [f64])) {
        let (mut local, mut curvatures) = (vec![0.0; self.tables.size], vec![0.0; self.tables.curvature.nrows()]);
        for (index, element) in self.elements.iter().enumerate() {
            self.unknowns.gather(index, x, &mut local);
            element.curvatures(self.tables, &mut local, &mut curvatures);
            visit(index, &mut curvatures);
        }
    }
}

impl Term for KirchhoffBending {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        evaluate_quadratic(self, x, weight, sum)
    }

    /// With rounding as small as the bending, and not as large as the deflection.
    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        let mut forces = vec![0.0; self.tables.size];
        self.for_curvatures(v, |element, curvatures| {
            self.elements[element].forces(self.tables, curvatures, &mut forces);
            forces.iter_mut().for_each(|force| *force *= weight);
            self.unknowns.scatter(element, &forces, sum);
        });
    }

    fn top_degree(&self, x: &[f64]) -> Option<TopDegree> {
        let (mut bending, degree) = (TopDegree::without_decay(Vec::new()), self.tables.degree);
        self.for_curvatures(x, |_, curvatures| {
            let (lower, top) = curvatures.split_at(curvatures.len() - 3 * degree);
            let [below, top] = [&lower[lower.len() - 3 * (degree - 1)..], top].map(|modes| dense::dot(modes, modes));
            bending.energies.push(top);
            bending.tails.push(top * (top / (SLOW_DECAY * below)).min(1.0));
        });
        Some(bending)
    }
}
