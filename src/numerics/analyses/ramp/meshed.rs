//! A plate that can land, on one mesh, and its fall to a stable state.

use super::progress::Progress;
use crate::adapt::MeshPlan;
use crate::fem::Space;
use crate::linear::dense::difference;
use crate::run::SolveError;
use crate::solve::{Descent, Direction, LoadLine, Pace, State, Statics, WholePlate};
use crate::system::{Landing, System};
use crate::terms::Touch;

/// Of Newton's method, for a fall on one mesh.
pub const MOST_STEPS_DOWN: usize = 1000;

pub const RESTLESS: SolveError = SolveError::ContactLost { reason: "no stable state is found after a jump" };

pub struct Meshed<'a> {
    pub plan: MeshPlan<'a>,
    pub plate: WholePlate,
    pub pace: Pace,
    /// The touch at which all ends.
    pub last_touch: Touch,
}

/// How a fall ends, unless it fails.
pub enum Fall {
    Settled(State),
    /// It has gone further than it may, or met its last obstacle.
    Interrupted(Vec<f64>),
}

impl<'a> Meshed<'a> {
    /// Another mesh for the same plate, and the whole vector on it that stands for `x` on the `old` space.
    pub fn moved(
        &self,
        plan: MeshPlan<'a>,
        space: Space,
        landing: Landing,
        (old, x): (&Space, &[f64]),
    ) -> (Self, Vec<f64>) {
        let u = space.interpolate_from(old, &[x]).remove(0);
        let mut plate = WholePlate::new(System::new(&self.plate.system.model, space), landing);
        let x = plate.completed(&u);
        (Self { plan, plate, ..*self }, x)
    }

    /// The same, at the same degree.
    pub fn fitted(&self, mut plan: MeshPlan<'a>, x: &[f64]) -> Result<(Self, Vec<f64>), SolveError> {
        let space = plan.mesh.space(self.plate.system.space.degree())?;
        Ok(self.moved(plan, space, self.plate.landing, (&self.plate.system.space, x)))
    }

    /// Later solves start from a state that touches nothing lower than this.
    pub fn start_from(&mut self, touch: Touch) {
        if let Some(adhesion) = &mut self.plate.system.contact_mut().adhesion {
            adhesion.lowest_touch = touch;
        }
    }

    /// From `x`, by no more than `reach` gaps.
    pub fn fall(
        &mut self,
        x: Vec<f64>,
        line: LoadLine,
        direction: Direction,
        reach: f64,
        progress: &mut Progress,
    ) -> Result<Fall, SolveError> {
        let start = x.clone();
        let is_far = |_: &MeshPlan, plate: &WholePlate, x: &[f64]| {
            reach.is_finite() && plate.distance(&difference(x, &start)) > reach
        };
        self.fall_until(x, line, direction, MOST_STEPS_DOWN, is_far, progress)
    }

    pub fn fall_until(
        &mut self,
        x: Vec<f64>,
        line: LoadLine,
        direction: Direction,
        most_steps: usize,
        is_enough: impl Fn(&MeshPlan, &WholePlate, &[f64]) -> bool,
        progress: &mut Progress,
    ) -> Result<Fall, SolveError> {
        let (plan, last_touch, mut outcome) = (&self.plan, self.last_touch, Err(RESTLESS));
        let goes_on = &mut |plate: &WholePlate, x: &[f64]| {
            match progress.tick() {
                Err(cancelled) => outcome = Err(cancelled),
                Ok(()) if is_enough(plan, plate, x) || plate.system.contact().lowest_touch() >= last_touch => {
                    outcome = Ok(())
                }
                Ok(()) => return true,
            }
            false
        };
        let descent = Descent { line, precision: self.pace.precision, most_steps, lean: direction.sign(), goes_on };
        let settled = descent.settle(&mut self.plate, x);
        progress.count(&mut self.plate.system);
        settled.map(Fall::Settled).or_else(|x| outcome.map(|()| Fall::Interrupted(x)))
    }
}
