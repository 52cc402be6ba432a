//! The force that would hold a landed plate down without any voltage, and so the force with which it pulls away.
//!
//! It acts where the contact does, and in the same shares. The plate takes whatever shape it likes under it.

use crate::fem::Space;
use crate::linear::dense::{add_multiple, dot, scaled};
use crate::linear::{Operator, conjugate_gradients};
use crate::model::{Electrode, Model};
use crate::system::{STATIC_SHIFT, System};

/// Of the force, for Newton's last step; and of the residual, for each solve.
const PRECISION: f64 = 1e-4;
const RESIDUAL: f64 = 1e-3;
const MOST_STEPS: usize = 20;

struct Unloaded<'a>(&'a mut System);

impl Operator for Unloaded<'_> {
    fn apply(&mut self, v: &[f64]) -> Vec<f64> {
        self.0.tangent(0.0, v)
    }

    fn precondition(&mut self, residual: &[f64]) -> Vec<f64> {
        let mut solution = vec![0.0; residual.len()];
        self.0.solve(&scaled(STATIC_SHIFT, residual), &mut solution);
        solution
    }
}

/// `pattern` is the force of the contact in the state `x`, scaled to a total of 1. `None` if the plate would buckle away.
pub fn restoring_force(model: &Model, space: &Space, x: &[f64], pattern: &[f64]) -> Option<f64> {
    let electrodes = [Electrode { drive: 0.0, ..Electrode::default() }].into();
    let mut system = System::new(&Model { electrodes, driven_load: None, ..model.clone() }, space.clone());
    system.factorise(STATIC_SHIFT);
    let (mut x, mut force) = (x.to_vec(), 0.0);
    for _ in 0..MOST_STEPS {
        let mut unbalanced = scaled(-1.0, &system.evaluate(&x).gradient);
        add_multiple(&mut unbalanced, -force, pattern);
        let [free, pushed] =
            [&unbalanced, pattern].map(|load| conjugate_gradients(&mut Unloaded(&mut system), load, RESIDUAL));
        if free.unstable.is_some() || pushed.unstable.is_some() {
            return None;
        }
        let change = dot(pattern, &free.solution) / dot(pattern, &pushed.solution);
        add_multiple(&mut x, 1.0, &free.solution);
        add_multiple(&mut x, -change, &pushed.solution);
        force += change;
        // A force of about zero is judged against that which would hold a plate with no other load.
        let scale = force.abs().max(dot(pattern, &x).abs() / dot(pattern, &pushed.solution));
        if change.abs() <= PRECISION * scale {
            return Some(force);
        }
    }
    None
}
