//! Grows a subspace until the branch on it is that of the whole plate.

use std::ops::ControlFlow;

use super::branch::{Branch, Continuation, End, SOFT_MARGIN, State};
use super::reduced::ReducedPlate;
use super::symmetry::Symmetry;
use crate::numerics::fem::Space;
use crate::numerics::geometry::Plate;
use crate::numerics::operators::{Load, STATIC_SHIFT, Stiffness, noise};
use crate::numerics::run::{Monitor, STOP_GAP, SolveError, report};

/// Each round gains about a digit.
const MAX_ROUNDS: usize = 25;
/// A plate on springs has three soft modes. Equal cells have one each, but any of them gives the same load.
const MOST_SOFT_MODES: usize = 4;
/// Steps of Lanczos's method from noise. Modes that are not yet held lie five times lower than an unstable one, or
/// more, so these bring one out even if it holds only a millionth of the noise's energy.
const SEARCH_STEPS: usize = 5;
/// The deflection at which plates lose their stability, to say how large a mode is.
const USUAL_DEFLECTION: f64 = 0.4;
/// The residual of a state of rest, relative to the root of its energy.
const REST_RESIDUAL: f64 = 1e-6;
/// A small subspace is too stiff, so if it pulls in this far below a load, the plate does too.
const CLEARLY_BELOW: f64 = 0.9;

pub struct Equilibrium<'a> {
    pub plate: ReducedPlate<'a>,
    pub space: &'a Space,
    pub symmetry: &'a Symmetry<'a>,
    /// Relative to the root of the energy. The error in λ is about its square.
    pub residual: f64,
    /// Whether the subspace has yet to be searched for modes that the load does not drive.
    pub needs_search: bool,
}

impl Equilibrium<'_> {
    /// The branch up to `last_lambda`, or to its end if that comes first.
    pub fn converge(&mut self, last_lambda: f64, monitor: Monitor) -> Result<Branch, SolveError> {
        for round in 0..MAX_ROUNDS {
            report(monitor, 1.0 - 0.5f64.powi(round as i32))?;
            let breaks_symmetry =
                |shape: &_| self.symmetry.is_broken_by(self.space, &self.plate.subspace.expand(shape));
            let branch = Continuation { plate: &self.plate, breaks_symmetry: &breaks_symmetry }.follow(last_lambda);
            if branch.end == End::Unstable
                && last_lambda.is_finite()
                && branch.last().lambda < CLEARLY_BELOW * last_lambda
            {
                return Ok(branch);
            }
            let dimension = self.plate.dimension();
            self.extend_at(branch.last());
            if self.plate.dimension() == dimension && last_lambda.is_infinite() {
                self.extend_at(&branch.states[branch.states.len() / 3]);
            }
            match branch.end {
                _ if self.plate.dimension() > dimension => {}
                End::Stalled => {
                    return Err(SolveError::BranchLost { reason: "no step from the last stable state converges" });
                }
                End::Unstable | End::Reached => return Ok(branch),
            }
        }
        Err(SolveError::BranchLost {
            reason: "rounding keeps the residual from falling: widen or remove the finest features",
        })
    }

    fn extend_at(&mut self, state: &State) {
        let u = self.plate.sampled(&state.coefficients);
        let soft = state.modes.iter().take_while(|mode| mode.margin < SOFT_MARGIN).take(MOST_SOFT_MODES);
        let soft: Vec<(f64, Vec<f64>)> = soft.map(|mode| (mode.margin, self.plate.sampled(&mode.shape))).collect();
        // A small flap can go first, though it holds little of the plate's energy.
        let peak = soft.iter().flat_map(|(_, mode)| mode).fold(0.0, |most, value| value.abs().max(most));
        let size = state.coefficients.norm().min(USUAL_DEFLECTION / peak);
        self.plate.extend_for_state(state.lambda, &u, self.residual * size);
        for (margin, mode) in &soft {
            // Only the sign of a margin matters, unless it is the one that ends the branch.
            self.plate.extend_for_mode(state.lambda, &u, mode, 3.0 * self.residual + 0.1 * margin);
        }
        if std::mem::take(&mut self.needs_search) {
            self.search(state.lambda, &u);
        }
    }

    fn search(&mut self, lambda: f64, u: &[f64]) {
        let mut is_added = self.plate.extend(noise(), 0.0);
        for _ in 0..SEARCH_STEPS {
            let Some(newest) = self.plate.subspace.shapes.last().filter(|_| is_added) else { return };
            // A shape that the load hardly softens cannot lead to one that it does.
            is_added = self.plate.extend_for_mode(lambda, u, &self.plate.sample(newest), 1e-3);
        }
    }
}

/// The stable steady state at `epsilon`, if there is one. `stiffness` is left factorised for another shift.
pub fn settle(plate: &Plate, space: &Space, stiffness: &mut dyn Stiffness, epsilon: f64) -> Option<Vec<f64>> {
    stiffness.factorise(STATIC_SHIFT);
    let mut equilibrium = Equilibrium {
        plate: ReducedPlate::new(stiffness, Load::new(plate, space).into_points())?,
        space,
        symmetry: &Symmetry::of(plate),
        residual: REST_RESIDUAL,
        needs_search: true,
    };
    let branch = equilibrium.converge(epsilon.powi(-2), &mut |_| ControlFlow::Continue(())).ok()?;
    let mut u = equilibrium.plate.subspace.expand(&branch.last().coefficients);
    u.truncate(space.node_count());
    // Beyond an electrode, such a state can lie below the substrate.
    (branch.end == End::Reached && u.iter().all(|u| 1.0 + u > STOP_GAP)).then_some(u)
}
