//! Kirchhoff's plate with clamped, simply supported and free edges, by the hybridised Hellan-Herrmann-Johnson method.
//!
//! Beside u, each edge of the mesh carries the slope θ across it, which has no mass. A clamped edge fixes u and θ, a
//! simple support u alone, and a free edge neither; the conditions on moments and forces then hold by themselves.
//! With the moments eliminated in each element, M + c K is real and positive definite.

mod element;
mod tables;
#[cfg(test)]
mod tests;
mod unknowns;

use std::any::Any;
use std::collections::HashMap;

use super::{Prestress, Stiffness, TopDegree};
use crate::numerics::fem::{Laplace, Space};
use crate::numerics::geometry::Plate;
use crate::numerics::linear::{Analysis, Factor, dense};
use element::Element;
use tables::{EDGES, Sample, Tables};
use unknowns::Unknowns;

/// From one degree to the next, the energy falls by about this much in the layers round a corner.
const SLOW_DECAY: f64 = 0.1;

pub struct KirchhoffPlate {
    tables: &'static Tables,
    elements: Vec<Element>,
    pub unknowns: Unknowns,
    /// With the tension that scales it.
    prestress: Option<(Prestress, f64)>,
    mass: Laplace,
    analysis: Analysis,
    factor: Factor<1>,
}

impl KirchhoffPlate {
    pub fn new(plate: &Plate, space: &Space) -> Self {
        let elements = (0..space.element_count()).map(|element| Element::new(space, element, plate.poisson_ratio()));
        let prestress = (plate.tension() != 0.0).then(|| Prestress::new(plate, space));
        Self::assemble(plate, space, elements.collect(), prestress)
    }

    fn assemble(plate: &Plate, space: &Space, elements: Vec<Element>, prestress: Option<Prestress>) -> Self {
        let (tables, unknowns) = (Tables::of(space.reference), Unknowns::new(plate, space));
        Self {
            tables,
            elements,
            analysis: unknowns.analysis(),
            unknowns,
            prestress: prestress.map(|prestress| (prestress, plate.tension())),
            mass: Laplace::new(space),
            factor: Factor::default(),
        }
    }

    /// `None` for Navier edges.
    pub fn behind(stiffness: &mut dyn Stiffness) -> Option<&mut Self> {
        (stiffness as &mut dyn Any).downcast_mut()
    }

    pub fn prestress(&self) -> Option<&Prestress> {
        self.prestress.as_ref().map(|(prestress, _)| prestress)
    }

    /// As `factorise`, with whatever `add` adds to each element's matrix on its nodes.
    pub fn factorise_adding(&mut self, shift: f64, add: impl FnMut(usize, &mut [f64])) {
        let mut factor = std::mem::take(&mut self.factor);
        factor.compute(&self.analysis, self.element_matrices([1.0, shift], add));
        self.factor = factor;
    }

    /// For a caller that keeps the elements' matrices, and changes only a few.
    pub fn factorise_from(&mut self, fill: impl FnMut(usize, &mut [f64])) {
        self.factor.compute(&self.analysis, fill);
    }

    /// The unknowns of an element. Its nodes come first.
    pub fn element_size(&self) -> usize {
        self.tables.size
    }

    /// What writes an element's matrix of `mass` M + `shift` K, with whatever `add` adds on its nodes.
    pub fn element_matrices(
        &self,
        [mass, shift]: [f64; 2],
        mut add: impl FnMut(usize, &mut [f64]),
    ) -> impl FnMut(usize, &mut [f64]) {
        let Tables { size, node_count, .. } = *self.tables;
        let [mut nodal, mut added] = [0; 2].map(|_| vec![0.0; node_count * node_count]);
        move |element, matrix| {
            self.elements[element].stiffness(self.tables, matrix);
            self.mass.combine(element, mass, 0.0, &mut nodal);
            if let Some((prestress, tension)) = &self.prestress {
                prestress.element_matrix(element, &mut added);
                dense::add_multiple(&mut nodal, shift * tension, &added);
            }
            add(element, &mut nodal);
            let signs = self.unknowns.signs_of(element);
            for (column, sign) in matrix.chunks_mut(size).zip(signs) {
                column.iter_mut().zip(signs).for_each(|(entry, other)| *entry *= shift * sign * other);
            }
            for (column, source) in matrix.chunks_mut(size).zip(nodal.chunks(node_count)) {
                column.iter_mut().zip(source).for_each(|(entry, added)| *entry += added);
            }
        }
    }

    /// Adds the work of a uniform `moment`, ∫ Δv, which is the outward slope's integral round the edge.
    pub fn add_moment(&self, space: &Space, moment: f64, sum: &mut [f64]) {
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

impl Stiffness for KirchhoffPlate {
    fn size(&self) -> usize {
        self.unknowns.size
    }

    fn factorise(&mut self, shift: f64) {
        self.factorise_adding(shift, |_, _| {});
    }

    fn solve(&mut self, right_side: &[f64], solution: &mut [f64]) {
        let entry = |unknown: usize| [right_side.get(self.unknowns.entry_of(unknown)).copied().unwrap_or(0.0)];
        self.factor.solve(&self.analysis, entry, |unknown, [value]| {
            if let Some(entry) = solution.get_mut(self.unknowns.entry_of(unknown)) {
                *entry = value;
            }
        });
    }

    fn is_definite(&self) -> bool {
        self.prestress.is_none() || self.factor.is_definite(&self.analysis)
    }

    fn apply(&mut self, x: &[f64]) -> Vec<f64> {
        let (mut product, mut forces) = (vec![0.0; x.len()], vec![0.0; self.tables.size]);
        self.for_curvatures(x, |element, curvatures| {
            self.elements[element].forces(self.tables, curvatures, &mut forces);
            self.unknowns.scatter(element, &forces, &mut product);
        });
        if let Some((prestress, tension)) = &self.prestress {
            prestress.add_product(*tension, x, &mut product);
        }
        product
    }

    fn top_degree_energies(&self, space: &Space, x: &[f64]) -> Option<TopDegree> {
        let (mut bending, degree) = (TopDegree::without_decay(Vec::new()), self.tables.degree);
        self.for_curvatures(x, |_, curvatures| {
            let (lower, top) = curvatures.split_at(curvatures.len() - 3 * degree);
            let [below, top] = [&lower[lower.len() - 3 * (degree - 1)..], top].map(|modes| dense::dot(modes, modes));
            bending.energies.push(top);
            bending.tails.push(top * (top / (SLOW_DECAY * below)).min(1.0));
        });
        Some(match &self.prestress {
            Some((prestress, tension)) => bending.plus(tension.abs(), &prestress.top_degree_energies(space, x)),
            None => bending,
        })
    }

    fn follow(&mut self, plate: &Plate, coarse: &Space, refined: &Space) {
        // Refinement leaves the corners of an element alone unless it splits it.
        let known = coarse.mesh.triangles.iter().zip(std::mem::take(&mut self.elements));
        let mut curved: HashMap<_, _> =
            known.filter(|(_, element)| matches!(element, Element::Curved { .. })).collect();
        let element = |(index, corners)| {
            curved.remove(corners).unwrap_or_else(|| Element::new(refined, index, plate.poisson_ratio()))
        };
        let elements = refined.mesh.triangles.iter().enumerate().map(element).collect();
        let prestress = self.prestress.take().map(|(prestress, _)| prestress.followed(plate, coarse, refined));
        let factor = std::mem::take(&mut self.factor);
        *self = Self { factor, ..Self::assemble(plate, refined, elements, prestress) };
    }
}
