//! Stretching on a subspace, where its energy is a polynomial in the coefficients a:
//!
//! ```text
//! U = ¼ Σ Q[ij, kl] aᵢ aⱼ aₖ aₗ + ½ a · S a,   Q[ij, kl] = ∫ N(φᵢ, φⱼ) ∇φₖ · ∇φₗ.
//! ```
//!
//! Each pair ij takes a solve in the plane. Most shapes only correct a few leading ones, so terms in which fewer than
//! two of the four lead are left out, and the solves grow with the number of shapes and not with its square.

use nalgebra::{DMatrix, DVector};

use crate::numerics::fem::Tensor;
use crate::numerics::linear::dense::dot;
use crate::numerics::operators::{Stretching, fluxes};

pub struct ReducedStretching {
    pub whole: Stretching,
    /// Of each shape.
    slopes: Vec<Vec<f64>>,
    leading: Vec<usize>,
    /// Of each pair of leading shapes.
    stresses: Vec<([usize; 2], Vec<Tensor>)>,
    /// Q, with a row and a column for each unordered pair.
    quartic: DMatrix<f64>,
    /// S, which takes out a borrowed tension.
    quadratic: DMatrix<f64>,
}

/// An energy, with its first and second derivatives.
pub struct Elastic {
    pub energy: f64,
    pub force: DVector<f64>,
    pub tangent: DMatrix<f64>,
}

fn pair(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

impl ReducedStretching {
    pub fn new(whole: Stretching) -> Self {
        let [quartic, quadratic] = [0; 2].map(|_| DMatrix::zeros(0, 0));
        Self { whole, slopes: Vec::new(), leading: Vec::new(), stresses: Vec::new(), quartic, quadratic }
    }

    pub fn add_shape(&mut self, shape: &[f64]) {
        let new = self.slopes.len();
        self.slopes.push(self.whole.in_plane.quadrature.slopes(shape));
        self.quartic.resize_mut(pair(0, new + 1), pair(0, new + 1), 0.0);
        self.quadratic.resize_mut(new + 1, new + 1, 0.0);
        if self.whole.borrowed_tension != 0.0 {
            let flux = fluxes(&self.whole.unit_stress, &self.slopes[new]);
            for (other, slopes) in self.slopes.iter().enumerate() {
                let entry = -self.whole.borrowed_tension * dot(&flux, slopes);
                (self.quadratic[(new, other)], self.quadratic[(other, new)]) = (entry, entry);
            }
        }
        for (of, stresses) in &self.stresses {
            integrate(&mut self.quartic, &self.slopes, *of, stresses, &[new]);
        }
        self.leading.clone().into_iter().for_each(|leader| self.solve_pair(leader, new));
        if new == 0 {
            self.promote(0);
        }
    }

    /// Makes a shape a leading one. False if it was.
    pub fn promote(&mut self, shape: usize) -> bool {
        let is_new = !self.leading.contains(&shape);
        if is_new {
            self.leading.push(shape);
            (0..self.slopes.len()).for_each(|other| self.solve_pair(shape, other));
        }
        is_new
    }

    fn solve_pair(&mut self, leader: usize, other: usize) {
        let stresses = self.whole.stresses(&self.slopes[leader], &self.slopes[other]);
        if self.leading.contains(&other) {
            integrate(
                &mut self.quartic,
                &self.slopes,
                [leader, other],
                &stresses,
                &Vec::from_iter(0..self.slopes.len()),
            );
            self.stresses.push(([leader, other], stresses));
        } else {
            integrate(&mut self.quartic, &self.slopes, [leader, other], &stresses, &self.leading);
        }
    }

    pub fn at(&self, a: &DVector<f64>) -> Elastic {
        let size = self.slopes.len();
        // Column m is half the derivative of the products aᵢ aⱼ along aₘ, with each unordered pair counted twice.
        let mut halves = DMatrix::zeros(self.quartic.nrows(), size);
        (0..size).for_each(|m| (0..size).for_each(|j| halves[(pair(m, j), m)] = a[j]));
        let changes = &self.quartic * &halves;
        let by_pair = &changes * a;
        let stress = DMatrix::from_fn(size, size, |k, l| by_pair[pair(k, l)]);
        let (cubic, linear) = (&stress * a, &self.quadratic * a);
        Elastic {
            energy: a.dot(&cubic) / 4.0 + a.dot(&linear) / 2.0,
            force: cubic + linear,
            tangent: stress + halves.tr_mul(&changes) * 2.0 + &self.quadratic,
        }
    }
}

/// Fills in Q between the pair that has these stresses and every pair with a shape among `partners`.
fn integrate(
    quartic: &mut DMatrix<f64>,
    slopes: &[Vec<f64>],
    [i, j]: [usize; 2],
    stresses: &[Tensor],
    partners: &[usize],
) {
    for (done, &k) in partners.iter().enumerate() {
        let flux = fluxes(stresses, &slopes[k]);
        for l in (0..slopes.len()).filter(|l| !partners[..done].contains(l)) {
            let entry = dot(&flux, &slopes[l]);
            (quartic[(pair(i, j), pair(k, l))], quartic[(pair(k, l), pair(i, j))]) = (entry, entry);
        }
    }
}
