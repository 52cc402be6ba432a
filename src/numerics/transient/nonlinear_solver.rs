//! Solves M u + c (K u + G(u)) = b for a plate that stretches.
//!
//! The stress can be far too stiff to take explicitly. The equation says that an energy is least, so it is solved by
//! the limited-memory BFGS method, from a factor that holds the stress at the start of the step.

use super::reduced_solver::System;
use crate::numerics::linear::dense::{add_multiple, dot};
use crate::numerics::operators::{KirchhoffPlate, Strained, Stretching};

/// Two or three are usual. A step that needs more than this is halved.
const MAX_ITERATIONS: usize = 40;
/// Pairs of a step and the change in force that are remembered, from one stage to the next too.
const MEMORY: usize = 16;

pub struct NonlinearSolver {
    stretching: Stretching,
    /// The last state that was evaluated.
    last: Option<Evaluated>,
    pairs: Vec<[Vec<f64>; 2]>,
}

struct Evaluated {
    x: Vec<f64>,
    mass: Vec<f64>,
    /// K x + G(x).
    elastic: Vec<f64>,
    strained: Strained,
}

impl Evaluated {
    fn force(&self, shift: f64) -> Vec<f64> {
        let mut force: Vec<f64> = self.elastic.iter().map(|elastic| shift * elastic).collect();
        add_multiple(&mut force, 1.0, &self.mass);
        force
    }
}

impl NonlinearSolver {
    pub fn new(stretching: Stretching) -> Self {
        Self { stretching, last: None, pairs: Vec::new() }
    }

    /// Factorises for a step from `start`.
    pub fn prepare(&mut self, system: &mut System, start: &[f64]) {
        let last = self.last.take().unwrap_or_else(|| {
            let mut x = start.to_vec();
            x.resize(system.stiffness.size(), 0.0);
            self.evaluate(system, x, start.len())
        });
        let plate = KirchhoffPlate::behind(system.stiffness).expect("only Kirchhoff's plate stretches");
        plate.factorise_adding(system.shift, |element, matrix| {
            self.stretching.add_tension(&last.strained, element, system.shift, matrix);
        });
        (self.last, self.pairs) = (Some(last), Vec::new());
    }

    /// False if it does not come within `allowed` of u. It must then be prepared again.
    pub fn solve(&mut self, system: &mut System, right_side: &[f64], u: &mut [f64], allowed: f64) -> bool {
        let Some(mut here) = self.last.take() else { return false };
        let residual_at = |state: &Evaluated, shift: f64| {
            let mut residual: Vec<f64> = state.force(shift).iter().map(|force| -force).collect();
            add_multiple(&mut residual, 1.0, right_side);
            residual
        };
        let mut residual = residual_at(&here, system.shift);
        for _ in 0..MAX_ITERATIONS {
            let mut step = self.direction(system, residual.clone());
            if step[..u.len()].iter().all(|change| change.abs() < allowed) {
                u.iter_mut().zip(here.x.iter().zip(step)).for_each(|(u, (x, change))| *u = x + change);
                self.last = Some(here);
                return true;
            }
            let (next, next_residual) = loop {
                let next =
                    self.evaluate(system, here.x.iter().zip(&step).map(|(x, change)| x + change).collect(), u.len());
                let next_residual = residual_at(&next, system.shift);
                let [before, after] = [&residual, &next_residual].map(|residual| dot(residual, &step));
                // Unless it has gone far past the least energy along this line.
                if after >= -before || before.is_nan() || before <= 0.0 {
                    break (next, next_residual);
                }
                step.iter_mut().for_each(|change| *change *= (before / (before - after)).max(0.1));
            };
            add_multiple(&mut residual, -1.0, &next_residual);
            if dot(&step, &residual) > 0.0 {
                self.pairs.push([step, residual]);
                self.pairs.drain(..self.pairs.len().saturating_sub(MEMORY));
            }
            (here, residual) = (next, next_residual);
        }
        false
    }

    fn evaluate(&mut self, system: &mut System, x: Vec<f64>, node_count: usize) -> Evaluated {
        let (mut elastic, strained) = (system.stiffness.apply(&x), self.stretching.strained(&x));
        add_multiple(&mut elastic, 1.0, &self.stretching.force(&strained));
        Evaluated { mass: system.load.mass(&x[..node_count]), x, elastic, strained }
    }

    /// The two-loop recursion.
    fn direction(&self, system: &mut System, mut residual: Vec<f64>) -> Vec<f64> {
        let mut shares = Vec::new();
        for [step, change] in self.pairs.iter().rev() {
            shares.push(dot(step, &residual) / dot(step, change));
            add_multiple(&mut residual, -shares[shares.len() - 1], change);
        }
        let mut direction = vec![0.0; residual.len()];
        system.stiffness.solve(&residual, &mut direction);
        for ([step, change], share) in self.pairs.iter().zip(shares.into_iter().rev()) {
            let weight = share - dot(change, &direction) / dot(step, change);
            add_multiple(&mut direction, weight, step);
        }
        direction
    }
}
