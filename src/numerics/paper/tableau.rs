//! The three-stage Radau IIA method as collocation: the cubic z with z(0) = 0 whose slope is right at the
//! nodes c. Its Butcher matrix A is the inverse of the map from z(c) to z′(c).

use std::array::from_fn;
use std::sync::LazyLock;

use nalgebra::{Matrix3, RowVector3};
use num_complex::Complex64;

use super::stages::Stages;

/// The scale of the two-step estimate, from González-Pinto, Montijano and Pérez-Rodríguez.
const ESTIMATE_SCALE: f64 = 4.2367e-5;

pub static RADAU: LazyLock<Tableau> = LazyLock::new(Tableau::new);

pub struct Tableau {
    pub nodes: Stages,
    /// The columns of A⁻¹.
    pub slopes: [Stages; 3],
    /// The columns of the map to z(1 + c) - z(1), which is the guess for the next step.
    pub onward: [Stages; 3],
    /// The real mode of A⁻¹, and one of its conjugate pair.
    pub modes: [Mode; 2],
    /// The weights of the stage slopes of two equal steps in their error estimate.
    pub estimate: [Stages; 2],
    /// From z(c) to the coefficients of s, s² and s³.
    to_powers: Matrix3<f64>,
}

/// An eigenvalue with the real and imaginary parts of its eigenvectors, scaled so that left · right = 1.
pub struct Mode {
    pub eigenvalue: Complex64,
    pub left: [Stages; 2],
    pub right: [Stages; 2],
}

impl Tableau {
    fn new() -> Self {
        let root = 6f64.sqrt();
        let nodes = [(4.0 - root) / 10.0, (4.0 + root) / 10.0, 1.0];
        let to_powers = Matrix3::from_rows(&nodes.map(powers)).try_inverse().expect("the nodes differ");
        let slopes = Matrix3::from_rows(&nodes.map(|c| RowVector3::new(1.0, 2.0 * c, 3.0 * c * c))) * to_powers;
        let onward = Matrix3::from_rows(&nodes.map(|c| powers(1.0 + c) - powers(1.0))) * to_powers;
        let columns = |matrix: Matrix3<f64>| from_fn(|j| Stages::new(matrix.column(j).into()));
        // The roots of λ³ - 9 λ² + 36 λ - 60, by Cardano's formula.
        let (small, large) = (3f64.cbrt(), 9f64.cbrt());
        let pair = Complex64::new(3.0 + (small - large) / 2.0, 0.75f64.sqrt() * (small + large));
        let estimate =
            [[19.0 - 14.0 * root, 19.0 + 14.0 * root, 52.0], [-29.0 - 51.0 * root, -29.0 + 51.0 * root, -32.0]];
        Self {
            nodes: Stages::new(nodes),
            slopes: columns(slopes),
            onward: columns(onward),
            modes: [(3.0 + large - small).into(), pair].map(|eigenvalue| Mode::new(&slopes, eigenvalue)),
            estimate: estimate.map(|weights| Stages::new(weights) * ESTIMATE_SCALE),
            to_powers,
        }
    }

    /// The weights of z(c) in z(`fraction`).
    pub fn weights_at(&self, fraction: f64) -> Stages {
        Stages::new((powers(fraction) * self.to_powers).into())
    }
}

fn powers(s: f64) -> RowVector3<f64> {
    RowVector3::new(s, s * s, s * s * s)
}

impl Mode {
    fn new(matrix: &Matrix3<f64>, eigenvalue: Complex64) -> Self {
        let singular = matrix.map(Complex64::from) - Matrix3::identity() * eigenvalue;
        let right = singular.row(0).cross(&singular.row(1)).transpose();
        let left = singular.column(0).cross(&singular.column(1));
        let parts = |vector: [Complex64; 3]| [vector.map(|z| z.re), vector.map(|z| z.im)].map(Stages::new);
        Self { eigenvalue, left: parts((left / left.dot(&right)).into()), right: parts(right.into()) }
    }
}
