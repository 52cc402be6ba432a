//! The film's answer to a plate whose motion is given.

use crate::fem::Space;
use crate::linear::{Analysis, Factor};
use crate::terms::{Film, FilmState};

/// At ambient pressure, under one shape of the plate.
pub struct FilmFactor<'a> {
    pub film: &'a Film,
    pub state: FilmState,
    analysis: Analysis,
    factor: Factor<1>,
}

impl<'a> FilmFactor<'a> {
    pub fn new(space: &Space, film: &'a Film, u: &[f64]) -> Self {
        let analysis =
            Analysis::new(film.unknowns.len(), &film.element_unknowns(space, 0), space.reference.node_count());
        Self { film, state: film.state(u, &vec![0.0; space.node_count()]), analysis, factor: Factor::default() }
    }

    /// Prepares to solve with `rate` S + A.
    pub fn compute(&mut self, rate: f64) {
        self.factor.compute(&self.analysis, |element, matrix| {
            matrix.fill(0.0);
            self.film.add_flow_matrix(element, &self.state, [rate, 1.0], matrix);
        });
    }

    pub fn solve(&mut self, source: &[f64]) -> Vec<f64> {
        let (nodes, mut pressure) = (&self.film.unknowns, vec![0.0; source.len()]);
        self.factor.solve(&self.analysis, |i| [source[nodes[i]]], |i, [value]| pressure[nodes[i]] = value);
        pressure
    }
}
