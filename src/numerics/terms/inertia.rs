//! A mass matrix, by which inertia and damping both act. Its energy is ½ ∫ m u² + j |∇u|², with each region's m and j.
//!
//! The second term is the rotary inertia, with the slope for the section's turn. They differ by the shear strain, which
//! is a small part of a small term.

use std::rc::Rc;

use super::term::{Term, evaluate_quadratic};
use crate::fem::{Laplace, Quadrature, Space};
use crate::linear::dense::add_multiple;
use crate::model::{Model, Section};

pub struct Inertia {
    pub quadrature: Rc<Quadrature>,
    laplace: Rc<Laplace>,
    space: Rc<Space>,
    /// m and j in each region, or once for all.
    densities: Vec<[f64; 2]>,
}

impl Inertia {
    /// M, of a unit density everywhere.
    pub fn uniform(space: Rc<Space>, quadrature: Rc<Quadrature>, laplace: Rc<Laplace>) -> Self {
        Self { quadrature, laplace, space, densities: vec![[1.0, 0.0]] }
    }

    /// With the m and j that `of` gives for each section.
    pub fn with_densities(&self, model: &Model, of: impl Fn(&Section) -> [f64; 2]) -> Self {
        let uniform = Self::uniform(self.space.clone(), self.quadrature.clone(), self.laplace.clone());
        Self { densities: model.sections.iter().map(of).collect(), ..uniform }
    }

    /// On the nodes.
    pub fn times(&self, u: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.space.node_count()];
        self.add_tangent(u, 1.0, &mut product);
        product
    }

    fn densities_in(&self, element: usize) -> [f64; 2] {
        *self.densities.get(self.space.regions[element]).unwrap_or(&self.densities[0])
    }
}

impl Term for Inertia {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        evaluate_quadratic(self, x, weight, sum)
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        let weights = |element: usize| self.densities_in(element).map(|density| weight * density);
        match self.densities[..] {
            [[density, 0.0]] => self.quadrature.add_moments(weight * density, v, sum),
            _ => self.laplace.add_product(&self.space.nodes, weights, v, sum),
        }
    }

    fn add_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        let ((mass, scale), [density, rotary]) = (self.laplace.mass_of(element), self.densities_in(element));
        add_multiple(matrix, weight * density * scale, mass);
        if rotary > 0.0 {
            let mut of_slopes = vec![0.0; mass.len()];
            self.laplace.combine(element, 0.0, rotary, &mut of_slopes);
            add_multiple(matrix, weight, &of_slopes);
        }
    }
}
