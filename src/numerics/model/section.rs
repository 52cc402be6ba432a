//! The cross-section of one region of the plate. Its shares are of the plate's own, which is that of region 0.

use nalgebra::{Matrix3, Vector3};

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
    /// The lower and the upper. They are zero without a material.
    pub faces: [Face; 2],
}

/// What the stress on one surface follows from, in pascals.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Face {
    /// Biaxial.
    pub residual: f64,
    /// For a strain times the stiffness in the plane, and for a curvature of u.
    pub per_strain: Matrix3<f64>,
    pub per_curvature: Matrix3<f64>,
}

impl Face {
    /// Each tensor is xx, yy and xy.
    pub fn von_mises(&self, strain: [f64; 3], curvature: [f64; 3]) -> f64 {
        let [strain, curvature] = [strain, curvature].map(|[xx, yy, xy]| Vector3::new(xx, yy, 2.0 * xy));
        let [xx, yy, xy] = (self.per_strain * strain + self.per_curvature * curvature).into();
        ((self.residual + f64::midpoint(xx, yy)).powi(2) + 3.0 * ((xx - yy) * (xx - yy) / 4.0 + xy * xy)).sqrt()
    }
}

impl From<Elasticity> for Section {
    /// The plate's own, with no load.
    fn from(elasticity: Elasticity) -> Self {
        let (thickness, mass, tension, (steps, faces)) = (1.0, 1.0, 1.0, Default::default());
        Self { elasticity, thickness, mass, tension, offset: 0.0, pressure: 0.0, moment: 0.0, steps, faces }
    }
}
