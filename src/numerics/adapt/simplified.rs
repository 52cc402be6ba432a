//! The plate that is meshed: the one drawn, less any teeth that are too fine to matter.

use crate::geometry::Plate;
use crate::model::Model;
use crate::run::Warning;

/// A mesh takes about so many triangles for each side of a toothed edge.
const TRIANGLES_PER_SIDE: usize = 6;
/// Teeth that cannot be meshed at all go if that costs no more than this, and the result then says so.
const LARGEST_ERROR: f64 = 0.02;

pub struct Simplified {
    pub model: Model,
    /// Relative, in the pull-in voltage.
    pub error: f64,
    pub warning: Option<Warning>,
}

impl Simplified {
    pub fn of(model: &Model, allowed: f64, max_triangles: usize) -> Self {
        let plate = &*model.plate;
        let fits = |plate: &Plate| TRIANGLES_PER_SIDE * plate.sides().len() <= max_triangles;
        let smoothed = plate.smoothed(allowed).filter(|smoothed| fits(&smoothed.plate));
        let Some(smoothed) = smoothed.or_else(|| if fits(plate) { None } else { plate.smoothed(LARGEST_ERROR) }) else {
            return Self { model: model.clone(), error: 0.0, warning: None };
        };
        let [x, y] = plate.frame().restore(smoothed.place);
        let message = format!(
            "{} sides of fine teeth, such as at ({x:.4}, {y:.4}), were replaced by straight edges. That moves the pull-in \
             voltage by at most about {:.1e} of itself, which is counted in the error",
            smoothed.removed_sides, smoothed.error
        );
        let warning = Some(Warning::new("edges_smoothed", message).of_size(smoothed.error));
        Self { model: model.on(smoothed.plate), error: smoothed.error, warning }
    }
}
