//! The points at which a force acts: the quadrature points of some elements, and then others that lie anywhere.

use std::rc::Rc;

use super::lanes::LANES;
use super::{Place, Quadrature, Sampler, Space};
use crate::linear::dense::add_multiple;

pub struct Points {
    pub quadrature: Rc<Quadrature>,
    pub places: Vec<Place>,
    pub scattered: Sampler,
    /// For each element: where the quadrature lists it, and the scattered points in it.
    contents: Vec<(Option<usize>, Vec<usize>)>,
}

impl Points {
    pub fn new(space: &Space, quadrature: Rc<Quadrature>, places: Vec<Place>) -> Self {
        let mut contents = vec![(None, Vec::new()); space.element_count()];
        quadrature.elements.iter().enumerate().for_each(|(index, &element)| contents[element].0 = Some(index));
        places.iter().enumerate().for_each(|(index, place)| contents[place.element].1.push(index));
        Self { quadrature, scattered: Sampler::at_places(space, &places), places, contents }
    }

    /// Where the scattered points start in a list.
    pub fn first_scattered(&self) -> usize {
        LANES * self.quadrature.areas.len()
    }

    pub fn count(&self) -> usize {
        self.first_scattered() + self.places.len()
    }

    pub fn sample(&self, u: &[f64]) -> Vec<f64> {
        let mut values = Vec::new();
        self.sample_into(u, &mut values);
        values
    }

    pub fn sample_into(&self, u: &[f64], values: &mut Vec<f64>) {
        values.resize(self.count(), 0.0);
        let (regular, scattered) = values.split_at_mut(self.first_scattered());
        self.quadrature.sample(u, regular.as_chunks_mut().0);
        scattered.iter_mut().zip(self.scattered.values(u)).for_each(|(value, sampled)| *value = sampled);
    }

    /// The transpose of `sample`.
    pub fn add_forces(&self, forces: &[f64], sum: &mut [f64]) {
        let (regular, scattered) = forces.split_at(self.first_scattered());
        self.quadrature.add_forces(regular.as_chunks().0, sum);
        self.scattered.add_forces(scattered.iter().copied(), sum);
    }

    /// Adds the forces of a spring at each point, for a deflection `v`.
    pub fn add_springs(&self, weight: f64, stiffnesses: &[f64], v: &[f64], sum: &mut [f64]) {
        let mut forces = self.sample(v);
        forces.iter_mut().zip(stiffnesses).for_each(|(force, stiffness)| *force *= weight * stiffness);
        self.add_forces(&forces, sum);
    }

    /// Adds the matrix of those springs in one element.
    pub fn add_matrix(&self, element: usize, stiffness: impl Fn(usize) -> f64, matrix: &mut [f64]) {
        let regular: Vec<f64> = self.regular_in(element).map(&stiffness).collect();
        if regular.iter().any(|stiffness| *stiffness != 0.0) {
            self.quadrature.reference.add_value_product(&regular, matrix);
        }
        for &point in &self.contents[element].1 {
            let (shares, stiffness) = (self.scattered.weights_of(point), stiffness(self.first_scattered() + point));
            for (column, share) in matrix.chunks_mut(shares.len()).zip(shares).filter(|_| stiffness != 0.0) {
                add_multiple(column, stiffness * share, shares);
            }
        }
    }

    pub fn place_of(&self, point: usize) -> Place {
        let Quadrature { elements, reference, .. } = &*self.quadrature;
        let (row, count) = (point / LANES, reference.points.len());
        match point.checked_sub(self.first_scattered()) {
            Some(scattered) => self.places[scattered],
            None => Place { element: elements[row / count * LANES + point % LANES], at: reference.points[row % count] },
        }
    }

    /// Its quadrature points.
    pub fn regular_in(&self, element: usize) -> impl Iterator<Item = usize> + use<> {
        let (rows, lane) = self.contents[element].0.map_or((0..0, 0), |index| self.quadrature.rows_of(index));
        rows.map(move |row| LANES * row + lane)
    }

    pub fn all_in(&self, element: usize) -> impl Iterator<Item = usize> {
        self.regular_in(element).chain(self.contents[element].1.iter().map(|point| self.first_scattered() + point))
    }
}
