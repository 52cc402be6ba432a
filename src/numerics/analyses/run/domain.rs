//! The part of a plate that a run is solved on.
//!
//! With Navier edges the least stable mode has one sign all over, so a symmetric plate stays symmetric, and a half or
//! a quarter is enough. The split form's natural condition, ∂ₙu = ∂ₙΔu = 0, is that of a mirror. A plate with real
//! edges can tip, and is solved whole.

use crate::fem::Space;
use crate::geometry::{Isometry, Point, Support};
use crate::model::Model;
use crate::run::{Field, Solution};

/// On the normalised plate, ten times the most that a kink has been seen to part a trough from its image.
const KINK_SHIFT: f64 = 0.01;

pub struct Domain {
    pub part: Model,
    mirrors: Vec<Isometry>,
}

impl Domain {
    pub fn of(model: &Model) -> Self {
        let mirrors = if model.plate.has(Support::Navier) { model.mirrors() } else { Vec::new() };
        match (!mirrors.is_empty()).then(|| model.plate.mirrored_part(&mirrors)).flatten() {
            Some(part) => Self { part: model.on(part), mirrors },
            None => Self { part: model.clone(), mirrors: Vec::new() },
        }
    }

    /// How many such parts make the plate.
    pub fn copies(&self) -> usize {
        1 << self.mirrors.len()
    }

    /// The space and the function on the whole plate.
    pub fn unfold(&self, space: &Space, u: Vec<f64>) -> (Space, Vec<f64>) {
        self.mirrors.iter().fold((space.clone(), u), |(space, u), mirror| space.unfolded(mirror, &u))
    }

    /// A trough that is its own image lies on the mirror, though the kink there moves its lowest point a little aside.
    pub fn centre_on_mirrors(&self, solution: &mut Solution) {
        let frame = self.part.plate.frame();
        for mirror in &self.mirrors {
            let places: Vec<Point> =
                solution.troughs.iter().map(|trough| frame.normalise(trough.point.into())).collect();
            for (trough, &place) in solution.troughs.iter_mut().zip(&places) {
                let image = mirror.apply(place);
                let is_curve = solution.touchdown.as_ref().is_some_and(|touchdown| touchdown.is_curve);
                let has_twin = places.iter().any(|other| (other - image).norm() < (place - image).norm() / 2.0);
                if !is_curve && !has_twin && (place - image).norm() < KINK_SHIFT {
                    let centred = frame.restore((place + image) / 2.0);
                    let points = solution.touchdown.iter_mut().flat_map(|touchdown| &mut touchdown.points);
                    points.filter(|point| **point == trough.point).for_each(|point| *point = centred);
                    trough.point = centred;
                }
            }
        }
    }

    pub fn field(&self, space: &Space, u: &[f64], time: f64) -> Field {
        let (space, u) = self.unfold(space, u.to_vec());
        space.field(self.part.plate.frame(), &u, time)
    }
}
