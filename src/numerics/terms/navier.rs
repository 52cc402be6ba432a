//! Bending with the paper's edges, u = Δu = 0, as two Laplacians: its stiffness is B M⁻¹ B.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::term::{Term, evaluate_quadratic};
use crate::fem::{Laplace, Space};
use crate::linear::{Analysis, Factor};

pub struct NavierBending {
    space: Rc<Space>,
    pub laplace: Rc<Laplace>,
    /// For any matrix on the free nodes.
    pub analysis: Analysis,
    /// Of M. Most runs never need it.
    mass_factor: OnceCell<RefCell<Factor<1>>>,
}

impl NavierBending {
    pub fn new(space: Rc<Space>, laplace: Rc<Laplace>) -> Self {
        let analysis = Analysis::new(space.free_count, &space.nodes, space.reference.node_count());
        Self { space, laplace, analysis, mass_factor: OnceCell::new() }
    }
}

impl Term for NavierBending {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        evaluate_quadratic(self, x, weight, sum)
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        let mass_factor = self.mass_factor.get_or_init(|| {
            let mut factor = Factor::default();
            factor.compute(&self.analysis, |element, matrix| self.laplace.combine(element, 1.0, 0.0, matrix));
            RefCell::new(factor)
        });
        let [mut flux, mut moment] = [0; 2].map(|_| vec![0.0; v.len()]);
        self.laplace.add_product(&self.space.nodes, |_| [0.0, 1.0], v, &mut flux);
        mass_factor.borrow_mut().solve(&self.analysis, |node| [flux[node]], |node, [value]| moment[node] = value);
        self.laplace.add_product(&self.space.nodes, |_| [0.0, weight], &moment, sum);
    }
}
