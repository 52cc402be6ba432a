//! Models that tests share.

use super::Model;
use crate::geometry::{Curve, Support, samples};

/// Each ring's supports are repeated along its sides.
pub fn held(rings: Vec<(Vec<Curve>, &[Support])>, poisson_ratio: f64) -> Model {
    Model::from(samples::held(rings)).with_poisson_ratio(poisson_ratio)
}

impl Model {
    pub fn stretching(self, membrane_stiffness: f64) -> Self {
        Self { membrane_stiffness, stretches: true, ..self }
    }

    pub fn under(self, pressure: f64) -> Self {
        self.with_sections(|_, section| section.pressure = pressure)
    }

    pub fn anchored(&self, anchors: &[Vec<Curve>]) -> Self {
        self.on(self.plate.anchored(anchors).unwrap())
    }
}
