//! Solves (K - λ F′(u)) x = b by conjugate gradients, preconditioned with A = M + c K.
//!
//! That matrix is positive definite exactly where the plate is stable, so the iteration also tells when it is not.

use super::{LEAST_GAP, dot};
use crate::numerics::operators::{Load, Stiffness};

const MAX_STEPS: usize = 400;
/// Of the squared residual.
const REDUCTION: f64 = 1e-18;

pub struct Linearised<'a> {
    stiffness: &'a mut dyn Stiffness,
    forms: &'a mut Load,
    shift: f64,
}

impl<'a> Linearised<'a> {
    /// `shift` is c. It works best where c K outweighs M in every mode.
    pub fn new(stiffness: &'a mut dyn Stiffness, forms: &'a mut Load, shift: f64) -> Self {
        stiffness.factorise(shift);
        Self { stiffness, forms, shift }
    }

    /// F(u) - F′(u) u, which Newton's method for the new u has on its right side, and F(u).
    pub fn loads(&mut self, u: &[f64]) -> Option<[Vec<f64>; 2]> {
        let [mut mass, mut load, mut offset] = [0; 3].map(|_| vec![0.0; u.len()]);
        let gap = self.forms.mass_and_load(u, &mut mass, &mut load);
        self.forms.mass_and_load_change(u, u, &mut mass, &mut offset);
        offset.iter_mut().zip(&load).for_each(|(change, load)| *change = load - *change);
        (gap > LEAST_GAP).then_some([offset, load])
    }

    /// `None` if the plate is not stable at `u` under `lambda`.
    pub fn solve(&mut self, u: &[f64], lambda: f64, right_side: &[f64]) -> Option<Vec<f64>> {
        let mut residual: Vec<f64> = right_side.iter().map(|entry| self.shift * entry).collect();
        // A is never applied: A z = r for each preconditioned residual z gives A times the direction.
        // Held nodes drop out because z is zero there.
        let [mut x, mut z, mut direction, mut a_direction, mut mass, mut change] = [0; 6].map(|_| vec![0.0; u.len()]);
        let (mut first_size, mut last_size) = (None, f64::INFINITY);
        for _ in 0..MAX_STEPS {
            self.stiffness.solve(&residual, &mut z);
            let size = dot(&residual, &z);
            if size.abs() <= REDUCTION * *first_size.get_or_insert(size) {
                return Some(x);
            }
            for i in 0..u.len() {
                direction[i] = z[i] + size / last_size * direction[i];
                a_direction[i] = residual[i] + size / last_size * a_direction[i];
            }
            last_size = size;
            self.forms.mass_and_load_change(u, &direction, &mut mass, &mut change);
            (0..u.len()).for_each(|i| change[i] = a_direction[i] - mass[i] - self.shift * lambda * change[i]);
            let length = Some(size / dot(&direction, &change)).filter(|length| *length > 0.0)?;
            for i in 0..u.len() {
                x[i] += length * direction[i];
                residual[i] -= length * change[i];
            }
        }
        None
    }
}
