//! A factor of as much of the tangent as lies within elements, with any mass and film. It needs real edges.

use super::assembled::{AssembledFactor, add_block};
use super::sum::System;
use crate::terms::{Film, FilmState, PlateBending, Term};

/// Of the plate's inertia and of M in the matrix; and the share that it holds of the voltages' softening at `lambda`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Weights {
    pub mass: f64,
    pub damping: f64,
    pub softening: f64,
    pub lambda: f64,
}

/// The film's rows are scaled so that the matrix is symmetric.
pub struct FilmBlock<'a> {
    pub film: &'a Film,
    pub state: FilmState,
    /// One over the length of the stage.
    pub rate: f64,
}

pub struct TangentFactor {
    factor: AssembledFactor,
    /// For each element, that of bending and the residual stress, which never changes.
    linear_matrices: Vec<f64>,
}

fn bending_of(system: &System) -> &PlateBending {
    system.plate_bending().expect("a request for more than the linear plate needs real edges")
}

impl TangentFactor {
    pub fn new(system: &System, film: Option<&Film>) -> Self {
        let (bending, count) = (bending_of(system), system.space.reference.node_count());
        let (size, mut nodal) = (bending.element_size(), vec![0.0; count * count]);
        let mut linear_matrices = vec![0.0; size * size * system.space.element_count()];
        for (element, matrix) in linear_matrices.chunks_mut(size * size).enumerate() {
            bending.element_matrix(element, 1.0, matrix);
            if let Some(prestress) = &system.prestress {
                nodal.fill(0.0);
                prestress.add_matrix(element, system.model.tension, &mut nodal);
                add_block(matrix, [0, 0], &nodal);
            }
        }
        Self { factor: AssembledFactor::new(&system.space, bending, film), linear_matrices }
    }

    /// In the system's last state.
    pub fn compute(&mut self, system: &mut System, weights: Weights, film: Option<FilmBlock>) {
        system.factorisations += 1;
        let (size, count) = (bending_of(system).element_size(), system.space.reference.node_count());
        let (mut nodal, resistance) = (vec![0.0; count * count], system.resistance(weights.mass, weights.damping));
        self.factor.compute(|element, matrix| {
            let linear = &self.linear_matrices[element * size * size..][..size * size];
            if film.is_some() {
                matrix.fill(0.0);
                add_block(matrix, [0, 0], linear);
            } else {
                matrix.copy_from_slice(linear);
            }
            nodal.fill(0.0);
            system.further_terms().for_each(|term| term.add_matrix(element, 1.0, &mut nodal));
            for (term, weight) in system.voltage_terms(weights.lambda) {
                term.add_matrix(element, -weights.softening * weight, &mut nodal);
            }
            resistance.add_matrix(element, 1.0, &mut nodal);
            add_block(matrix, [0, 0], &nodal);

            if let Some(FilmBlock { film, state, rate }) = &film {
                let weight = -film.gas.pressure;
                nodal.fill(0.0);
                film.add_coupling_matrix(element, weight, &mut nodal);
                add_block(matrix, [size, 0], &nodal);
                add_block(matrix, [0, size], &nodal);
                nodal.fill(0.0);
                film.add_flow_matrix(element, state, [weight, weight / rate], &mut nodal);
                add_block(matrix, [size, size], &nodal);
            }
        });
    }

    /// The number of the matrix's negative eigenvalues.
    pub fn make_definite(&mut self) -> usize {
        self.factor.make_definite()
    }

    pub fn solve(&mut self, right_side: &[f64]) -> Vec<f64> {
        let mut solution = vec![0.0; right_side.len()];
        self.factor.solve(right_side, &mut solution);
        solution
    }
}
