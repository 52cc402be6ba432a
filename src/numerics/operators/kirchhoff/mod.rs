//! Kirchhoff's plate with clamped, simply supported and free edges, by the hybridised Hellan-Herrmann-Johnson method.
//!
//! Beside u, each edge of the mesh carries the slope θ across it, which has no mass. A clamped edge fixes u and θ, a
//! simple support u alone, and a free edge neither; the conditions on moments and forces then hold by themselves.
//! With the moments eliminated in each element, M + c K is real and positive definite.

mod element;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use nalgebra::{DMatrix, DVector};

use super::Stiffness;
use crate::numerics::fem::{Laplace, Space};
use crate::numerics::geometry::{Plate, Support};
use crate::numerics::linear::{Analysis, Factor};

const HELD: u32 = u32::MAX;
/// The relative error that a solve may keep.
const SOLVE_ERROR: f64 = 1e-7;
const MAX_CORRECTIONS: usize = 6;

/// By the corners of the element, which refinement leaves alone unless it splits it.
type Stiffnesses = HashMap<[u32; 3], DMatrix<f64>>;

pub struct KirchhoffPlate {
    corners: Vec<[u32; 3]>,
    stiffnesses: Stiffnesses,
    /// Empty without tension.
    prestress: Vec<DMatrix<f64>>,
    tension: f64,
    unknowns: Vec<u32>,
    /// For each of them: -1 where the edge's own θ has the other sign.
    signs: Vec<f64>,
    laplace: Laplace,
    analysis: Analysis,
    factor: Factor<1>,
    shift: f64,
    has_free_edge: bool,
    /// For each solve with this factor, once known.
    corrections: Option<usize>,
    size: usize,
    free_count: usize,
    node_count: usize,
}

impl KirchhoffPlate {
    pub fn new(plate: &Plate, space: &Space) -> Self {
        Self::reusing(plate, space, Stiffnesses::new())
    }

    fn reusing(plate: &Plate, space: &Space, mut known: Stiffnesses) -> Self {
        let (degree, corners) = (space.degree() as u32, space.mesh.triangles.clone());
        let mut first_slope = vec![0; space.edges.ends.len()];
        for (segment, &edge) in space.mesh.boundary.iter().zip(&space.edges.of_segment) {
            if plate.sides()[segment.side].support == Support::Clamped {
                first_slope[edge as usize] = HELD;
            }
        }
        let mut size = space.free_count as u32;
        for first in first_slope.iter_mut().filter(|first| **first != HELD) {
            (*first, size) = (size, size + degree);
        }

        let (mut unknowns, mut signs, mut stiffnesses) = (Vec::new(), Vec::new(), Stiffnesses::new());
        for (element, corners) in corners.iter().enumerate() {
            unknowns.extend(
                space.nodes_of(element).iter().map(|&n| if (n as usize) < space.free_count { n } else { HELD }),
            );
            signs.resize(unknowns.len(), 1.0);
            for (&from, &edge) in corners.iter().zip(&space.edges.of_triangle[element]) {
                unknowns.extend((0..degree).map(|order| first_slope[edge as usize].saturating_add(order)));
                // Seen from the other side, the normal turns round, and so does each odd polynomial.
                let is_reversed = space.edges.ends[edge as usize][0] != from;
                signs.extend((0..degree).map(|order| if is_reversed && order % 2 == 0 { -1.0 } else { 1.0 }));
            }
            let stiffness =
                known.remove(corners).unwrap_or_else(|| element::stiffness(space, element, plate.poisson_ratio()));
            stiffnesses.insert(*corners, stiffness);
        }
        Self {
            analysis: Analysis::new(size as usize, &unknowns, unknowns.len() / corners.len()),
            corners,
            stiffnesses,
            prestress: if plate.tension() == 0.0 { Vec::new() } else { prestress(plate, space) },
            tension: plate.tension(),
            unknowns,
            signs,
            shift: 0.0,
            has_free_edge: plate.has(Support::Free),
            corrections: None,
            size: size as usize,
            laplace: Laplace::new(space),
            factor: Factor::default(),
            free_count: space.free_count,
            node_count: space.reference.node_count(),
        }
    }
}

/// What a unit tension adds to the stiffness of each element.
pub fn prestress(plate: &Plate, space: &Space) -> Vec<DMatrix<f64>> {
    super::prestress::prestress(space, plate.poisson_ratio(), plate.has(Support::Free))
}

impl KirchhoffPlate {
    fn element_size(&self) -> usize {
        self.signs.len() / self.corners.len()
    }

    fn solve_once(&mut self, right_side: &[f64], sum: &mut [f64]) {
        let entry = |unknown: usize| [right_side.get(unknown).copied().unwrap_or(0.0)];
        self.factor.solve(&self.analysis, entry, |unknown, [value]| sum[unknown] += value);
    }

    /// `right_side` - (M + c K) x. Each element's mean deflection, which bends nothing, is taken out first, so
    /// that rounding is as small as the bending and not as large as the deflection.
    fn residual(&self, right_side: &[f64], x: &[f64]) -> Vec<f64> {
        let (size, nodes) = (self.element_size(), self.node_count);
        let mut residual = right_side.to_vec();
        residual.resize(x.len(), 0.0);
        let (mut nodal, mut force) = (DMatrix::zeros(nodes, nodes), DVector::zeros(size));
        for (element, (unknowns, signs)) in self.unknowns.chunks(size).zip(self.signs.chunks(size)).enumerate() {
            let mut local = DVector::from_fn(size, |i, _| signs[i] * x.get(unknowns[i] as usize).unwrap_or(&0.0));
            nodal_matrix(
                &self.laplace,
                self.prestress.get(element),
                self.shift * self.tension,
                element,
                nodal.as_mut_slice(),
            );
            let nodal_force = &nodal * local.rows(0, nodes);
            let mean = local.rows(0, nodes).mean();
            local.rows_mut(0, nodes).add_scalar_mut(-mean);
            force.gemv(self.shift, &self.stiffnesses[&self.corners[element]], &local, 0.0);
            let net = force.rows(0, nodes).mean();
            force.rows_mut(0, nodes).zip_apply(&nodal_force, |force, nodal_force| *force += nodal_force - net);
            for ((&unknown, sign), force) in unknowns.iter().zip(signs).zip(&force) {
                residual.get_mut(unknown as usize).into_iter().for_each(|entry| *entry -= sign * force);
            }
        }
        residual
    }
}

/// M + `weight` S.
fn nodal_matrix(laplace: &Laplace, prestress: Option<&DMatrix<f64>>, weight: f64, element: usize, matrix: &mut [f64]) {
    laplace.combine(element, 1.0, 0.0, matrix);
    matrix.iter_mut().zip(prestress.into_iter().flatten()).for_each(|(entry, s)| *entry += weight * s);
}

impl Stiffness for KirchhoffPlate {
    fn factorise(&mut self, shift: f64) {
        let (size, mut nodal) = (self.element_size(), vec![0.0; self.node_count.pow(2)]);
        self.factor.compute(&self.analysis, |element, matrix| {
            let signs = &self.signs[element * size..][..size];
            let stiffness = self.stiffnesses[&self.corners[element]].as_slice();
            for ((row, source), sign) in matrix.chunks_mut(size).zip(stiffness.chunks(size)).zip(signs) {
                row.iter_mut().zip(source).zip(signs).for_each(|((entry, k), other)| *entry = shift * sign * k * other);
            }
            nodal_matrix(&self.laplace, self.prestress.get(element), shift * self.tension, element, &mut nodal);
            for (row, source) in matrix.chunks_mut(size).zip(nodal.chunks(self.node_count)) {
                row.iter_mut().zip(source).for_each(|(entry, added)| *entry += added);
            }
        });
        (self.shift, self.corrections) = (shift, (!self.has_free_edge).then_some(0));
    }

    /// Small elements that ride on a soft support act as springs of rounding error. Iterative refinement removes
    /// them, and the first solve with a factor shows how many corrections it needs.
    fn solve(&mut self, right_side: &[f64], solution: &mut [f64]) {
        let (right_side, mut x) = (&right_side[..self.free_count], vec![0.0; self.size]);
        self.solve_once(right_side, &mut x);
        let mut done = 0;
        while done < self.corrections.unwrap_or(1) {
            let (residual, before) = (self.residual(right_side, &x), DVector::from_column_slice(&x[..self.free_count]));
            self.solve_once(&residual, &mut x);
            done += 1;
            self.corrections.get_or_insert_with(|| {
                let error = (DVector::from_column_slice(&x[..self.free_count]) - &before).amax() / before.amax();
                ((SOLVE_ERROR.ln() / error.min(0.5).ln()) as usize).min(MAX_CORRECTIONS)
            });
        }
        solution[..self.free_count].copy_from_slice(&x[..self.free_count]);
    }

    fn follow(&mut self, plate: &Plate, refined: &Space) {
        *self = Self::reusing(plate, refined, std::mem::take(&mut self.stiffnesses));
    }
}
