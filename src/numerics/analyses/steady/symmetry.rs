//! Tells the modes that would break a plate's symmetry.
//!
//! The mesh is not symmetric, so it nudges the plate along such a mode. That would turn a branching into a fold, at a
//! load that is off by the nudge to the power ⅔. So the plate is kept from moving along them.

use std::cell::OnceCell;

use crate::fem::Space;
use crate::geometry::Isometry;
use crate::model::Model;

/// A mode that breaks a symmetry differs from its image by this share of its peak, or more, at that peak.
const LEAST_DIFFERENCE: f64 = 0.5;

pub struct Symmetry<'a> {
    model: &'a Model,
    /// Most plates have no mode that raises the question.
    maps: OnceCell<Vec<Isometry>>,
}

impl<'a> Symmetry<'a> {
    pub fn of(model: &'a Model) -> Self {
        Self { model, maps: OnceCell::new() }
    }

    pub fn is_broken_by(&self, space: &Space, mode: &[f64]) -> bool {
        let nodes = || space.positions.iter().zip(mode);
        let Some((&peak, height)) = nodes().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else { return false };
        self.maps.get_or_init(|| self.model.symmetries()).iter().any(|map| {
            let image = map.apply(peak);
            let nearest = nodes().min_by(|a, b| (a.0 - image).norm_squared().total_cmp(&(b.0 - image).norm_squared()));
            nearest.is_some_and(|(_, value)| (value - height).abs() > LEAST_DIFFERENCE * height.abs())
        })
    }
}
