//! The boundary layer u = f(t) (w₀(z) + φ κ w̄₁(z)), at z layer widths φ from an edge of curvature κ:
//!
//! ```text
//! w₀⁗ - z w₀′/4 + w₀ = -1,           w₀ = w₀″ = 0 at z = 0,          w₀ → -1,
//! w̄₁⁗ - z w̄₁′/4 + 5 w̄₁/4 = 2 w₀‴,    w̄₁ = w̄₁″ - w₀′ = 0 at z = 0,    w̄₁ → 0.
//! ```
//!
//! At a clamped edge, each profile has no value and no slope at z = 0.

use std::sync::LazyLock;

use super::chebyshev::{Equation, Series, collocation_points};

/// Where the layer is taken to end: its tail, exp(-0.236 z^(4/3)), is below 1e-7 there.
pub const LAYER_END: f64 = 24.0;
/// Enough for nine digits of the constants.
pub const TERMS: usize = 52;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Constants {
    /// Where w₀ is least.
    pub z0: f64,
    /// w₀(z₀).
    pub w0: f64,
    /// w̄₁(z₀).
    pub w1: f64,
    /// -w̄₁′(z₀) / w₀″(z₀): the trough lies at z₀ + α φ κ.
    pub alpha: f64,
}

/// The two equations that a kind of edge sets at z = 0: for w₀, and for w̄₁ given w₀.
pub struct EdgeRows {
    leading: fn() -> [Equation; 2],
    correction: fn(&Series) -> [Equation; 2],
}

pub const NAVIER: EdgeRows = EdgeRows {
    leading: || [Equation::fixing(0, 0.0, 0.0), Equation::fixing(2, 0.0, 0.0)],
    correction: |w0| [Equation::fixing(0, 0.0, 0.0), Equation::fixing(2, 0.0, w0.derivative().at(0.0))],
};

const CLAMPED: EdgeRows = EdgeRows {
    leading: || [Equation::fixing(0, 0.0, 0.0), Equation::fixing(1, 0.0, 0.0)],
    correction: |_| [Equation::fixing(0, 0.0, 0.0), Equation::fixing(1, 0.0, 0.0)],
};

#[derive(Debug)]
pub struct Profiles {
    leading: Series,
    correction: Series,
    pub constants: Constants,
    /// The first z beyond z₀ where w₀″ = 0. Between edges nearer than twice this, two troughs are one.
    pub inflection: f64,
}

impl Profiles {
    pub fn navier() -> &'static Self {
        static SOLVED: LazyLock<Profiles> = LazyLock::new(|| Profiles::solve(&NAVIER, TERMS, LAYER_END));
        &SOLVED
    }

    pub fn clamped() -> &'static Self {
        static SOLVED: LazyLock<Profiles> = LazyLock::new(|| Profiles::solve(&CLAMPED, TERMS, LAYER_END));
        &SOLVED
    }

    pub fn solve(edge: &EdgeRows, terms: usize, length: f64) -> Self {
        let solve = |at_edge: [Equation; 2], growth: f64, source: &dyn Fn(f64) -> f64, far_value: f64| {
            let inside = |z: f64| Equation { z, weights: [growth, -z / 4.0, 0.0, 0.0, 1.0], value: source(z) };
            let far = [Equation::fixing(0, length, far_value), Equation::fixing(1, length, 0.0)];
            let equations: Vec<_> =
                collocation_points(terms - 4, length).map(inside).chain(at_edge).chain(far).collect();
            Series::satisfying(&equations, length)
        };
        let leading = solve((edge.leading)(), 1.0, &|_| -1.0, -1.0);
        let slope = leading.derivative();
        let bend = slope.derivative();
        let shear = bend.derivative();
        let correction = solve((edge.correction)(&leading), 1.25, &|z| 2.0 * shear.at(z), 0.0);
        // Not from 0, where an edge may fix the slope.
        let z0 = slope.zero_after(0.5);
        let alpha = -correction.derivative().at(z0) / bend.at(z0);
        let constants = Constants { z0, w0: leading.at(z0), w1: correction.at(z0), alpha };
        Self { leading, correction, constants, inflection: bend.zero_after(z0) }
    }

    /// 1 + w₀(z) + φκ w̄₁(z): how far one edge point lifts the plate above the flat solution, in units of f.
    pub fn lift(&self, z: f64, bend: f64) -> f64 {
        if z < LAYER_END { 1.0 + self.leading.at(z) + bend * self.correction.at(z) } else { 0.0 }
    }
}
