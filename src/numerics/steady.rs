//! Steady states: ε² K u = F(u).
//!
//! Each Newton update solves (ε² K - F′(u)) u_new = F(u) - F′(u) u by conjugate gradients, preconditioned
//! with A = M + ε² K. That matrix is positive definite exactly where the plate is stable, so the
//! iteration also tells when there is no stable state ahead.

use super::fem::{NavierPlate, Space, WeakForms};

const MAX_NEWTON_STEPS: usize = 30;
const MAX_CG_STEPS: usize = 200;

/// The stable steady state that Newton's method reaches from `u`, if there is one.
/// `plate` is left factorised for another shift.
pub fn settle(
    space: &Space,
    plate: &mut NavierPlate,
    forms: &mut WeakForms,
    epsilon: f64,
    u: &[f64],
) -> Option<Vec<f64>> {
    plate.factorise(epsilon * epsilon);
    let mut u = u.to_vec();
    let [mut mass, mut load, mut change] = [0; 3].map(|_| vec![0.0; u.len()]);
    for _ in 0..MAX_NEWTON_STEPS {
        if forms.mass_and_load(&u, &mut mass, &mut load) < 0.1 {
            return None;
        }
        forms.mass_and_load_change(&u, &u, &mut mass, &mut change);
        load.iter_mut().zip(&change).for_each(|(load, change)| *load -= change);
        let next = solve_linearised(space, plate, forms, &u, load.clone())?;
        let moved = next.iter().zip(&u).map(|(new, old)| (new - old).abs()).fold(0.0, f64::max);
        u = next;
        if moved <= 1e-7 * u.iter().fold(0.0, |most, u| u.abs().max(most)) {
            return Some(u);
        }
    }
    None
}

/// Solves (A - M - F′(u)) x = `residual`; `None` if the matrix is not positive definite.
fn solve_linearised(
    space: &Space,
    plate: &mut NavierPlate,
    forms: &mut WeakForms,
    u: &[f64],
    mut residual: Vec<f64>,
) -> Option<Vec<f64>> {
    let free = space.free_count;
    let dot = |a: &[f64], b: &[f64]| a[..free].iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    // A is never applied: A z = r for each preconditioned residual z gives A times the direction.
    let [mut x, mut z, mut direction, mut a_direction, mut mass, mut change] = [0; 6].map(|_| vec![0.0; u.len()]);
    let (mut first_size, mut last_size) = (None, f64::INFINITY);
    for _ in 0..MAX_CG_STEPS {
        plate.solve(&residual, &mut z);
        let size = dot(&residual, &z);
        if size <= 1e-20 * *first_size.get_or_insert(size) {
            return Some(x);
        }
        for i in 0..free {
            direction[i] = z[i] + size / last_size * direction[i];
            a_direction[i] = residual[i] + size / last_size * a_direction[i];
        }
        last_size = size;
        forms.mass_and_load_change(u, &direction, &mut mass, &mut change);
        (0..free).for_each(|i| change[i] = a_direction[i] - mass[i] - change[i]);
        let length = Some(size / dot(&direction, &change)).filter(|length| *length > 0.0)?;
        for i in 0..free {
            x[i] += length * direction[i];
            residual[i] -= length * change[i];
        }
    }
    None
}
