//! One run on the normalised plate, and how each method's last field becomes the answer.

use std::f64::consts::PI;

use super::doubts::model_warnings;
use super::fem::{Probe, Space};
use super::geometry::Plate;
use super::run::{Settings, Solution, Touchdown, Trough, Work};
use super::troughs::{self, Judgement, Stop};

pub struct Problem<'a> {
    pub plate: &'a Plate,
    /// For the normalised plate.
    pub epsilon: f64,
    pub settings: &'a Settings,
}

impl Problem<'_> {
    /// The length over which u varies: √ε, until the plate itself is smaller.
    pub fn layer_width(&self) -> f64 {
        self.epsilon.sqrt().min(widest_layer(self.plate))
    }

    pub fn touched_down(&self, space: &Space, stop: &Stop, time_error: f64) -> Solution {
        // Troughs share the error of a slow approach, so it cancels in their lags.
        let lag_error = time_error / stop.time.max(1.0);
        let judgement = Judgement { tie_window: self.settings.tie_window, lag_error, layer_width: self.layer_width() };
        let contacts = troughs::contacts(Probe { space, u: &stop.u }, self.plate.frame(), &stop.descent, &judgement);
        let mut solution = self.solution(space, &stop.u, stop.time, contacts.troughs);
        solution.touchdown =
            Some(Touchdown { time: stop.time, time_error, is_curve: contacts.is_curve, points: contacts.points });
        solution.warnings.extend(contacts.warning);
        solution
    }

    pub fn at_rest(&self, space: &Space, u: &[f64], time: f64) -> Solution {
        self.solution(space, u, time, troughs::at_rest(Probe { space, u }, self.plate.frame()))
    }

    fn solution(&self, space: &Space, u: &[f64], time: f64, troughs: Vec<Trough>) -> Solution {
        let (triangles, degree, unknowns) = (space.element_count(), space.degree(), space.free_count);
        Solution {
            touchdown: None,
            troughs,
            field: space.field(self.plate.frame(), u, time),
            snapshots: Vec::new(),
            warnings: model_warnings(self.plate),
            work: Work { triangles, degree, unknowns, ..Work::default() },
        }
    }
}

/// The length over which u varies when ε is large.
pub fn widest_layer(plate: &Plate) -> f64 {
    0.25 * (plate.area() / PI).sqrt()
}
