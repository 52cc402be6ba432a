//! The stable branch of a reduced plate, followed in arc length up to its first loss of stability.
//!
//! The tangent stiffness is J = E - λ Vᵀ F′ V, where E = I unless the plate stretches. Its least eigenvalue against E,
//! the margin, falls from 1 and passes zero linearly, at a fold and at a branching alike. The steps close in on that from the stable side, where equal cells of a plate
//! cannot yet part ways.

use nalgebra::{DMatrix, DVector};

use super::reduced::ReducedPlate;
use super::rest::rest_state;

/// The most that a step deepens the loaded part. A plate then takes about eight to reach its fold.
const LONGEST_STEP: f64 = 0.06;
/// The share of the way to the expected end that a step takes.
const APPROACH: f64 = 0.9;
/// The last state has a margin below this, and the error of going on from it is of second order.
const LAST_MARGIN: f64 = 2e-5;
/// Modes with a smaller margin than this may be the first to go.
pub const SOFT_MARGIN: f64 = 0.5;
/// A mode that the load drives more than this, as a cosine, is not one that only the mesh's asymmetry drives.
const UNDRIVEN: f64 = 0.05;
/// No steady state of a plate is stable this close to the substrate.
const LEAST_GAP: f64 = 0.1;
/// In gaps. A plate this close has made contact.
const TOUCHING: f64 = 1e-7;
const MAX_STEPS: usize = 150;
const MAX_NEWTON_STEPS: usize = 8;

#[derive(Clone)]
pub struct Mode {
    pub margin: f64,
    pub shape: DVector<f64>,
}

#[derive(Clone)]
pub struct State {
    pub lambda: f64,
    pub coefficients: DVector<f64>,
    /// The least stable first.
    pub modes: Vec<Mode>,
    /// The rates of the coefficients and of λ with the arc length, which is measured in the coefficients.
    tangent: DVector<f64>,
    lambda_rate: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum End {
    /// The last state is on the point of losing its stability.
    Unstable,
    /// The last state is at the load that was asked for.
    Reached,
    /// The last state touches a dielectric or a stop, and is still stable.
    Contact,
    /// No step succeeds, as when the subspace lacks a shape.
    Stalled,
}

pub struct Branch {
    /// From the plate at rest on.
    pub states: Vec<State>,
    pub end: End,
}

impl Branch {
    pub fn last(&self) -> &State {
        &self.states[self.states.len() - 1]
    }
}

/// What Newton's method holds fixed.
#[derive(Clone, Copy)]
pub(super) enum Control {
    ArcLength,
    Load,
}

pub struct Continuation<'a, 'b> {
    pub plate: &'a ReducedPlate<'b>,
    pub breaks_symmetry: &'a dyn Fn(&DVector<f64>) -> bool,
    /// The least air gap, if a dielectric or a stop lets a stable plate close it.
    pub clearance: &'a dyn Fn(&DVector<f64>) -> Option<f64>,
}

impl Continuation<'_, '_> {
    /// Stops at `last_lambda`, if the plate is stable up to there. `None` if no state of rest is found.
    pub fn follow(&self, last_lambda: f64) -> Option<Branch> {
        let rest = self.at_rest()?;
        let mut clearance = (self.clearance)(&rest.coefficients).unwrap_or(f64::INFINITY);
        let (mut states, mut limit) = (vec![rest], f64::INFINITY);
        if last_lambda == 0.0 {
            return Some(Branch { states, end: End::Reached });
        }
        let (mut stride, mut frozen) = (self.stride(&states[0]), Vec::new());
        for _ in 0..MAX_STEPS {
            if clearance < TOUCHING {
                return Some(Branch { states, end: End::Contact });
            }
            let last = &states[states.len() - 1];
            let ahead = states.iter().nth_back(1).and_then(|before| distance_to_end(before, last));
            if let Some(distance) = ahead.filter(|_| last.margin() < LAST_MARGIN) {
                let end = extrapolate(&states[states.len() - 2], last, distance);
                states.push(end);
                return Some(Branch { states, end: End::Unstable });
            }
            let step = stride.min(limit).min(APPROACH * ahead.unwrap_or(f64::INFINITY));
            // Contact, unlike a fold, is placed by the deflection itself, which must then be exact.
            let next = self.correct(
                last.ahead(step),
                Control::ArcLength,
                &frozen,
                stride.min(1e-2 * clearance * stride / LONGEST_STEP),
            );
            let next_clearance =
                next.as_ref().and_then(|next| (self.clearance)(&next.coefficients)).unwrap_or(f64::INFINITY);
            match next {
                Some(state) if state.margin() <= 0.0 => {
                    limit = APPROACH * step * last.margin() / (last.margin() - state.margin())
                }
                Some(_) if next_clearance < -TOUCHING => {
                    limit = 0.999 * step * clearance / (clearance - next_clearance)
                }
                Some(state) if state.lambda >= last_lambda => {
                    let guess = last.ahead((last_lambda - last.lambda) / last.lambda_rate);
                    let rest = self.correct(guess, Control::Load, &frozen, 0.0).filter(|rest| rest.margin() > 0.0);
                    if let Some(rest) = rest {
                        states.push(rest);
                        return Some(Branch { states, end: End::Reached });
                    }
                    limit = step / 2.0;
                }
                Some(state) => {
                    (stride, limit, clearance) = (self.stride(&state), 2.0 * limit, next_clearance);
                    // A mode that was let go again would make the state jump.
                    frozen =
                        Some(self.symmetry_breaking(&state)).filter(|now| now.len() >= frozen.len()).unwrap_or(frozen);
                    states.push(state);
                }
                None if step < LAST_MARGIN * stride => break,
                None => limit = step / 2.0,
            }
        }
        Some(Branch { states, end: End::Stalled })
    }

    fn at_rest(&self) -> Option<State> {
        let coefficients = rest_state(self.plate)?;
        let rate = self.plate.elastic(&coefficients).tangent.cholesky()?.solve(&self.plate.load(&coefficients).force);
        let modes = vec![Mode { margin: 1.0, shape: rate.normalize() }];
        Some(State { lambda: 0.0, coefficients, modes, tangent: rate.normalize(), lambda_rate: rate.norm().recip() })
    }

    /// The arc length of the longest step. A part that has curled away may move further.
    pub(super) fn stride(&self, state: &State) -> f64 {
        let [rates, u] = [&state.tangent, &state.coefficients].map(|shape| self.plate.sampled(shape));
        LONGEST_STEP / rates.iter().zip(u).fold(0.0, |most, (rate, u)| (rate.abs() / (1.0 + u.max(0.0))).max(most))
    }

    pub(super) fn symmetry_breaking(&self, state: &State) -> Vec<DVector<f64>> {
        let soft = state.modes.iter().filter(|mode| mode.margin < SOFT_MARGIN).map(|mode| &mode.shape);
        let undriven = soft.filter(|shape| shape.dot(&state.coefficients).abs() < UNDRIVEN * state.coefficients.norm());
        let mut orthonormal: Vec<DVector<f64>> = Vec::new();
        for shape in undriven.filter(|shape| (self.breaks_symmetry)(shape)) {
            orthonormal.push(
                orthonormal.iter().fold(shape.clone(), |rest, known| rest - known * known.dot(shape)).normalize(),
            );
        }
        orthonormal
    }

    /// Newton's method, which does not move along the `frozen` shapes. A `stride` of zero asks for all digits.
    pub(super) fn correct(
        &self,
        mut state: State,
        control: Control,
        frozen: &[DVector<f64>],
        stride: f64,
    ) -> Option<State> {
        let size = state.coefficients.len();
        let identity = DMatrix::identity(size, size);
        let free = frozen.iter().fold(identity.clone(), |free, shape| free - shape * shape.transpose());
        let direction = &free * &state.tangent;
        for _ in 0..MAX_NEWTON_STEPS * if stride == 0.0 { 3 } else { 1 } {
            let load = self.plate.load(&state.coefficients);
            if load.least_gap < LEAST_GAP {
                return None;
            }
            // The last unknown is the change in λ times the length of the force, which keeps the matrix scaled.
            let (softening, force_length) = (load.softening * state.lambda, load.force.norm());
            let elastic = self.plate.elastic(&state.coefficients);
            let mut bordered = (&identity - &free * (&softening + (&identity - &elastic.tangent)) * &free).resize(
                size + 1,
                size + 1,
                0.0,
            );
            bordered.view_mut((0, size), (size, 1)).copy_from(&(&free * &load.force / -force_length));
            match control {
                Control::ArcLength => bordered.view_mut((size, 0), (1, size)).copy_from(&direction.transpose()),
                Control::Load => bordered[(size, size)] = 1.0,
            }
            let (factor, residual) = (bordered.lu(), &free * (load.force * state.lambda - elastic.force));
            let update = factor.solve(&residual.push(0.0)).filter(|update| update.norm().is_finite())?;
            state.coefficients += update.rows(0, size);
            state.lambda += update[size] / force_length;
            // The margin is that of the state before this update, so a small one needs a small update.
            let scale = state.coefficients.norm();
            let allowed = |margin: f64| (5e-3 * margin.abs() * stride.min(scale)).max(1e-9 * scale);
            if update.norm() <= allowed(1.0) {
                state.modes = modes_of(elastic.tangent, &softening);
                if update.norm() <= allowed(state.margin()) {
                    let rates = factor.solve(&DVector::zeros(size).push(1.0))?;
                    let length = rates.rows(0, size).norm();
                    (state.tangent, state.lambda_rate) =
                        (rates.rows(0, size) / length, rates[size] / force_length / length);
                    return Some(state);
                }
            }
        }
        None
    }
}

impl State {
    pub fn margin(&self) -> f64 {
        self.modes[0].margin
    }

    pub(super) fn ahead(&self, step: f64) -> Self {
        let coefficients = &self.coefficients + &self.tangent * step;
        Self { lambda: self.lambda + step * self.lambda_rate, coefficients, ..self.clone() }
    }
}

fn modes_of(elastic: DMatrix<f64>, softening: &DMatrix<f64>) -> Vec<Mode> {
    let size = elastic.nrows();
    let Some(inverse_root) = elastic.cholesky().and_then(|root| root.unpack().try_inverse()) else {
        // It is unstable even without the voltage's help.
        return vec![Mode { margin: -1.0, shape: DVector::zeros(size) }];
    };
    let eigen =
        (DMatrix::identity(size, size) - &inverse_root * softening * inverse_root.transpose()).symmetric_eigen();
    let mode = |(&margin, shape): (&f64, nalgebra::DVectorView<f64>)| Mode {
        margin,
        shape: inverse_root.tr_mul(&shape).normalize(),
    };
    let mut modes: Vec<Mode> = eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()).map(mode).collect();
    modes.sort_by(|a, b| a.margin.total_cmp(&b.margin));
    modes
}

/// To where the margin's chord reaches zero, if it falls.
fn distance_to_end(before: &State, last: &State) -> Option<f64> {
    let fall = before.margin() - last.margin();
    (fall > 0.0).then(|| (&last.coefficients - &before.coefficients).norm() * last.margin() / fall)
}

fn extrapolate(before: &State, last: &State, distance: f64) -> State {
    let bend = (last.lambda_rate - before.lambda_rate) / (&last.coefficients - &before.coefficients).norm();
    let mut end = last.ahead(distance);
    end.lambda += bend * distance * distance / 2.0;
    end
}
