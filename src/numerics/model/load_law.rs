//! The electrostatic load between parallel plates, at a deflection u, where the gap is g = 1 + u.
//!
//! The capacitance of a unit area is c(u) = 1 / g, and the load is its derivative, f(u) = -1 / g².
//! Where the plate does not bend, u′ = f(u), so the gap's cube falls at a steady rate. It is the clock by which steps
//! are chosen and troughs compared.

/// How fast the clock runs down where the plate does not bend.
pub const FREE_RATE: f64 = 3.0;

/// c(u), f(u), and f′(u), which is the stiffness that the load takes away.
#[inline(always)]
pub fn parallel_plates(u: f64) -> [f64; 3] {
    let capacitance = 1.0 / (1.0 + u);
    let square = capacitance * capacitance;
    [capacitance, -square, 2.0 * square * capacitance]
}

pub fn clock(gap: f64) -> f64 {
    gap.powi(3)
}

pub fn gap_at(clock: f64) -> f64 {
    // This takes a third of the time of `cbrt`, which rounds its last digit correctly.
    clock.abs().powf(1.0 / 3.0).copysign(clock)
}

/// The same for a plate that lands at the gap `floor`, with a force that grows only linearly below the gap `reach`.
/// Landing takes the same work, so an edge of contact comes to lie in about the same place, but it is wider.
#[inline(always)]
pub fn spread(u: f64, floor: f64, reach: f64) -> [f64; 3] {
    let (closed, square) = (reach - 1.0 - u, reach.powi(-2));
    let softening = 2.0 * square / floor;
    [square * (reach + closed) + softening * closed * closed / 2.0, -square - softening * closed, softening]
}
