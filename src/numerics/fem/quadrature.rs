//! A function's values at the quadrature points of some elements, and the integrals that go back to the nodes.
//!
//! Elements come in batches, one to a lane, and a row holds one point of each element of a batch. The last batch is
//! filled with copies that have no area.

use std::array::from_fn;

use multiversion::multiversion;

use super::lanes::{LANES, Lanes, gather, scatter, times, transform};
use super::reference::Reference;
use super::space::Space;

pub struct Quadrature {
    pub reference: &'static Reference,
    pub elements: Vec<usize>,
    pub(super) nodes: Vec<[u32; LANES]>,
    /// That which each point stands for.
    pub areas: Vec<Lanes>,
    /// For each batch, whether any of it is.
    pub(super) is_curved: Vec<bool>,
}

impl Quadrature {
    pub fn new(space: &Space, elements: Vec<usize>) -> Self {
        let (reference, count) = (space.reference, space.reference.points.len());
        let (mut nodes, mut areas) = (Vec::new(), vec![[0.0; LANES]; elements.len().div_ceil(LANES) * count]);
        for (batch, areas) in elements.chunks(LANES).zip(areas.chunks_mut(count)) {
            let filled: [&[u32]; LANES] = from_fn(|lane| space.nodes_of(batch[lane.min(batch.len() - 1)]));
            nodes.extend((0..reference.node_count()).map(|local| filled.map(|nodes| nodes[local])));
            for (lane, &element) in batch.iter().enumerate() {
                for ((jacobian, weight), row) in space.jacobians(element).zip(&reference.weights).zip(&mut *areas) {
                    row[lane] = weight * jacobian.determinant();
                }
            }
        }
        let is_curved = elements.chunks(LANES).map(|batch| batch.iter().any(|&element| space.is_curved[element]));
        Self { reference, nodes, areas, is_curved: is_curved.collect(), elements }
    }

    pub fn everywhere(space: &Space) -> Self {
        Self::new(space, (0..space.element_count()).collect())
    }

    /// The rows of the element that is listed at `index`, and its lane.
    pub fn rows_of(&self, index: usize) -> (std::ops::Range<usize>, usize) {
        let count = self.reference.points.len();
        (index / LANES * count..(index / LANES + 1) * count, index % LANES)
    }

    /// For each batch, what `of` gives for each of its elements.
    pub fn by_batch(&self, of: impl Fn(usize) -> f64) -> Vec<Lanes> {
        self.elements.chunks(LANES).map(|batch| from_fn(|lane| of(batch[lane.min(batch.len() - 1)]))).collect()
    }

    pub fn batch_of(&self, row: usize) -> usize {
        row / self.reference.points.len()
    }

    pub fn sample(&self, u: &[f64], values: &mut [Lanes]) {
        sample(self, u, values);
    }

    /// Adds Σ force φᵢ.
    pub fn add_forces(&self, forces: &[Lanes], sum: &mut [f64]) {
        add_forces(self, forces, sum);
    }

    /// Adds `weight` ∫ u φᵢ.
    pub fn add_moments(&self, weight: f64, u: &[f64], sum: &mut [f64]) {
        add_moments(self, weight, u, sum);
    }

    /// For each element, the sum over its points of what each row gives.
    pub fn totals(&self, at: impl Fn(usize) -> Lanes) -> Vec<f64> {
        let (count, mut totals) = (self.reference.points.len(), vec![[0.0; LANES]; self.is_curved.len()]);
        for (batch, total) in totals.iter_mut().enumerate() {
            for values in (batch * count..(batch + 1) * count).map(&at) {
                *total = from_fn(|lane| total[lane] + values[lane]);
            }
        }
        totals.as_flattened()[..self.elements.len()].to_vec()
    }

    /// For each element, the integral of the square of the top degree in a derivative, which each row gives.
    pub fn top_degree_energies(&self, at: impl Fn(usize) -> Lanes) -> Vec<f64> {
        let (table, count) = (&self.reference.top_derivative_modes, self.reference.points.len());
        let (mut values, mut modes) = (Vec::new(), vec![[0.0; LANES]; table.ncols()]);
        let mut energies = self.totals(|row| self.areas[row]);
        for (batch, energies) in energies.chunks_mut(LANES).enumerate() {
            values.clear();
            values.extend((batch * count..(batch + 1) * count).map(&at));
            apply_table(table, &values, &mut modes);
            for (lane, energy) in energies.iter_mut().enumerate() {
                *energy *= 2.0 * modes.iter().map(|mode| mode[lane].powi(2)).sum::<f64>();
            }
        }
        energies
    }
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn apply_table(table: &nalgebra::DMatrix<f64>, input: &[Lanes], output: &mut [Lanes]) {
    transform(table, input, output);
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn sample(quadrature: &Quadrature, u: &[f64], values: &mut [Lanes]) {
    let reference = quadrature.reference;
    let mut local = vec![[0.0; LANES]; reference.node_count()];
    for (nodes, values) in quadrature.nodes.chunks(local.len()).zip(values.chunks_mut(reference.points.len())) {
        gather(nodes, u, &mut local);
        transform(&reference.values_transposed, &local, values);
    }
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn add_forces(quadrature: &Quadrature, forces: &[Lanes], sum: &mut [f64]) {
    let reference = quadrature.reference;
    let mut local = vec![[0.0; LANES]; reference.node_count()];
    for (nodes, forces) in quadrature.nodes.chunks(local.len()).zip(forces.chunks(reference.points.len())) {
        transform(&reference.values, forces, &mut local);
        scatter(nodes, &local, sum);
    }
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn add_moments(quadrature: &Quadrature, weight: f64, u: &[f64], sum: &mut [f64]) {
    let reference = quadrature.reference;
    let [mut local, mut moments] = [0; 2].map(|_| vec![[0.0; LANES]; reference.node_count()]);
    let mut values = vec![[0.0; LANES]; reference.points.len()];
    let batches = quadrature.nodes.chunks(local.len()).zip(quadrature.areas.chunks(values.len()));
    for ((nodes, areas), &is_curved) in batches.zip(&quadrature.is_curved) {
        gather(nodes, u, &mut local);
        let scale = if is_curved {
            transform(&reference.values_transposed, &local, &mut values);
            values.iter_mut().zip(areas).for_each(|(value, area)| *value = times(*value, *area));
            transform(&reference.values, &values, &mut moments);
            [weight; LANES]
        } else {
            transform(&reference.products[0], &local, &mut moments);
            times(areas[0], [weight / reference.weights[0]; LANES])
        };
        moments.iter_mut().for_each(|moment| *moment = times(*moment, scale));
        scatter(nodes, &moments, sum);
    }
}
