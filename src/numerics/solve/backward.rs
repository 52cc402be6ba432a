//! One step by backward differences, for a plate in contact: of order two after a step before it, and otherwise Euler's.
//!
//! Euler's step cannot gain energy, and stops a point that lands dead. Any method of higher order would throw it back.

use super::dynamics::{Dynamics, MovingState, Span, Step};
use crate::linear::dense::{add_multiple, difference, scaled};
use crate::system::System;

/// The error of each order, over the distance from where the steps before it pointed.
const ERROR_SHARES: [f64; 2] = [0.5, 0.4];

impl Dynamics {
    /// `before` must have ended at the `start`. `allowed` is the error at each node.
    pub fn backward_step(
        &mut self,
        system: &mut System,
        start: &MovingState,
        before: Option<&Step>,
        span: Span,
        allowed: &[f64],
    ) -> Option<Step> {
        let (length, ratio) = (span.length, before.map_or(0.0, |before| span.length / before.length));
        let rate = (1.0 + 2.0 * ratio) / ((1.0 + ratio) * length);
        let (mut carried, mut expected) = (self.carried(start), start.x.clone());
        add_multiple(&mut expected, length, &start.velocity);
        if let Some(before) = before {
            for (now, earlier) in carried.iter_mut().zip(self.carried(&before.start)) {
                let change = difference(now, &earlier);
                add_multiple(now, ratio * ratio / (1.0 + 2.0 * ratio), &change);
            }
            add_multiple(&mut expected, ratio * ratio, &difference(&before.start.x, &start.x));
            add_multiple(&mut expected, ratio * length, &start.velocity);
        }
        // What touches is most likely to go on touching, so the solve starts from where the plate is.
        self.prepare(system, [&start.x, &start.pressure], span.drives[1], rate);
        let guess = [scaled(rate, &difference(&start.x, &carried[0])), start.pressure.clone()];
        let end = self.stage(system, &carried, guess, span.drives[1], (allowed, f64::NEG_INFINITY))?;
        let error =
            ERROR_SHARES[usize::from(before.is_some())] * self.size_of(system, &difference(&end.x, &expected), allowed);
        Some(Step { start: start.clone(), end, length, error, node_count: allowed.len() })
    }
}
