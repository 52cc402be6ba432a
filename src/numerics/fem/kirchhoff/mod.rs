//! Kirchhoff's plate with clamped, simply supported and free edges, by the hybridised Hellan-Herrmann-Johnson method.
//!
//! Beside u, each edge of the mesh carries the slope θ across it, which has no mass. A clamped edge fixes u and θ, a
//! simple support u alone, and a free edge neither; the conditions on moments and forces then hold by themselves.
//! With the moments eliminated in each element, M + c K is real and positive definite.

mod element;
mod membrane;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use nalgebra::DMatrix;

use super::laplace::Laplace;
use super::{Bending, Space};
use crate::numerics::geometry::{Plate, Support};
use crate::numerics::linear::{Analysis, Factor};

const HELD: u32 = u32::MAX;

/// By the corners of the element, which refinement leaves alone unless it splits it.
type Stiffnesses = HashMap<[u32; 3], DMatrix<f64>>;

pub struct KirchhoffPlate {
    corners: Vec<[u32; 3]>,
    stiffnesses: Stiffnesses,
    /// Empty without tension.
    stretching: Vec<DMatrix<f64>>,
    tension: f64,
    /// For each unknown of each element: -1 where the edge's own θ has the other sign.
    signs: Vec<f64>,
    laplace: Laplace,
    analysis: Analysis,
    factor: Factor<1>,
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
            stretching: if plate.tension() == 0.0 { Vec::new() } else { stretching(plate, space) },
            tension: plate.tension(),
            signs,
            laplace: Laplace::new(space),
            factor: Factor::default(),
            free_count: space.free_count,
            node_count: space.reference.node_count(),
        }
    }
}

/// What a unit tension adds to the stiffness of each element.
pub fn stretching(plate: &Plate, space: &Space) -> Vec<DMatrix<f64>> {
    membrane::stretching(space, plate.poisson_ratio(), plate.has(Support::Free))
}

impl Bending for KirchhoffPlate {
    fn factorise(&mut self, shift: f64) {
        let (size, mut nodal) = (self.signs.len() / self.corners.len(), vec![0.0; self.node_count.pow(2)]);
        self.factor.compute(&self.analysis, |element, matrix| {
            let signs = &self.signs[element * size..][..size];
            let stiffness = self.stiffnesses[&self.corners[element]].as_slice();
            for ((row, source), sign) in matrix.chunks_mut(size).zip(stiffness.chunks(size)).zip(signs) {
                row.iter_mut().zip(source).zip(signs).for_each(|((entry, k), other)| *entry = shift * sign * k * other);
            }
            self.laplace.combine(element, 1.0, 0.0, &mut nodal);
            if let Some(stretching) = self.stretching.get(element) {
                nodal.iter_mut().zip(stretching.as_slice()).for_each(|(entry, s)| *entry += shift * self.tension * s);
            }
            for (row, source) in matrix.chunks_mut(size).zip(nodal.chunks(self.node_count)) {
                row.iter_mut().zip(source).for_each(|(entry, added)| *entry += added);
            }
        });
    }

    fn solve(&mut self, right_side: &[f64], solution: &mut [f64]) {
        let (right_side, solution) = (&right_side[..self.free_count], &mut solution[..self.free_count]);
        self.factor.solve(
            &self.analysis,
            |unknown| [right_side.get(unknown).copied().unwrap_or(0.0)],
            |unknown, [value]| solution.get_mut(unknown).into_iter().for_each(|entry| *entry = value),
        );
    }

    fn follow(&mut self, plate: &Plate, refined: &Space) {
        *self = Self::reusing(plate, refined, std::mem::take(&mut self.stiffnesses));
    }
}
