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
    pub motion: Motion,
}

/// What resists motion, in m u_tt + c u_t + K u = λ F + (the gas's pressure). Times are in seconds until it is `scaled`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Motion {
    pub mass: f64,
    pub damping: f64,
    pub gas: Option<Gas>,
}

#[derive(Debug, Clone, Copy)]
pub struct Gas {
    /// The ambient one, as a load.
    pub pressure: f64,
    /// Of a change in pressure, in a film of the whole gap with no slip.
    pub diffusivity: f64,
    /// In gaps.
    pub mean_free_path: f64,
    /// On the normalised plate: the gap, and the length of a hole's channel.
    pub gap: f64,
    pub thickness: f64,
}

impl Motion {
    /// Whether it has more than the paper's damping.
    pub fn is_dynamic(&self) -> bool {
        self.mass > 0.0 || self.gas.is_some()
    }

    /// In seconds: that in which the damping is λ, or else the mass, or else the film's resistance.
    pub fn time_unit(&self, lambda: f64) -> Option<f64> {
        match self.gas {
            _ if self.damping > 0.0 => Some(self.damping / lambda),
            _ if self.mass > 0.0 => Some((self.mass / lambda).sqrt()),
            gas => gas.map(|gas| gas.pressure / (gas.diffusivity * lambda)),
        }
    }

    pub fn scaled(&self, seconds: f64) -> Self {
        let gas = self.gas.map(|gas| Gas { diffusivity: gas.diffusivity * seconds, ..gas });
        Self { mass: self.mass / (seconds * seconds), damping: self.damping / seconds, gas }
    }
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

    /// Before any voltage: under a steady load, or buckled by a stress that K does not hold.
    pub fn may_rest_bent(&self) -> bool {
        self.has_steady_load() || self.borrowed_tension != 0.0
    }

    pub fn is_the_papers(&self) -> bool {
        self.floor == 0.0 && self.stretching == 0.0 && self.fringe.is_empty() && !self.has_steady_load()
    }
}
