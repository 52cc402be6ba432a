//! An electrode under or over the grounded plate.
//!
//! Voltages are given as the root of the load λ that they would make. The question's is the drive s, and an electrode
//! at bias + drive · s stores the energy -(bias + drive · s)² C(u).

use std::sync::Arc;

use super::FringePoint;
use crate::geometry::{Point, Region};

#[derive(Debug, Clone)]
pub struct Electrode {
    /// `None` if it reaches everywhere.
    pub region: Option<Arc<Region>>,
    pub drive: f64,
    pub bias: f64,
    /// `None` if it lies on the substrate.
    pub above: Option<Ceiling>,
    pub fringe: Arc<[FringePoint]>,
}

/// The gap to an electrode above, as the field sees it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ceiling {
    pub flat: f64,
    /// Zero if it is bare.
    pub at_contact: f64,
}

impl Default for Electrode {
    /// The paper's.
    fn default() -> Self {
        Self { region: None, drive: 1.0, bias: 0.0, above: None, fringe: Arc::default() }
    }
}

impl Electrode {
    pub fn voltage(&self, drive: f64) -> f64 {
        self.bias + self.drive * drive
    }

    pub fn holds(&self, point: Point) -> bool {
        self.region.iter().all(|region| region.holds(point))
    }

    /// Whether the two would act alike in the same place, whatever the drive.
    pub fn acts_as(&self, other: &Self) -> bool {
        let terms = |own: &Self| [own.bias * own.bias, own.bias * own.drive, own.drive * own.drive];
        self.above == other.above && terms(self) == terms(other)
    }
}
