//! Lagrange polynomials on the reference triangle, with equally spaced nodes.
//!
//! The node at barycentric coordinates (i, j, k) / p has φ = Rᵢ(λ₀) Rⱼ(λ₁) Rₖ(λ₂), where
//! Rₘ(λ) = Π_{l<m} (p λ - l) / (l + 1). The reference coordinates are (λ₁, λ₂).

use nalgebra::Matrix2;

use crate::geometry::Point;

pub const MAX_DEGREE: usize = 8;

/// A value with its derivatives in the reference coordinates.
#[derive(Debug, Clone, Copy, Default)]
pub struct Jet {
    pub value: f64,
    pub gradient: Point,
    pub hessian: Matrix2<f64>,
}

pub struct Basis {
    pub degree: usize,
    /// (i, j, k) of each node, in VTK's order: corners, edges, then the interior as a triangle of its own.
    pub lattice: Vec<[usize; 3]>,
}

impl Basis {
    pub fn new(degree: usize) -> Self {
        let mut lattice = Vec::new();
        for inset in 0..=degree / 3 {
            let width = degree - 3 * inset;
            let on_edge = |k: usize, step: usize| {
                let mut index = [inset; 3];
                index[k] += width - step;
                index[(k + 1) % 3] += step;
                index
            };
            lattice.extend((0..if width == 0 { 1 } else { 3 }).map(|k| on_edge(k, 0)));
            lattice.extend((0..3).flat_map(|k| (1..width).map(move |step| on_edge(k, step))));
        }
        Self { degree, lattice }
    }

    pub fn node(&self, node: usize) -> [f64; 3] {
        self.lattice[node].map(|index| index as f64 / self.degree as f64)
    }

    /// Those on the side from corner `side` to the next.
    pub fn nodes_on(&self, side: usize) -> impl Iterator<Item = usize> + '_ {
        (0..self.lattice.len()).filter(move |&node| self.lattice[node][(side + 2) % 3] == 0)
    }

    pub fn values(&self, at: [f64; 3]) -> impl Iterator<Item = f64> + '_ {
        let [a, b, c] = at.map(|lambda| {
            let mut factors = [1.0; MAX_DEGREE + 1];
            for m in 0..self.degree {
                factors[m + 1] = factors[m] * ((self.degree as f64 * lambda - m as f64) / (m + 1) as f64);
            }
            factors
        });
        self.lattice.iter().map(move |&[i, j, k]| a[i] * b[j] * c[k])
    }

    pub fn jets(&self, at: [f64; 3]) -> impl Iterator<Item = Jet> + '_ {
        let [a, b, c] = at.map(|lambda| {
            let mut factors = [[1.0, 0.0, 0.0]; MAX_DEGREE + 1];
            for m in 0..self.degree {
                let slope = self.degree as f64 / (m + 1) as f64;
                let (term, [r, r1, r2]) = (slope * lambda - m as f64 / (m + 1) as f64, factors[m]);
                factors[m + 1] = [r * term, r1 * term + r * slope, r2 * term + 2.0 * r1 * slope];
            }
            factors
        });
        self.lattice.iter().map(move |&[i, j, k]| {
            let d = |x: usize, y: usize, z: usize| a[i][x] * b[j][y] * c[k][z];
            let mixed = d(2, 0, 0) - d(1, 1, 0) - d(1, 0, 1) + d(0, 1, 1);
            Jet {
                value: d(0, 0, 0),
                gradient: Point::new(d(0, 1, 0) - d(1, 0, 0), d(0, 0, 1) - d(1, 0, 0)),
                hessian: Matrix2::new(
                    d(2, 0, 0) - 2.0 * d(1, 1, 0) + d(0, 2, 0),
                    mixed,
                    mixed,
                    d(2, 0, 0) - 2.0 * d(1, 0, 1) + d(0, 0, 2),
                ),
            }
        })
    }
}
