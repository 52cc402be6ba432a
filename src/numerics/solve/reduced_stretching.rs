//! Stretching on a subspace, where its energy is a polynomial in the coefficients a:
//!
//! ```text
//! U = ¼ Σ Q[ij, kl] aᵢ aⱼ aₖ aₗ + ½ Σ T[i, kl] aᵢ aₖ aₗ,
//! Q[ij, kl] = ∫ N(φᵢ, φⱼ) ∇φₖ · ∇φₗ,   T[i, kl] = ∫ S(φᵢ) ∇φₖ · ∇φₗ.
//! ```
//!
//! Each pair ij takes a solve in the plane. Most shapes only correct a few leading ones, so terms in which fewer than
//! two of the four lead are left out, and the solves grow with the number of shapes and not with its square.

use nalgebra::{DMatrix, DVector};

use crate::fem::lanes::flat;
use crate::fem::{Tensors, Vectors, fluxes};
use crate::linear::dense::dot;
use crate::terms::Stretching;

#[derive(Default)]
pub struct ReducedStretching {
    /// Of each shape.
    slopes: Vec<Vectors>,
    leading: Vec<usize>,
    /// Of each pair of leading shapes.
    stresses: Vec<([usize; 2], Tensors)>,
    /// Q, with a row and a column for each unordered pair.
    quartic: DMatrix<f64>,
    /// For each shape, S and its part of T. There are none unless the neutral plane has steps.
    cubic: Vec<(Tensors, DMatrix<f64>)>,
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
    pub fn add_shape(&mut self, whole: &Stretching, shape: &[f64]) {
        let new = self.slopes.len();
        self.slopes.push(whole.in_plane.gradients.slopes(shape));
        self.quartic.resize_mut(pair(0, new + 1), pair(0, new + 1), 0.0);
        for (of, stresses) in &self.stresses {
            integrate(&mut self.quartic, &self.slopes, *of, stresses, &[new]);
        }
        self.leading.clone().into_iter().for_each(|leader| self.solve_pair(whole, leader, new));
        if new == 0 {
            self.promote(whole, 0);
        }
        self.cubic.extend(whole.offset.iter().map(|offset| (offset.stresses(shape), DMatrix::zeros(0, 0))));
        for (stresses, matrix) in &mut self.cubic {
            let known = matrix.nrows();
            matrix.resize_mut(new + 1, new + 1, 0.0);
            for k in known..=new {
                let flux = fluxes(stresses, &self.slopes[k]);
                for (l, entry) in self.slopes[..=k].iter().map(|slopes| dot(flat(&flux), flat(slopes))).enumerate() {
                    (matrix[(k, l)], matrix[(l, k)]) = (entry, entry);
                }
            }
        }
    }

    /// Makes a shape a leading one. False if it was.
    pub fn promote(&mut self, whole: &Stretching, shape: usize) -> bool {
        let is_new = !self.leading.contains(&shape);
        if is_new {
            self.leading.push(shape);
            (0..self.slopes.len()).for_each(|other| self.solve_pair(whole, shape, other));
        }
        is_new
    }

    fn solve_pair(&mut self, whole: &Stretching, leader: usize, other: usize) {
        let stresses = whole.stresses(&self.slopes[leader], &self.slopes[other]);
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
        let force = &stress * a;
        let mut sum = Elastic { energy: a.dot(&force) / 4.0, force, tangent: stress + halves.tr_mul(&changes) * 2.0 };
        for (i, (_, matrix)) in self.cubic.iter().enumerate() {
            let (product, unit) = (matrix * a, DVector::from_fn(size, |j, _| f64::from(i == j)));
            sum.energy += a[i] * a.dot(&product) / 2.0;
            sum.force += &product * a[i] + &unit * (a.dot(&product) / 2.0);
            sum.tangent += matrix * a[i] + &unit * product.transpose() + &product * unit.transpose();
        }
        sum
    }
}

/// Fills in Q between the pair that has these stresses and every pair with a shape among `partners`.
fn integrate(
    quartic: &mut DMatrix<f64>,
    slopes: &[Vectors],
    [i, j]: [usize; 2],
    stresses: &Tensors,
    partners: &[usize],
) {
    for (done, &k) in partners.iter().enumerate() {
        let flux = fluxes(stresses, &slopes[k]);
        for l in (0..slopes.len()).filter(|l| !partners[..done].contains(l)) {
            let entry = dot(flat(&flux), flat(&slopes[l]));
            (quartic[(pair(i, j), pair(k, l))], quartic[(pair(k, l), pair(i, j))]) = (entry, entry);
        }
    }
}
