//! How one march through time ends, by either method.

use std::rc::Rc;

use super::stop_contact::NearingStop;
use super::troughs::FinalState;
use crate::fem::Space;
use crate::geometry::Point;
use crate::run::{Field, Moment, Movement};

pub enum Ending {
    Touchdown(FinalState),
    /// With each stop that the plate is then nearing.
    OnStops {
        time: f64,
        u: Vec<f64>,
        stops: Vec<NearingStop>,
    },
    Above(LandingAbove),
    Rest(Vec<f64>),
    /// With u when it was deepest.
    Moving(Vec<f64>, Movement),
}

/// On an electrode over the plate.
pub struct LandingAbove {
    pub time: f64,
    pub u: Vec<f64>,
    pub place: Point,
    pub speed: f64,
}

impl Ending {
    /// At which it lands.
    pub fn speed(&self) -> Option<f64> {
        match self {
            Self::Touchdown(stop) => Some(stop.speed),
            Self::OnStops { stops, .. } => Some(stops[0].speed),
            Self::Above(landing) => Some(landing.speed),
            Self::Rest(_) | Self::Moving(..) => None,
        }
    }
}

pub struct Trajectory {
    pub space: Rc<Space>,
    pub ending: Ending,
    /// That of its last field.
    pub time: f64,
    pub snapshots: Vec<Field>,
    pub history: Vec<Moment>,
}

/// A steady state that lies ahead of the plate.
pub struct RestAhead<'a> {
    pub rest: &'a [f64],
    pub now: &'a [f64],
    pub tolerance: f64,
}

impl RestAhead<'_> {
    /// The snapshots still to come, unless they would differ from the state of rest.
    pub fn snapshots(&self, times: &[f64], field_at: impl Fn(f64) -> Field) -> Option<Vec<Field>> {
        let has_arrived = self.rest.iter().zip(self.now).all(|(rest, u)| (rest - u).abs() < self.tolerance);
        (times.is_empty() || has_arrived).then(|| times.iter().map(|&time| field_at(time)).collect())
    }
}
