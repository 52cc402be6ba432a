//! What a real device adds to the paper's plate. All is on the normalised plate, with a bending stiffness of 1.
//!
//! u is in units of the gap that the field sees: the air, and any dielectric's thickness over its permittivity. So
//! the load keeps its law, and a dielectric only raises the floor.

use std::sync::Arc;

use super::{Point, Region};

/// The knots of a fringe's profile lie at ln(1 + u) = `FIRST_KNOT`, `FIRST_KNOT` + 1, and so on.
pub const KNOTS: usize = 12;
pub const FIRST_KNOT: f64 = -6.0;

#[derive(Debug, Clone, Default)]
pub struct Physics {
    /// The gap 1 + u at contact.
    pub floor: f64,
    /// Steady, and positive towards the substrate.
    pub pressure: f64,
    /// Of the residual stress. A positive one curls the plate away from the substrate.
    pub moment: f64,
    /// The stiffness in the plane, 12 (gap / thickness)² for one layer. Zero leaves stretching out.
    pub stretching: f64,
    /// The part of the plate's tension that is not real. It stands in for stretching in the matrix that is factorised
    /// and in the mesh's design, and is taken out again.
    pub borrowed_tension: f64,
    /// Where a laminate's differs from that in bending.
    pub membrane_poisson_ratio: Option<f64>,
    pub fringe: Arc<[FringePoint]>,
    pub stops: Arc<[Stop]>,
}

/// A rigid post or dimple.
#[derive(Debug, Clone)]
pub struct Stop {
    pub region: Region,
    /// The least u over it.
    pub level: f64,
}

/// The capacitance that a short stretch of edge adds to that of parallel plates.
#[derive(Debug, Clone)]
pub struct FringePoint {
    pub place: Point,
    /// Of its logarithm, as a cubic B-spline.
    pub profile: [f64; KNOTS],
    /// Relative, in its force.
    pub uncertainty: f64,
}

impl Physics {
    pub fn has_steady_load(&self) -> bool {
        self.pressure != 0.0 || self.moment != 0.0
    }

    pub fn is_the_papers(&self) -> bool {
        self.floor == 0.0 && self.stretching == 0.0 && self.fringe.is_empty() && !self.has_steady_load()
    }
}
