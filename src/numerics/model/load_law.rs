//! The electrostatic load between parallel plates, at a deflection u, where the gap is g = 1 + u.
//!
//! The capacitance of a unit area is c(u) = 1 / g, and the load is its derivative, f(u) = -1 / g².
//! Where the plate does not bend, u′ = f(u), so the gap's cube falls at a steady rate. It is the clock by which steps
//! are chosen and troughs compared.

use crate::numerics::geometry::Plate;
use crate::numerics::run::STOP_GAP;

/// How fast the clock runs down where the plate does not bend.
pub const FREE_RATE: f64 = 3.0;

#[inline(always)]
pub fn capacitance(u: f64) -> f64 {
    1.0 / (1.0 + u)
}

/// f(u).
#[inline(always)]
pub fn pressure(u: f64) -> f64 {
    -1.0 / ((1.0 + u) * (1.0 + u))
}

/// f′(u), the stiffness that the load takes away.
#[inline(always)]
pub fn softening(u: f64) -> f64 {
    2.0 / (1.0 + u).powi(3)
}

/// The gap at which a run stops.
pub fn stop_gap(plate: &Plate) -> f64 {
    plate.physics.floor + STOP_GAP * (1.0 - plate.physics.floor)
}

pub fn clock(gap: f64) -> f64 {
    gap.powi(3)
}

pub fn gap_at(clock: f64) -> f64 {
    clock.cbrt()
}
