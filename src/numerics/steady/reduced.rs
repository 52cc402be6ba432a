//! The steady equations on a subspace: with u = V a, they read a = λ Vᵀ F(V a).

use nalgebra::{DMatrix, DVector};

use crate::numerics::linear::dense::{add_multiple, dot};
use crate::numerics::model::load_law;
use crate::numerics::operators::{LoadPoints, Stiffness, Subspace, combination};

/// So many points of every shape stay in the first cache together.
const BLOCK: usize = 256;

pub struct ReducedPlate<'a> {
    /// Factorised for `STATIC_SHIFT`.
    pub stiffness: &'a mut dyn Stiffness,
    pub subspace: Subspace,
    points: LoadPoints,
    /// Each shape at the load's points.
    samples: Vec<Vec<f64>>,
}

pub struct ReducedLoad {
    /// Vᵀ F(u).
    pub force: DVector<f64>,
    /// Vᵀ F′(u) V.
    pub softening: DMatrix<f64>,
    /// Where the load acts.
    pub least_gap: f64,
}

impl<'a> ReducedPlate<'a> {
    /// It starts with the response to the flat plate's load; `None` if the plate gives way without any.
    pub fn new(stiffness: &'a mut dyn Stiffness, points: LoadPoints) -> Option<Self> {
        let mut plate = Self { stiffness, subspace: Subspace::default(), points, samples: Vec::new() };
        plate.extend(std::iter::repeat(load_law::pressure(0.0)), 0.0).then_some(plate)
    }

    pub fn dimension(&self) -> usize {
        self.samples.len()
    }

    /// V a at the load's points.
    pub fn sampled(&self, coefficients: &DVector<f64>) -> Vec<f64> {
        combination(&self.samples, coefficients)
    }

    pub fn sample(&self, nodal: &[f64]) -> Vec<f64> {
        self.points.sample(nodal)
    }

    /// Adds the response to a pressure at each of the load's points, unless what is new in it is `negligible`.
    pub fn extend(&mut self, pressures: impl Iterator<Item = f64>, negligible: f64) -> bool {
        let force = self.points.forces(pressures, self.stiffness.size());
        let is_added = self.subspace.add_response(self.stiffness, force, negligible);
        self.samples.extend(self.subspace.shapes.last().filter(|_| is_added).map(|shape| self.points.sample(shape)));
        is_added
    }

    /// For the load λ f(u), with `u` at the load's points.
    pub fn extend_for_state(&mut self, lambda: f64, u: &[f64], negligible: f64) -> bool {
        self.extend(u.iter().map(|&u| lambda * load_law::pressure(u)), negligible)
    }

    /// For the change in that load along `mode`.
    pub fn extend_for_mode(&mut self, lambda: f64, u: &[f64], mode: &[f64], negligible: f64) -> bool {
        self.extend(u.iter().zip(mode).map(|(&u, mode)| lambda * load_law::softening(u) * mode), negligible)
    }

    pub fn load(&self, coefficients: &DVector<f64>) -> ReducedLoad {
        let size = self.dimension();
        let mut load =
            ReducedLoad { force: DVector::zeros(size), softening: DMatrix::zeros(size, size), least_gap: 1.0 };
        let [mut u, mut pressure, mut softening, mut weighted] = [[0.0; BLOCK]; 4];
        for (block, weights) in self.points.weights.chunks(BLOCK).enumerate() {
            let shape = |i: usize| &self.samples[i][block * BLOCK..][..weights.len()];
            u.fill(0.0);
            (0..size).for_each(|i| add_multiple(&mut u, coefficients[i], shape(i)));
            load.least_gap = load.least_gap.min(1.0 + apply_law(&u, weights, &mut pressure, &mut softening));
            for i in 0..size {
                load.force[i] += dot(&pressure, shape(i));
                weighted.iter_mut().zip(&softening).zip(shape(i)).for_each(|((product, a), b)| *product = a * b);
                (0..=i).for_each(|j| load.softening[(i, j)] += dot(&weighted, shape(j)));
            }
        }
        load.softening.fill_upper_triangle_with_lower_triangle();
        load
    }

    /// ∫ c(u) where the load acts.
    pub fn capacitance(&self, coefficients: &DVector<f64>) -> f64 {
        let u = self.sampled(coefficients);
        u.iter().zip(&self.points.weights).map(|(&u, weight)| weight * load_law::capacitance(u)).sum()
    }
}

/// Returns the least u.
#[multiversion::multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn apply_law(u: &[f64; BLOCK], weights: &[f64], pressure: &mut [f64; BLOCK], softening: &mut [f64; BLOCK]) -> f64 {
    for (i, weight) in weights.iter().enumerate().take(BLOCK) {
        (pressure[i], softening[i]) = (weight * load_law::pressure(u[i]), weight * load_law::softening(u[i]));
    }
    let lower = |least: [f64; 8], u: &[f64; 8]| std::array::from_fn(|i| if u[i] < least[i] { u[i] } else { least[i] });
    u.as_chunks().0.iter().fold([0.0; 8], lower).into_iter().fold(0.0, f64::min)
}
