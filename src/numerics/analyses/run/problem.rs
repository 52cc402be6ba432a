//! One run on the normalised plate, and how each method's last field becomes the answer.

use super::ending::LandingAbove;
use super::stop_contact::NearingStop;
use super::troughs::{self, FinalState, Resolution};
use crate::fem::{Function, Quadrature, Space};
use crate::model::{Model, layer_width, model_warnings};
use crate::run::{Settings, Solution, Touchdown, Trough, Warning, Work};
use crate::system::System;
use crate::terms::Electrostatics;

pub struct Problem<'a> {
    pub model: &'a Model,
    /// For the normalised plate.
    pub epsilon: f64,
    pub settings: &'a Settings,
}

impl Problem<'_> {
    pub fn layer_width(&self) -> f64 {
        layer_width(self.model, self.epsilon)
    }

    /// Whether each step's own error sets the next, since the load law's clock does not hold.
    pub fn is_dynamic(&self) -> bool {
        self.model.motion.is_dynamic() || !self.model.has_plain_drive()
    }

    pub fn keeps_history(&self) -> bool {
        self.model.motion.time_unit(1.0).is_some()
    }

    /// In the user's units.
    pub fn capacitance(&self, system: &System, u: &[f64]) -> f64 {
        system.electrostatics.capacitance(u) * self.model.plate.frame().scale.powi(2)
    }

    /// What errors in a `time` are relative to. A film can make a run far shorter or longer than its unit.
    pub fn time_scale(&self, time: f64) -> f64 {
        if self.is_dynamic() { time } else { time.max(1.0) }
    }

    /// The same for lags. Without mass or a film, troughs share the error of a slow approach, so it cancels in them.
    fn lag_scale(&self, time: f64) -> f64 {
        if self.is_dynamic() { time } else { 1.0 }
    }

    pub fn touched_down(&self, space: &Space, stop: &FinalState, time_error: f64) -> Solution {
        let lag_error = time_error / self.time_scale(stop.time) * self.lag_scale(stop.time);
        let resolution = Resolution {
            tie_window: self.settings.tie_window * self.lag_scale(stop.time),
            lag_error,
            layer_width: self.layer_width(),
            floor: self.model.floor,
        };
        let contacts =
            troughs::contacts(Function { space, u: &stop.u }, self.model.plate.frame(), &stop.descent, &resolution);
        let mut solution = self.solution(space, &stop.u, stop.time, contacts.troughs);
        solution.touchdown = Some(Touchdown {
            time: stop.time,
            time_error,
            speed: stop.speed,
            speed_error: stop.speed,
            is_curve: contacts.is_curve,
            points: contacts.points,
            stops: Vec::new(),
            is_above: false,
        });
        solution.warnings.extend(contacts.warnings);
        solution
    }

    /// Each stop that would be met before the time has doubled counts as a trough.
    pub fn on_stops(&self, space: &Space, u: &[f64], stops: &[NearingStop], time: f64, time_error: f64) -> Solution {
        let (frame, lag) = (self.model.plate.frame(), |stop: &NearingStop| stop.time_left - stops[0].time_left);
        let trough = |stop: &NearingStop| Trough { point: frame.restore(stop.place), u: stop.u, lag: Some(lag(stop)) };
        let troughs = stops.iter().filter(|stop| lag(stop) < time).map(trough).collect();
        // Lags are not shrunk by a last plunge here, so they have the whole error of the time.
        let tied = stops
            .iter()
            .filter(|stop| lag(stop) <= (self.settings.tie_window * self.lag_scale(time)).max(2.0 * time_error));
        let speed = stops[0].speed;
        let (points, stops) = tied.map(|stop| (frame.restore(stop.place), stop.stop)).unzip();
        let touchdown = Some(Touchdown {
            time,
            time_error,
            speed,
            speed_error: speed,
            is_curve: false,
            points,
            stops,
            is_above: false,
        });
        Solution { touchdown, ..self.solution(space, u, time, troughs) }
    }

    pub fn above(&self, space: &Space, landing: &LandingAbove, time_error: f64) -> Solution {
        let LandingAbove { time, speed, .. } = *landing;
        let (points, stops) = (vec![self.model.plate.frame().restore(landing.place)], Vec::new());
        let touchdown =
            Touchdown { time, time_error, speed, speed_error: speed, is_curve: false, points, stops, is_above: true };
        let mut solution = self.solution(space, &landing.u, time, Vec::new());
        let message =
            "of a landing on an electrode above, only one point is found. Others may tie with it, or follow closely";
        solution.warnings.push(Warning::new("one_point_above", message.into()));
        Solution { touchdown: Some(touchdown), ..solution }
    }

    pub fn at_rest(&self, space: &Space, u: &[f64], time: f64) -> Solution {
        self.solution(space, u, time, troughs::at_rest(Function { space, u }, self.model.plate.frame()))
    }

    fn solution(&self, space: &Space, u: &[f64], time: f64, troughs: Vec<Trough>) -> Solution {
        let fringing_error = self.model.has_fringe().then(|| {
            Electrostatics::new(self.model, space, &Quadrature::everywhere(space).into())
                .fringing_error(&vec![0.0; u.len()], u)
        });
        Solution {
            touchdown: None,
            movement: None,
            history: Vec::new(),
            fringing_error: fringing_error.flatten(),
            troughs,
            field: space.field(self.model.plate.frame(), u, time),
            snapshots: Vec::new(),
            warnings: model_warnings(&self.model.plate),
            work: space.work(Work::default()),
        }
    }
}
