//! Chebyshev series w(z) = Σ cₖ Tₖ(2z/L - 1) on (0, L), and collocation of fourth-order problems with them.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

/// The linear equation Σₘ `weights[m]` w⁽ᵐ⁾(`z`) = `value`.
#[derive(Debug, Clone, Copy)]
pub struct Equation {
    pub z: f64,
    pub weights: [f64; 5],
    pub value: f64,
}

impl Equation {
    /// w⁽ᵒʳᵈᵉʳ⁾(z) = value.
    pub fn fixing(order: usize, z: f64, value: f64) -> Self {
        Self { z, weights: std::array::from_fn(|m| f64::from(m == order)), value }
    }
}

#[derive(Debug, Clone)]
pub struct Series {
    coefficients: Vec<f64>,
    length: f64,
}

impl Series {
    /// The series that meets the equations, with one term for each.
    pub fn satisfying(equations: &[Equation], length: f64) -> Self {
        let terms = equations.len();
        let mut matrix = DMatrix::zeros(terms, terms);
        for (row, equation) in equations.iter().enumerate() {
            // Tₖ₊₁ = 2x Tₖ - Tₖ₋₁ and its derivatives in z, started from T₋₁ = T₁.
            let (x, stretch) = (2.0 * equation.z / length - 1.0, 2.0 / length);
            let (mut previous, mut current) = ([x, stretch, 0.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0, 0.0]);
            for term in 0..terms {
                matrix[(row, term)] = equation.weights.iter().zip(current).map(|(weight, t)| weight * t).sum();
                let lower = |m: usize| if m == 0 { 0.0 } else { m as f64 * stretch * current[m - 1] };
                (previous, current) =
                    (current, std::array::from_fn(|m| 2.0 * (x * current[m] + lower(m)) - previous[m]));
            }
        }
        let values = DVector::from_iterator(terms, equations.iter().map(|equation| equation.value));
        let solution = matrix.lu().solve(&values).expect("the profile problems have one solution");
        Self { coefficients: solution.as_slice().to_vec(), length }
    }

    /// By Clenshaw's recurrence.
    pub fn at(&self, z: f64) -> f64 {
        let x = 2.0 * z / self.length - 1.0;
        let (b0, b1) = self.coefficients.iter().rev().fold((0.0, 0.0), |(b1, b2), c| (c + 2.0 * x * b1 - b2, b1));
        b0 - x * b1
    }

    pub fn derivative(&self) -> Self {
        let terms = self.coefficients.len();
        let mut coefficients = vec![0.0; terms + 1];
        for k in (1..terms).rev() {
            coefficients[k - 1] = coefficients[k + 1] + 4.0 * k as f64 * self.coefficients[k] / self.length;
        }
        coefficients[0] /= 2.0;
        coefficients.truncate(terms);
        Self { coefficients, length: self.length }
    }

    /// The first zero beyond `start`, for a series whose zeros lie further apart than L/100.
    pub fn zero_after(&self, start: f64) -> f64 {
        let is_before = |z: f64| (self.at(z) < 0.0) == (self.at(start) < 0.0);
        let (mut z, mut step) = (start, self.length / 100.0);
        while step > 1e-13 {
            if z + step < self.length && is_before(z + step) {
                z += step;
            } else {
                step /= 2.0;
            }
        }
        z
    }
}

/// The zeros of T_count, on (0, `length`).
pub fn collocation_points(count: usize, length: f64) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| length / 2.0 * (1.0 - (PI * (i as f64 + 0.5) / count as f64).cos()))
}
