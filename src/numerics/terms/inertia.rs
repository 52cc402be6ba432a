//! The mass matrix M of a unit density, by which inertia and damping both act. Its energy is ½ ∫ u² + r² |∇u|².
//!
//! The second term is the rotary inertia, with the slope for the section's turn. They differ by the shear strain, which
//! is a small part of a small term.

use std::rc::Rc;

use super::term::{Term, evaluate_quadratic};
use crate::fem::{Laplace, Quadrature, Space};
use crate::linear::dense::add_multiple;

pub struct Inertia {
    pub quadrature: Rc<Quadrature>,
    pub laplace: Rc<Laplace>,
    pub space: Rc<Space>,
    /// r².
    pub rotary: f64,
}

impl Term for Inertia {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        evaluate_quadratic(self, x, weight, sum)
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        self.quadrature.add_moments(weight, v, sum);
        if self.rotary > 0.0 {
            self.laplace.add_product(&self.space.nodes, [0.0, weight * self.rotary], v, sum);
        }
    }

    fn add_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        let (mass, scale) = self.laplace.mass_of(element);
        add_multiple(matrix, weight * scale, mass);
        if self.rotary > 0.0 {
            let mut of_slopes = vec![0.0; mass.len()];
            self.laplace.combine(element, 0.0, self.rotary, &mut of_slopes);
            add_multiple(matrix, weight, &of_slopes);
        }
    }
}
