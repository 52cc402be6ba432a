//! The mass matrix M of a unit density, by which inertia and damping both act. Its energy is ½ ∫ u².

use std::rc::Rc;

use super::term::{Term, evaluate_quadratic};
use crate::fem::{Laplace, Quadrature};
use crate::linear::dense::add_multiple;

pub struct Inertia {
    pub quadrature: Rc<Quadrature>,
    pub laplace: Rc<Laplace>,
}

impl Term for Inertia {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        evaluate_quadratic(self, x, weight, sum)
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        self.quadrature.add_moments(weight, v, sum);
    }

    fn add_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        let (mass, scale) = self.laplace.mass_of(element);
        add_multiple(matrix, weight * scale, mass);
    }
}
