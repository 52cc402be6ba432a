//! How a run ends when the plate does not land.

use super::{DynamicMarch, LEAST_MOTION};
use crate::analyses::run::ending::Ending;
use crate::analyses::steady::settle;
use crate::linear::dense::{distance, max_norm};
use crate::run::Movement;
use crate::terms::Film;

/// After so many rebounds a plate is taken never to land: one that loses energy, and one that keeps it.
const DAMPED_REBOUNDS: usize = 2;
const UNDAMPED_REBOUNDS: usize = 4;
const SEALED_REBOUNDS: usize = 100;
/// A motion below `LEAST_MOTION` may show no clean rebound. It is followed for several times as long as a clean one takes.
const NOISY_MOMENTS: usize = 400;
/// As shares of the way that the plate has come: its speed times the time so far when it creeps, and when it is
/// still; and how near to its steady state it must have crept.
const CREEPING: f64 = 0.1;
const STILL: f64 = 1e-3;
const ARRIVED: f64 = 0.02;
/// Of the load, the differences in pressure that may be left; and a time by which only separate cavities keep any.
const EVEN: f64 = 0.02;
const EONS: f64 = 1e9;

impl DynamicMarch<'_> {
    /// `has_snapshots` says that none is still to come.
    pub(super) fn without_landing(&mut self, rebounds: usize, has_snapshots: bool) -> Option<Ending> {
        let (duration, motion) = (self.problem.settings.duration, self.dynamics.motion);
        let is_damped = motion.damping > 0.0 || motion.gas.is_some() || self.reach < LEAST_MOTION;
        if let Some(rest) = (is_damped && has_snapshots).then(|| self.rest_ahead(rebounds)).flatten() {
            return Some(Ending::Rest(rest));
        }
        // A sealed film may lose too little to tell where the plate will rest. Until it is even, the plate may yet sink.
        let is_sealed = self.dynamics.film().is_some_and(Film::is_sealed);
        let may_ring = !is_damped || (is_sealed && (self.is_film_even() || rebounds >= SEALED_REBOUNDS));
        let is_over = duration.map_or(may_ring && has_snapshots && rebounds >= UNDAMPED_REBOUNDS, |duration| {
            self.time >= duration * (1.0 - 1e-12)
        });
        is_over.then(|| {
            self.time = self.deepest.0.time;
            let movement = if rebounds > 0 { Movement::Ringing } else { Movement::Closing };
            Ending::Moving(std::mem::take(&mut self.deepest.1), movement)
        })
    }

    /// Whether the gas has all but stopped flowing.
    fn is_film_even(&self) -> bool {
        let Some(film) = self.dynamics.film() else { return true };
        let pressures = self.state.pressure.iter().copied().chain((!film.is_sealed()).then_some(0.0));
        let spread = pressures.clone().fold(f64::MIN, f64::max) - pressures.fold(f64::MAX, f64::min);
        film.gas.pressure * spread < EVEN * self.problem.epsilon.powi(-2) || self.time > EONS
    }

    fn rest_ahead(&mut self, rebounds: usize) -> Option<Vec<f64>> {
        let come = distance(self.u(), &self.start);
        let pace = self.time * max_norm(&self.state.velocity[..self.u().len()]) / come;
        let is_lost_in_noise = self.reach < LEAST_MOTION && self.history.len() > NOISY_MOMENTS;
        let is_decided = rebounds >= DAMPED_REBOUNDS || is_lost_in_noise;
        if (pace < CREEPING || is_decided) && !self.dynamics.film().is_some_and(Film::is_sealed) {
            let look = || settle(&mut self.system, self.problem.epsilon.powi(-2)).ok().flatten();
            if let Some(rest) = self.rest.get_or_insert_with(look)
                && (is_decided || distance(rest, &self.state.x) < ARRIVED * come)
            {
                return Some(rest.clone());
            }
        }
        // At the turn of a swing it is still for a moment only.
        let mut recent = self.history.iter().rev().take_while(|moment| moment.time > 0.7 * self.time);
        let has_stayed = recent.all(|moment| (moment.gap - self.gap()).abs() < STILL * come);
        (pace < STILL && has_stayed && self.is_film_even()).then(|| self.u().to_vec())
    }
}
