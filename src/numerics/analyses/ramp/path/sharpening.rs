//! On a thin dielectric the coarse plate lands under a load that is spread. This takes it from there to the true load.

use super::{Path, Station};
use crate::analyses::ramp::front::Front;
use crate::analyses::ramp::progress::Progress;
use crate::run::SolveError;
use crate::solve::LoadLine;
use crate::system::Landing;

/// Retreats in ln λ, for the true load after a spread one; and how much harder its springs then are.
const SPREAD_RETREATS: [f64; 3] = [0.15, 0.8, 2.0];
const HARDER: f64 = 3.0;
/// The most by which a spread load is narrowed at once.
const REACH_RATIO: f64 = 12.0;

impl<'a> Path<'a> {
    /// The branch of a `station` under a load that is spread less, or not at all, if it holds there.
    fn sharper(&self, station: &Station<'a>, progress: &mut Progress) -> Result<Option<Self>, SolveError> {
        let (Station { plan, space, state, landing, .. }, model) = (station, self.model());
        let stages = (landing.reach / model.floor).log(REACH_RATIO).ceil();
        let reach = if stages > 1.0 { landing.reach * (model.floor / landing.reach).powf(stages.recip()) } else { 0.0 };
        let mut plan = Front::under(model, space, &state.x, state.lambda, Landing { reach, ..*landing })
            .plan(self.base.as_ref().unwrap_or(plan));
        let finer = plan.mesh.space(space.degree())?;
        let (meshed, x) = self.meshed.moved(plan, finer, Landing { reach, ..*landing }, (space, &state.x));
        Ok(Self::taken_up(meshed, &x, station, &[LoadLine::fixed(state.lambda)], progress)?
            .map(|path| Self { base: self.base.clone(), ..path }))
    }

    /// Goes back to where the true load holds the plate too, and takes that from there on. It gives the share by
    /// which the capacitance there was off, or `None` if it finds no such place.
    pub fn sharpen(&mut self, progress: &mut Progress) -> Result<Option<f64>, SolveError> {
        let (lambda, mut trail) = (self.state().lambda, std::mem::take(&mut self.trail));
        for retreat in SPREAD_RETREATS {
            while trail.len() > 1 && trail.pop_if(|last| (last.state.lambda / lambda).ln().abs() < retreat).is_some() {}
            let Some(station) = trail.pop() else { break };
            let spread = station.reading.on_curve.capacitance;
            if let Some(mut sharp) = self.sharp(station, progress)? {
                sharp.meshed.plate.landing.hardness *= HARDER;
                sharp.spread(0.0);
                *self = sharp;
                return Ok(Some((spread / self.reading.on_curve.capacitance - 1.0).abs()));
            }
        }
        Ok(None)
    }

    /// The branch of a `station` that feels a spread load, under the true one.
    pub fn sharp(&self, mut station: Station<'a>, progress: &mut Progress) -> Result<Option<Self>, SolveError> {
        while let Some(path) = self.sharper(&station, progress)? {
            station = path.station();
            if !station.feels_spread() {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }

    /// Before a fall that may land it.
    pub fn spread(&mut self, reach: f64) {
        self.meshed.plate.landing.reach = reach;
        self.meshed.plate.system.add_contact(self.meshed.plate.landing);
    }
}
