//! Steady states on the whole mesh, by conjugate gradients with a factor of the tangent. A landed plate takes too many
//! shapes for a subspace.

use super::statics::{Convergence, Statics, Tangent};
use crate::linear::dense::{add_multiple, dot, noise};
use crate::linear::{Operator, Response, conjugate_gradients};
use crate::system::{Balance, Landing, System, TangentFactor, Weights};

/// The most that one step moves a node, in gaps.
const LONGEST_STEP: f64 = 0.15;
/// And the most that the last one may, however little that changes the capacitance.
const LONGEST_LAST_STEP: f64 = 0.02;
/// Conjugate gradients cannot bring noise down to this share without meeting an unstable mode that holds more of it.
const STABILITY_RESIDUAL: f64 = 2e-3;
/// A factor serves again if the same points touch, and its last solve took no more steps than this.
const FRESH_STEPS: usize = 3;
/// Small steps in a row after which points that still land and lift no longer matter.
const QUIET_STEPS: usize = 2;
/// Of the precision, how far the plate may sink into its obstacles.
const OVERLAP: f64 = 0.25;
/// Adhesion that has taken hold and let go this often is at the very edge of both.
const MOST_CHANGES_OF_HOLD: usize = 6;
/// The tangent of an unstable plate is no guide if it has more negative modes than this. The factor then holds only
/// these shares of the load's softening.
const FEW_MODES: usize = 3;
const SOFTENING_SHARES: [f64; 4] = [1.0, 0.85, 0.5, 0.0];

pub struct WholePlate {
    pub system: System,
    pub landing: Landing,
    factor: TangentFactor,
    /// The last state, with ∇C there.
    u: Vec<f64>,
    load: Vec<f64>,
    /// The factor's response to that, once it is needed.
    load_response: Option<Vec<f64>>,
    /// The points that touch in the factor, and whether it is of the last state.
    factorised_for: Option<Vec<bool>>,
    is_fresh: bool,
    negative_modes: usize,
    caution: usize,
    last_steps: usize,
    /// In gaps, the last response if it met an unstable mode.
    pub unstable_response: Option<f64>,
    /// Since the solve began: the multipliers' updates; and the small steps in a row, with the fewest points in contact.
    updates: usize,
    quiet: (usize, usize),
    /// And how often adhesion has taken hold or let go.
    changes_of_hold: usize,
}

impl WholePlate {
    pub fn new(mut system: System, landing: Landing) -> Self {
        system.add_contact(landing);
        Self {
            factor: TangentFactor::new(&system, None),
            u: vec![0.0; system.space.free_count],
            system,
            landing,
            load: Vec::new(),
            load_response: None,
            factorised_for: None,
            is_fresh: false,
            negative_modes: 0,
            caution: 0,
            last_steps: 0,
            unstable_response: None,
            updates: 0,
            changes_of_hold: 0,
            quiet: (0, usize::MAX),
        }
    }

    /// The whole vector whose nodes have about the values `u`, with what is finer than an element smoothed out.
    pub fn completed(&mut self, u: &[f64]) -> Vec<f64> {
        // Against M, bending counts only below a length of its fourth root.
        const MASS: f64 = 1e14;
        let mut right_side = vec![0.0; self.system.size()];
        add_multiple(&mut right_side, MASS, &self.system.mass(u));
        self.system.evaluate(&vec![0.0; right_side.len()]);
        self.factor.compute(&mut self.system, Weights { damping: MASS, ..Weights::default() }, None);
        self.factorised_for = None;
        self.factor.solve(&right_side)
    }

    fn prepare(&mut self, lambda: f64) {
        if std::mem::replace(&mut self.is_fresh, true) {
            return;
        }
        let touches = self.system.contact().touches();
        let is_exact = self.caution == 0 && self.negative_modes == 0;
        if is_exact && self.last_steps <= FRESH_STEPS && self.factorised_for.as_ref() == Some(&touches) {
            return;
        }
        self.caution = self.caution.saturating_sub(usize::from(self.unstable_response.is_none()));
        loop {
            let weights = Weights { lambda, softening: SOFTENING_SHARES[self.caution], ..Weights::default() };
            self.factor.compute(&mut self.system, weights, None);
            self.negative_modes = self.factor.make_definite();
            if self.negative_modes <= FEW_MODES || self.caution + 1 == SOFTENING_SHARES.len() {
                break;
            }
            self.caution += 1;
        }
        self.factorised_for = Some(touches);
    }
}

struct Linearised<'a> {
    plate: &'a mut WholePlate,
    tangent: Tangent,
}

impl Operator for Linearised<'_> {
    fn apply(&mut self, v: &[f64]) -> Vec<f64> {
        self.plate.last_steps += 1;
        let mut product = self.plate.system.tangent(self.tangent.lambda, v);
        add_multiple(&mut product, self.tangent.stiffening * dot(&self.plate.load, v), &self.plate.load);
        product
    }

    /// With the load line's part, by Sherman and Morrison's formula.
    fn precondition(&mut self, residual: &[f64]) -> Vec<f64> {
        let (WholePlate { factor, load, load_response, .. }, stiffening) = (&mut *self.plate, self.tangent.stiffening);
        let mut response = factor.solve(residual);
        if stiffening > 0.0 {
            let of_load = load_response.get_or_insert_with(|| factor.solve(load));
            let weight = stiffening * dot(load, &response) / (1.0 + stiffening * dot(load, of_load));
            add_multiple(&mut response, -weight, of_load);
        }
        response
    }
}

impl Statics for WholePlate {
    fn linearise(&mut self, about: f64, lambda: f64) -> bool {
        self.system.linearise(about, lambda)
    }

    fn begin(&mut self, lambda: f64) {
        let loads = self.system.model.loads(lambda);
        self.system.contact_mut().stiffen_for(&loads);
        (self.updates, self.changes_of_hold, self.quiet) = (0, 0, (0, usize::MAX));
    }

    fn evaluate(&mut self, x: &[f64]) -> Balance {
        let balance = self.system.evaluate(x);
        self.u.copy_from_slice(&x[..self.system.space.free_count]);
        self.load.clone_from(&balance.load);
        (self.is_fresh, self.load_response) = (false, None);
        balance
    }

    fn respond(&mut self, tangent: Tangent, force: &[f64], share: f64) -> Response {
        self.prepare(tangent.lambda);
        self.last_steps = 0;
        let mut linearised = Linearised { plate: self, tangent };
        let mut response = conjugate_gradients(&mut linearised, force, share);
        if let Some(mode) = &mut response.unstable {
            if linearised.plate.last_steps == 1 {
                response.solution.clone_from(mode);
            }
            // One step of the power method leaves out what the stiff points of contact hold of it.
            let product = linearised.apply(mode);
            add_multiple(mode, -1.0, &linearised.precondition(&product));
        }
        self.unstable_response = response.unstable.is_some().then(|| self.distance(&response.solution));
        response
    }

    fn hidden_instability(&mut self, tangent: Tangent) -> Option<Vec<f64>> {
        // What a definite factor leaves out only stiffens the plate, but for a compression.
        if self.negative_modes == 0 && self.caution == 0 && !self.system.model.may_buckle() {
            return None;
        }
        let mut force = self.system.mass(&noise().take(self.system.space.node_count()).collect::<Vec<_>>());
        force.resize(self.system.size(), 0.0);
        self.respond(tangent, &force, STABILITY_RESIDUAL).unstable
    }

    fn distance(&self, change: &[f64]) -> f64 {
        let air_gap = 1.0 - self.system.model.floor;
        change.iter().zip(&self.u).map(|(change, u)| change.abs() / (air_gap + u.max(0.0))).fold(0.0, f64::max)
    }

    fn longest_step(&self, step: &[f64]) -> f64 {
        self.system.longest_step(step).min(LONGEST_STEP / self.distance(step))
    }

    fn convergence(&mut self, step: &[f64], precision: f64) -> Convergence {
        if self.distance(step) > LONGEST_LAST_STEP || self.system.electrostatics.relative_change(step) > precision {
            self.quiet = (0, usize::MAX);
            return Convergence::NotYet;
        }
        // A plate that peels off does so by steps that are small until the last point lifts.
        let [touching, changed] = self.system.contact().count_after(step);
        self.quiet = if touching < self.quiet.1 { (1, touching) } else { (self.quiet.0 + 1, self.quiet.1) };
        let is_unchanged = changed as f64 <= precision * touching as f64;
        if !is_unchanged && self.quiet.0 < QUIET_STEPS {
            return Convergence::NotYet;
        }
        if self.changes_of_hold < MOST_CHANGES_OF_HOLD && self.system.contact_mut().update_adhesion() {
            self.changes_of_hold += 1;
            return Convergence::Tightened;
        }
        let capacitance = self.system.electrostatics.capacitances.iter().sum();
        if self.updates < self.landing.most_updates
            && self.system.contact_mut().update_multipliers(step, capacitance, OVERLAP * precision)
        {
            self.updates += 1;
            return Convergence::Tightened;
        }
        Convergence::Reached
    }
}
