//! The work that a ramp has taken, and how far it has got.

use std::ops::ControlFlow;

use crate::run::{Monitor, SolveError, Work, report};
use crate::system::System;

/// The length of a jump or a refinement is not known in advance. Each of their steps takes this share of what is left
/// of the progress that they are given.
const CREEP: f64 = 0.01;

pub struct Progress<'a> {
    monitor: Monitor<'a>,
    done: f64,
    ceiling: f64,
    pub work: Work,
}

impl<'a> Progress<'a> {
    pub fn new(monitor: Monitor<'a>) -> Self {
        Self { monitor, done: 0.0, ceiling: 0.0, work: Work::default() }
    }

    /// What comes next takes the progress from the first of these shares towards the second.
    pub fn begin(&mut self, [from, to]: [f64; 2]) {
        self.done = self.done.max(from);
        self.ceiling = self.done.max(to);
    }

    pub fn tick(&mut self) -> Result<(), SolveError> {
        self.done += CREEP * (self.ceiling - self.done);
        report(self.monitor, self.done)
    }

    /// The same, for a solve that has a monitor of its own.
    pub fn poll(&mut self) -> ControlFlow<()> {
        if self.tick().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub fn count(&mut self, system: &mut System) {
        self.work.factorisations += std::mem::take(&mut system.factorisations);
        if system.space.free_count > self.work.unknowns {
            self.work = system.space.work(self.work);
        }
    }
}
