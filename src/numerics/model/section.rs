//! The cross-section of one region of the plate. Its shares are of the plate's own, which is that of region 0.

use super::Elasticity;

#[derive(Debug, Clone, PartialEq)]
pub struct Section {
    pub elasticity: Elasticity,
    /// Shares.
    pub thickness: f64,
    pub mass: f64,
    /// A share of the model's tension.
    pub tension: f64,
    /// In gaps, the height of its neutral plane above the plate's own.
    pub offset: f64,
    /// Steady, with its weight, and positive towards the substrate.
    pub pressure: f64,
    /// Of the residual stress. A positive one curls the plate away from the substrate.
    pub moment: f64,
    /// For each region that is thicker: the moment that turns this section by a unit slope at the step between them.
    pub steps: Vec<Option<f64>>,
}

impl From<Elasticity> for Section {
    /// The plate's own, with no load.
    fn from(elasticity: Elasticity) -> Self {
        let (thickness, mass, tension) = (1.0, 1.0, 1.0);
        Self { elasticity, thickness, mass, tension, offset: 0.0, pressure: 0.0, moment: 0.0, steps: Vec::new() }
    }
}
