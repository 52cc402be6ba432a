//! A curve of the edge, and how the plate is held along it.

use super::Curve;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Support {
    /// The paper's u = Δu = 0. It does not mix with the others.
    Navier,
    /// u = 0, and no bending moment.
    SimplySupported,
    /// u = 0, and no slope.
    Clamped,
    /// No bending moment and no shear force.
    Free,
}

#[derive(Debug, Clone)]
pub struct Edge {
    pub curve: Curve,
    pub support: Support,
}
