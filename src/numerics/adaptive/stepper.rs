//! One step of M u′ = -ε² K u + F(u), implicit in the bending and explicit in the load.
//!
//! The scheme has order four. Its stages all solve with M + γ h ε² K and the last is the result, so a
//! step needs neither K u nor M⁻¹. Steady states are kept exactly, and stiff modes are damped out.
//! `scripts/design_stepper.py` found the coefficients.

use crate::numerics::fem::{NavierPlate, Space, WeakForms};
use crate::numerics::steady::settle;

const STAGES: usize = 6;
/// γ, the diagonal of the implicit tableau.
const DIAGONAL: f64 = 0.12553876275678422;
/// The weight in each stage of the bending at earlier stages.
const IMPLICIT: [&[f64]; STAGES] = [
    &[],
    &[-0.11232297220658093],
    &[-0.2172576777385853, 0.47456237287437825],
    &[0.25145090046433427, 0.08177457824551823, 0.30855660988476147],
    &[0.6826763656501885, -0.23399822439825455, -0.28537822743590846, 0.5939104339265588],
    &[0.5645308230132005, -0.16128364815645646, 0.15656510794733444, 0.27704312223484157, 0.03760535594225245],
];
/// The weight in each stage of the load at the start and at earlier stages.
const EXPLICIT: [&[f64]; STAGES] = [
    &[0.12553876275678422],
    &[0.16417545653866794, -0.15095966598846466],
    &[-0.5822557302851565, 0.26375038555883784, 0.701348802618896],
    &[1.0311945282279402, 0.8349701890909419, -1.6060319142535031, 0.5071880482860192],
    &[0.4043653981519757, 0.4811301351464484, -0.1214646092621735, -0.8032509280330988, 0.9219691144962168],
    &[
        0.2887488260506156,
        0.4287362326679786,
        -0.39635264737779763,
        0.21650324479804264,
        0.3432791189112962,
        0.11908474868782133,
    ],
];

pub struct Stepper {
    plate: NavierPlate,
    forms: WeakForms,
    pub factorisations: usize,
    epsilon: f64,
    /// The step for which `plate` is factorised.
    prepared_step: Option<f64>,
    /// M u at the start, then -h ε² K u at each stage.
    bending: [Vec<f64>; STAGES],
    loads: [Vec<f64>; STAGES],
    right_side: Vec<f64>,
}

impl Stepper {
    pub fn new(space: &Space, epsilon: f64) -> Self {
        let vector = |_| vec![0.0; space.node_count()];
        Self {
            plate: NavierPlate::new(space),
            forms: WeakForms::new(space),
            factorisations: 0,
            epsilon,
            prepared_step: None,
            bending: std::array::from_fn(vector),
            loads: std::array::from_fn(vector),
            right_side: vector(0),
        }
    }

    pub fn prepared_step(&self) -> Option<f64> {
        self.prepared_step
    }

    pub fn prepare_for(&mut self, step: f64) {
        if self.prepared_step.replace(step) != Some(step) {
            self.plate.factorise(DIAGONAL * step * self.epsilon * self.epsilon);
            self.factorisations += 1;
        }
    }

    /// The stable steady state near `u`, if there is one.
    pub fn settle(&mut self, space: &Space, u: &[f64]) -> Option<Vec<f64>> {
        (self.prepared_step, self.factorisations) = (None, self.factorisations + 1);
        settle(space, &mut self.plate, &mut self.forms, self.epsilon, u)
    }

    /// Advances `u` in place, and returns the least gap that the load met on the way.
    pub fn advance(&mut self, u: &mut [f64], step: f64) -> f64 {
        self.prepare_for(step);
        let mut least_gap = f64::INFINITY;
        for stage in 0..STAGES {
            least_gap = least_gap.min(self.forms.mass_and_load(u, &mut self.bending[stage], &mut self.loads[stage]));
            if stage > 0 {
                // The last solve made M u + γ h ε² K u equal to its right side.
                let pairs = self.bending[stage].iter_mut().zip(&self.right_side);
                pairs.for_each(|(mass, right_side)| *mass = (*mass - right_side) * (1.0 / DIAGONAL));
            }
            self.right_side.copy_from_slice(&self.bending[0]);
            let bending = IMPLICIT[stage].iter().copied().zip(&self.bending[1..]);
            let loads = EXPLICIT[stage].iter().map(|weight| weight * step).zip(&self.loads);
            for (weight, term) in bending.chain(loads) {
                self.right_side.iter_mut().zip(term).for_each(|(sum, term)| *sum += weight * term);
            }
            self.plate.solve(&self.right_side, u);
        }
        least_gap
    }
}
