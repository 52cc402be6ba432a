//! The paper's plate, u = Δu = 0 on every edge, as two Laplacians: K = B M⁻¹ B + T B under a tension T.
//!
//! With a + b = c T and a b = c, M + c K = (M + a B) M⁻¹ (M + b B), whose inverse is
//! (a (M + a B)⁻¹ - b (M + b B)⁻¹) / (a - b). Unless the tension dominates, a and b are complex conjugates,
//! and one complex system of N unknowns stands for the mixed system of 2 N.

use super::Stiffness;
use crate::numerics::fem::{Laplace, Space};
use crate::numerics::geometry::Plate;
use crate::numerics::linear::{Analysis, Factor};

/// Where a and b all but coincide, they are kept this far apart, relative to their size.
const SEPARATION: f64 = 1e-5;

enum Factors {
    /// For a = p + i q, with p / q.
    Conjugate(Factor<2>, f64),
    /// For a and b, each with its weight.
    Real([(Factor<1>, f64); 2]),
}

pub struct NavierPlate {
    laplace: Laplace,
    tension: f64,
    analysis: Analysis,
    factors: Option<Factors>,
    /// Of M, once K has been applied.
    mass_factor: Option<Factor<1>>,
    nodes: Vec<u32>,
    node_count: usize,
}

impl NavierPlate {
    pub fn new(space: &Space, tension: f64) -> Self {
        let analysis = Analysis::new(space.free_count, &space.nodes, space.reference.node_count());
        let (nodes, node_count) = (space.nodes.clone(), space.node_count());
        Self { laplace: Laplace::new(space), tension, analysis, factors: None, mass_factor: None, nodes, node_count }
    }
}

impl Stiffness for NavierPlate {
    fn size(&self) -> usize {
        self.node_count
    }

    fn factorise(&mut self, shift: f64) {
        let (mean, least) = (shift * self.tension / 2.0, SEPARATION * SEPARATION * shift);
        let discriminant = mean * mean - shift;
        let last = self.factors.take();
        self.factors = Some(if discriminant < least {
            let imaginary = (-discriminant).max(least).sqrt();
            let mut factor = if let Some(Factors::Conjugate(factor, _)) = last { factor } else { Factor::default() };
            factor.compute(&self.analysis, |element, matrix| {
                let (real_part, imaginary_part) = matrix.split_at_mut(matrix.len() / 2);
                self.laplace.combine(element, 1.0, mean, real_part);
                self.laplace.combine(element, 0.0, imaginary, imaginary_part);
            });
            Factors::Conjugate(factor, mean / imaginary)
        } else {
            let a = mean + discriminant.sqrt().copysign(mean);
            Factors::Real([[a, shift / a], [shift / a, a]].map(|[root, other]| {
                let mut factor = Factor::default();
                factor.compute(&self.analysis, |element, matrix| self.laplace.combine(element, 1.0, root, matrix));
                (factor, root / (root - other))
            }))
        });
    }

    fn solve(&mut self, right_side: &[f64], solution: &mut [f64]) {
        let analysis = &self.analysis;
        match self.factors.as_mut().expect("it has been factorised") {
            Factors::Conjugate(factor, ratio) => {
                factor.solve(analysis, |node| [right_side[node], 0.0], |node, [x, y]| solution[node] = x + *ratio * y);
            }
            Factors::Real([(first, a), (second, b)]) => {
                first.solve(analysis, |node| [right_side[node]], |node, [x]| solution[node] = *a * x);
                second.solve(analysis, |node| [right_side[node]], |node, [x]| solution[node] += *b * x);
            }
        }
    }

    fn apply(&mut self, x: &[f64]) -> Vec<f64> {
        let mass_factor = self.mass_factor.get_or_insert_with(|| {
            let mut factor = Factor::default();
            factor.compute(&self.analysis, |element, matrix| self.laplace.combine(element, 1.0, 0.0, matrix));
            factor
        });
        let [mut flux, mut force] = [0; 2].map(|_| vec![0.0; x.len()]);
        self.laplace.add_product(&self.nodes, [0.0, 1.0], x, &mut flux);
        let mut moment: Vec<f64> = x.iter().map(|x| self.tension * x).collect();
        mass_factor.solve(&self.analysis, |node| [flux[node]], |node, [value]| moment[node] += value);
        self.laplace.add_product(&self.nodes, [0.0, 1.0], &moment, &mut force);
        force
    }

    fn follow(&mut self, _: &Plate, _: &Space, refined: &Space) {
        *self = Self::new(refined, self.tension);
    }
}
