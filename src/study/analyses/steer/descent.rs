//! Improves a layout by Gauss and Newton's method within a trust region, with slopes from differences of runs.

use nalgebra::{DMatrix, DVector};

use super::judge::{Judge, Outcome, Readings};
use super::result::{Layout, Tried};
use super::room::Room;
use crate::SolveError;
use crate::least_squares::least_squares;

/// In widths of a trough: the first trust radius, the greatest, the least, and the step of a difference.
const FIRST_RADIUS: f64 = 0.8;
const MOST_RADIUS: f64 = 1.6;
const LEAST_RADIUS: f64 = 0.01;
const DIFFERENCE: f64 = 0.15;
/// Shorter steps with the same slopes, after one that fails.
const RETRIES: usize = 3;
/// A step that leaves more than this share of the cost is slow, and two such end the descent.
const SLOW: f64 = 0.93;
/// Of the trust radius: an intrusion into the clearance that counts as a residual of 1.
const INTRUSION: f64 = 2e-3;
/// Of the search for a step, which needs no runs.
const NUDGE: f64 = 1e-5;
const INNER_STEPS: usize = 12;

pub struct Descent<'a, 'b> {
    judge: &'b mut Judge<'a>,
    /// The best of all that have been solved.
    best: Option<(Tried, Outcome)>,
}

/// The best step for linear readings, at most about `radius` long.
fn best_step(room: &Room, layout: &Layout, here: &Readings, slopes: &DMatrix<f64>, radius: f64) -> DVector<f64> {
    let damped = |weight: f64| {
        least_squares(slopes.ncols(), NUDGE * radius, INNER_STEPS, |step| {
            let values = DVector::from_column_slice(&here.values) + slopes * step;
            let intrusions = room.intrusions(&layout.moved(step.as_slice()).centers);
            let of_room = intrusions.iter().map(|(_, depth, _)| depth / (INTRUSION * radius));
            let all = Readings::residuals(values.as_slice(), here.first_lead)
                .chain(of_room)
                .chain(step.iter().map(|own| own * weight / radius));
            DVector::from_vec(all.collect())
        })
    };
    let mut steps = (0..12).map(|power| damped(0.3 * 2f64.powi(power)));
    steps.find(|step| step.amax() <= radius).unwrap_or_else(|| DVector::zeros(slopes.ncols()))
}

impl<'a, 'b> Descent<'a, 'b> {
    /// It goes on for at most so many `steps`, or until what it has `is_enough`.
    pub fn from(
        judge: &'b mut Judge<'a>,
        start: Layout,
        steps: usize,
        is_enough: impl Fn(&Tried) -> bool,
    ) -> Result<Option<(Tried, Outcome)>, SolveError> {
        let width = judge.narrowest_trough();
        let mut descent = Self { judge, best: None };
        let Some(mut here) = descent.judge.solve(start)? else { return Ok(None) };
        let (mut radius, mut slow_steps) = (FIRST_RADIUS * width, 0);
        for _ in 0..steps {
            if is_enough(&descent.judge.grade(&here))
                || here.layout.motions.is_empty()
                || slow_steps == 2
                || radius < LEAST_RADIUS * width
            {
                break;
            }
            let follows_troughs = descent.judge.has_troughs_at_targets(&here);
            let readings = descent.judge.readings(&here, follows_troughs);
            let slopes = descent.slopes(&here.layout, &readings, follows_troughs, DIFFERENCE * width)?;
            let mut share_left = 1.0;
            for _ in 0..RETRIES {
                let step = best_step(descent.judge.room, &here.layout, &readings, &slopes, radius);
                let next = descent.solve(here.layout.moved(step.as_slice()))?;
                share_left = next
                    .as_ref()
                    .map_or(1.0, |next| descent.judge.readings(next, follows_troughs).cost() / readings.cost());
                if let Some(next) = next {
                    descent.keep(if share_left < 1.0 { std::mem::replace(&mut here, next) } else { next });
                }
                if share_left < 1.0 {
                    radius = radius.max(1.6 * step.amax()).min(MOST_RADIUS * width);
                    break;
                }
                radius = step.amax() / 2.5;
            }
            slow_steps = if share_left > SLOW { slow_steps + 1 } else { 0 };
        }
        descent.keep(here);
        Ok(descent.best)
    }

    fn solve(&mut self, layout: Layout) -> Result<Option<Outcome>, SolveError> {
        self.judge.room.cleared(layout).map_or(Ok(None), |layout| self.judge.solve(layout))
    }

    fn keep(&mut self, outcome: Outcome) {
        let tried = self.judge.grade(&outcome);
        if self.best.as_ref().is_none_or(|(best, _)| tried.compare(best).is_lt()) {
            self.best = Some((tried, outcome));
        }
    }

    /// Each difference goes the way that has more room. It may take a hole a little into its clearance.
    fn slopes(
        &mut self,
        layout: &Layout,
        here: &Readings,
        follows_troughs: bool,
        length: f64,
    ) -> Result<DMatrix<f64>, SolveError> {
        let mut slopes = DMatrix::zeros(here.values.len(), layout.motions.len());
        for (motion, mut column) in slopes.column_iter_mut().enumerate() {
            let moved = |step: f64| {
                layout.moved(&Vec::from_iter((0..=motion).map(|other| if other == motion { step } else { 0.0 })))
            };
            let intrusion = |step: f64| {
                self.judge.room.intrusions(&moved(step).centers).iter().map(|(_, depth, _)| depth).sum::<f64>()
            };
            let step = if intrusion(length) > intrusion(-length) { -length } else { length };
            if let Some(beside) = self.judge.solve(moved(step))? {
                let there = self.judge.readings(&beside, follows_troughs).values;
                column
                    .iter_mut()
                    .zip(there.iter().zip(&here.values))
                    .for_each(|(slope, (there, here))| *slope = (there - here) / step);
            }
        }
        Ok(slopes)
    }
}
