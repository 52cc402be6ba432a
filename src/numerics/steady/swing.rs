//! Dynamic pull-in: the least step of the load that can throw an undamped plate over its barrier.
//!
//! A step of λ does the work λ (C - C₀), and the plate stores E - E₀. Along the steady states their ratio is greatest
//! at the unstable one whose own load it equals. A true swing puts a little energy into other modes, so it needs a
//! little more.

use super::branch::{Branch, Continuation, Control, State};

/// The load is stationary at the barrier, so this leaves about its square.
const CLOSE: f64 = 1e-4;
const MAX_STEPS: usize = 80;

impl Continuation<'_, '_> {
    /// The state at the barrier, or at contact if that comes first, and the load whose step reaches it.
    pub fn swing(&self, branch: &Branch) -> Option<(State, f64)> {
        let measures = |state: &State| {
            let capacitance = self.plate.points.capacitance(&self.plate.sampled(&state.coefficients));
            [self.plate.elastic(&state.coefficients).energy, capacitance]
        };
        let at_rest = measures(&branch.states[0]);
        let load = |state: &State| {
            let [energy, capacitance] = measures(state);
            (energy - at_rest[0]) / (capacitance - at_rest[1])
        };
        let room = |state: &State| {
            (state.lambda / load(state) - 1.0).min((self.clearance)(&state.coefficients).unwrap_or(1.0))
        };
        let mut last = branch.last().clone();
        let (frozen, mut limit) = (self.symmetry_breaking(&last), f64::INFINITY);
        for _ in 0..MAX_STEPS {
            let (left, stride) = (room(&last), self.stride(&last));
            if left < CLOSE {
                let load = load(&last);
                return Some((last, load));
            }
            let step = stride.min(limit);
            match self.correct(last.ahead(step), Control::ArcLength, &frozen, stride).map(|next| (room(&next), next)) {
                Some((room, next)) if room > -CLOSE => last = next,
                Some((room, _)) => limit = step * left / (left - room),
                None => limit = step / 2.0,
            }
        }
        None
    }
}
