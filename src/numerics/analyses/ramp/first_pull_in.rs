//! Where the plate first leaves the branch that it rests on. The reduced plate finds that sooner than a ramp does, and
//! knows how a symmetric one tips.

use super::progress::Progress;
use crate::analyses::pull_in::{TOLERANCES, pull_in};
use crate::model::Model;
use crate::run::{Settings, SolveError};

pub struct FirstPullIn {
    settings: Settings,
    /// For each polarity that has been asked for.
    found: Vec<(f64, Option<[f64; 2]>)>,
}

impl FirstPullIn {
    /// It is found to half of the error `allowed`.
    pub fn new(settings: &Settings, allowed: f64) -> Self {
        Self { settings: Settings { tolerance: allowed / TOLERANCES / 2.0, ..settings.clone() }, found: Vec::new() }
    }

    /// Its λ, with the relative error of the root.
    pub fn of(&mut self, model: &Model, progress: &mut Progress) -> Result<Option<[f64; 2]>, SolveError> {
        if let Some((_, known)) = self.found.iter().find(|(polarity, _)| *polarity == model.polarity) {
            return Ok(*known);
        }
        let at_rest = Model { borrowed_tension: 0.0, motion: Default::default(), ..model.clone() };
        let found = match pull_in(&at_rest, &self.settings, &mut |_| progress.poll()) {
            Err(SolveError::Cancelled) => return Err(SolveError::Cancelled),
            found => found.ok().filter(|found| found.branch.iter().all(|state| state.u > -1.0)),
        };
        let found = found.map(|found| {
            progress.work.factorisations += found.work.factorisations;
            let lambda = found.branch[found.branch.len() - 1].lambda;
            [lambda * model.plate.frame().scale.powi(4), found.epsilon_error * lambda.sqrt()]
        });
        self.found.push((model.polarity, found));
        Ok(found)
    }
}
