//! The capacitance that a short stretch of edge adds to that of parallel plates.

use std::array::from_fn;

use crate::geometry::Point;

/// The knots of a profile lie at ln(1 + u) = `FIRST_KNOT`, `FIRST_KNOT` + 1, and so on.
pub const KNOTS: usize = 12;
pub const FIRST_KNOT: f64 = -6.0;

#[derive(Debug, Clone)]
pub struct FringePoint {
    pub place: Point,
    /// Of its logarithm, as a cubic B-spline.
    pub profile: [f64; KNOTS],
    /// Relative, in its force.
    pub uncertainty: f64,
}

impl FringePoint {
    /// The capacitance at u, then the force and the softening, which are its derivatives.
    pub fn law(&self, u: f64) -> [f64; 3] {
        let gap = 1.0 + u;
        let place = gap.ln() - FIRST_KNOT;
        let knot = (place as usize).clamp(1, KNOTS - 3);
        let t = (place - knot as f64).clamp(0.0, 1.0);
        let [a, b, c, d] = from_fn(|i| self.profile[knot - 1 + i]);
        let [slope, bend, turn] = [(c - a) / 2.0, a - 2.0 * b + c, d - 3.0 * c + 3.0 * b - a];
        let value = (a + 4.0 * b + c) / 6.0 + t * (slope + t * (bend / 2.0 + t * turn / 6.0));
        let slope = slope + t * (bend + t * turn / 2.0);
        // Beyond the knots it goes on as a power of the gap.
        let beyond = place - knot as f64 - t;
        let bend = if beyond == 0.0 { bend + t * turn } else { 0.0 };
        let capacitance = (value + beyond * slope).exp();
        [capacitance, capacitance * slope / gap, capacitance * (slope * slope + bend - slope) / (gap * gap)]
    }
}
