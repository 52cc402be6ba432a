//! The fast solve for Navier edges, where K = B M⁻¹ B + T B under a tension T.
//!
//! With a + b = c T and a b = c, M + c K = (M + a B) M⁻¹ (M + b B), whose inverse is
//! (a (M + a B)⁻¹ - b (M + b B)⁻¹) / (a - b). Unless the tension dominates, a and b are complex conjugates,
//! and one complex system of N unknowns stands for the mixed system of 2 N.

use crate::linear::Factor;
use crate::terms::NavierBending;

/// Where a and b all but coincide, they are kept this far apart, relative to their size.
const SEPARATION: f64 = 1e-5;

pub enum SplitFactor {
    /// For a = p + i q, with p / q.
    Conjugate(Factor<2>, f64),
    /// For a and b, each with its weight.
    Real([(Factor<1>, f64); 2]),
}

impl SplitFactor {
    /// It takes over the memory of the `last`.
    pub fn new(bending: &NavierBending, shift: f64, tension: f64, last: Option<Self>) -> Self {
        let NavierBending { laplace, analysis, .. } = bending;
        let (mean, least) = (shift * tension / 2.0, SEPARATION * SEPARATION * shift);
        let discriminant = mean * mean - shift;
        if discriminant < least {
            let imaginary = (-discriminant).max(least).sqrt();
            let mut factor = if let Some(Self::Conjugate(factor, _)) = last { factor } else { Factor::default() };
            factor.compute(analysis, |element, matrix| {
                let (real_part, imaginary_part) = matrix.split_at_mut(matrix.len() / 2);
                laplace.combine(element, 1.0, mean, real_part);
                laplace.combine(element, 0.0, imaginary, imaginary_part);
            });
            return Self::Conjugate(factor, mean / imaginary);
        }
        let a = mean + discriminant.sqrt().copysign(mean);
        Self::Real([[a, shift / a], [shift / a, a]].map(|[root, other]| {
            let mut factor = Factor::default();
            factor.compute(analysis, |element, matrix| laplace.combine(element, 1.0, root, matrix));
            (factor, root / (root - other))
        }))
    }

    pub fn solve(&mut self, bending: &NavierBending, right_side: &[f64], solution: &mut [f64]) {
        let analysis = &bending.analysis;
        match self {
            Self::Conjugate(factor, ratio) => {
                factor.solve(analysis, |node| [right_side[node], 0.0], |node, [x, y]| solution[node] = x + *ratio * y);
            }
            Self::Real([(first, a), (second, b)]) => {
                first.solve(analysis, |node| [right_side[node]], |node, [x]| solution[node] = *a * x);
                second.solve(analysis, |node| [right_side[node]], |node, [x]| solution[node] += *b * x);
            }
        }
    }
}
