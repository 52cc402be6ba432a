//! Kirchhoff's plate with clamped, simply supported and free edges, by the hybridised Hellan-Herrmann-Johnson method;
//! and Mindlin's, by its extension to shear, TDNNS.
//!
//! Beside u, each edge of the mesh carries the slope θ across it, which has no mass. A clamped edge fixes u and θ, a
//! simple support u alone, and a free edge neither; the conditions on moments and forces then hold by themselves.
//! With the moments eliminated in each element, M + c K is real and positive definite.

mod element;
mod shear_basis;
mod strains;
mod tables;
mod unknowns;

use std::collections::HashMap;
use std::rc::Rc;

use nalgebra::{DMatrixView, Vector3};

use super::TopDegree;
use super::term::{Term, evaluate_quadratic};
use crate::fem::{Space, Tensor};
use crate::geometry::quadrature::legendre;
use crate::geometry::{Point, Support};
use crate::linear::dense;
use crate::model::Model;
use element::Element;
use strains::{Roots, Spring, orthonormal};
use tables::{EDGES, Sample, Tables, modes_at, outward};
use unknowns::Unknowns;

/// From one degree to the next, the energy falls by about this much in the layers round a corner.
const SLOW_DECAY: f64 = 0.1;

pub struct PlateBending {
    space: Rc<Space>,
    tables: &'static Tables,
    /// For each region.
    roots: Vec<Roots>,
    elements: Vec<Element>,
    pub unknowns: Unknowns,
}

impl PlateBending {
    /// General elements are costly, and are taken from the bending on a `coarser` mesh where that has the same.
    pub fn new(model: &Model, space: Rc<Space>, coarser: Option<&mut Self>) -> Self {
        let mut general = HashMap::new();
        if let Some(Self { space, elements, .. }) = coarser {
            // Refinement leaves the corners of an element alone unless it splits it.
            let known = space.mesh.triangles.iter().copied().zip(std::mem::take(elements));
            general.extend(known.filter(|(_, element)| matches!(element, Element::General { .. })));
        }
        let roots: Vec<Roots> = model.sections.iter().map(|section| Roots::of(&section.elasticity)).collect();
        let mut is_clamped = vec![false; space.edges.ends.len()];
        for (segment, &edge) in space.mesh.boundary.iter().zip(&space.edges.of_segment) {
            is_clamped[edge as usize] = model.plate.sides()[segment.side].support == Support::Clamped;
        }
        let element = |(index, corners): (usize, _)| {
            let (section, roots) = (&model.sections[space.regions[index]], &roots[space.regions[index]]);
            let spring = |side: usize| match space.edges.neighbour(index, side) {
                Some(other) => section.steps.get(space.regions[other]).copied().flatten().map(Spring::Step),
                None if is_clamped[space.edges.of_triangle[index][side] as usize] => {
                    section.elasticity.support.map(Spring::Support)
                }
                None => None,
            };
            general.remove(corners).unwrap_or_else(|| Element::new(&space, index, roots, [0, 1, 2].map(spring)))
        };
        let elements = space.mesh.triangles.iter().enumerate().map(element).collect();
        Self { tables: Tables::of(space.reference), roots, elements, unknowns: Unknowns::new(model, &space), space }
    }

    /// The unknowns of an element. Its nodes come first.
    pub fn element_size(&self) -> usize {
        self.unknowns.stride
    }

    /// Writes `weight` times an element's matrix, on all of those.
    pub fn element_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        self.elements[element].stiffness(self.tables, matrix);
        let signs = self.unknowns.signs_of(element);
        for (column, sign) in matrix.chunks_mut(signs.len()).zip(signs) {
            column.iter_mut().zip(signs).for_each(|(entry, other)| *entry *= weight * sign * other);
        }
    }

    /// Adds the work of each region's uniform moment, ∫ Δv, which is the outward slope's integral round that region.
    pub fn add_moments(&self, model: &Model, sum: &mut [f64]) {
        let space = &*self.space;
        let Tables { node_count, degree, .. } = *self.tables;
        for element in 0..space.element_count() {
            let (region, moment) = (space.regions[element], model.sections[space.regions[element]].moment);
            let is_outer =
                |edge: usize| space.edges.neighbour(element, edge).is_none_or(|other| space.regions[other] != region);
            let mut local = vec![0.0; self.element_size()];
            for Sample { weight, jets, on_edge, .. } in &self.tables.samples {
                let Some((edge, legendre)) = on_edge.as_ref().filter(|(edge, _)| is_outer(*edge)) else { continue };
                let length =
                    weight * (space.jacobian(element, jets.iter().map(|jet| jet.gradient)) * EDGES[*edge]).norm();
                dense::add_multiple(&mut local[node_count + edge * degree..][..degree], moment * length, legendre);
            }
            self.unknowns.scatter(element, &local, sum);
        }
    }

    /// How the section turns at a `node` on a `side` of an element, as a weight for some entries of a whole vector. It is
    /// ∇u, and with shear ∇u + γ.
    pub fn turn_at(&self, element: usize, side: usize, node: usize) -> Vec<(usize, Point)> {
        let (basis, &Tables { node_count, degree, .. }) = (&self.space.reference.basis, self.tables);
        let (at, mut weights) = (basis.node(node), vec![Point::zeros(); self.element_size()]);
        let tangent = self.space.jacobian(element, basis.jets(at).map(|jet| jet.gradient)) * EDGES[side];
        let (along, jets) = (tangent / tangent.norm_squared(), Vec::from_iter(basis.jets(at)));
        basis.nodes_on(side).for_each(|local| weights[local] = along * jets[local].gradient.dot(&EDGES[side]));
        for (order, value) in legendre(2.0 * at[(side + 1) % 3] - 1.0).take(degree).enumerate() {
            weights[node_count + side * degree + order] = outward(tangent) * value;
            weights
                .get_mut(node_count + (3 + side) * degree + order)
                .into_iter()
                .for_each(|of_shear| *of_shear = along * value);
        }
        let entries = self.unknowns.of(element).zip(weights).map(|((entry, sign), weight)| (entry, weight * sign));
        entries.filter(|(entry, weight)| *entry < self.unknowns.size && *weight != Point::zeros()).collect()
    }

    /// Calls `visit` with each element, and the section's curvature at its nodes. With shear that is no longer ∇²u.
    pub fn for_curvatures(&self, x: &[f64], mut visit: impl FnMut(usize, Vec<Tensor>)) {
        let (reference, modes) = (self.space.reference, self.tables.modes.nrows());
        let nodes = (0..self.tables.node_count).map(|node| reference.basis.node(node));
        let places: Vec<[f64; 3]> = reference.points.iter().copied().chain(nodes).collect();
        let sampled = modes_at(reference, places.into_iter());
        self.for_strains(x, |element, strains| {
            let jacobians = self.space.jacobians(element).zip(&reference.weights);
            let areas: Vec<f64> = jacobians.map(|(jacobian, weight)| weight * jacobian.determinant()).collect();
            let at_nodes =
                DMatrixView::from_slice(strains, 3, modes) * orthonormal(&sampled, &areas).columns_range(areas.len()..);
            let roots = &self.roots[self.space.regions[element]];
            visit(
                element,
                at_nodes.column_iter().map(|own| roots.curvature(Vector3::from_fn(|c, _| own[c]))).collect(),
            );
        });
    }

    fn for_strains(&self, x: &[f64], mut visit: impl FnMut(usize, &mut [f64])) {
        let (mut local, mut strains) = (vec![0.0; self.element_size()], Vec::new());
        for (index, element) in self.elements.iter().enumerate() {
            self.unknowns.gather(index, x, &mut local);
            element.strains(self.tables, &mut local, &mut strains);
            visit(index, &mut strains);
        }
    }
}

impl Term for PlateBending {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        evaluate_quadratic(self, x, weight, sum)
    }

    /// With rounding as small as the bending, and not as large as the deflection.
    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        let mut forces = vec![0.0; self.element_size()];
        self.for_strains(v, |element, strains| {
            self.elements[element].forces(self.tables, strains, &mut forces);
            forces.iter_mut().for_each(|force| *force *= weight);
            self.unknowns.scatter(element, &forces, sum);
        });
    }

    fn top_degree(&self, x: &[f64]) -> Option<TopDegree> {
        let (mut bending, degree) = (TopDegree::without_decay(Vec::new()), self.tables.degree);
        let modes = self.tables.modes.nrows();
        self.for_strains(x, |_, strains| {
            let (curvatures, rest) = strains.split_at(3 * modes);
            let shears = if self.roots[0].shear.is_some() { &rest[..2 * modes] } else { &[] };
            // The top degree has `degree` modes, and the one below it has one fewer.
            let [below, top] = [modes + 1 - 2 * degree..modes - degree, modes - degree..modes].map(|range| {
                let parts = [curvatures, shears]
                    .map(|all| &all[range.start * all.len() / modes..range.end * all.len() / modes]);
                parts.iter().map(|part| dense::dot(part, part)).sum::<f64>()
            });
            bending.energies.push(top);
            bending.tails.push(top * (top / (SLOW_DECAY * below)).min(1.0));
        });
        Some(bending)
    }
}
