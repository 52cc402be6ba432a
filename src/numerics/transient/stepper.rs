//! One step of M u′ = -ε² K u + F(u), implicit in the bending and explicit in the load.
//!
//! The scheme has order four. Its stages all solve with M + γ h ε² K and the last is the result, so a
//! step needs neither K u nor M⁻¹. Steady states are kept exactly, and stiff modes are damped out.
//! `scripts/design_stepper.py` found the coefficients.

use crate::numerics::fem::Space;
use crate::numerics::geometry::Plate;
use crate::numerics::operators::{Load, Stiffness, stiffness_of};
use crate::numerics::steady::settle;

const STAGES: usize = 6;
/// γ, the diagonal of the implicit tableau.
const DIAGONAL: f64 = 0.12522869997846878;
/// The weight in each stage of the bending at earlier stages.
const IMPLICIT: [&[f64]; STAGES] = [
    &[],
    &[-0.11179142885115448],
    &[-0.2065037095957317, 0.4613191515181606],
    &[0.23905592238818518, 0.08481145529655351, 0.31812874328844015],
    &[0.6729562799641332, -0.22041394533399436, -0.27944458443786574, 0.584310640760318],
    &[0.5573116451130785, -0.1590874453808436, 0.16246545895551714, 0.2759374181529619, 0.03814422318081733],
];
/// The weight in each stage of the load at the start and at earlier stages.
const EXPLICIT: [&[f64]; STAGES] = [
    &[0.12522869997846878],
    &[0.16402865102443226, -0.15059137989711796],
    &[-0.6014198497559214, 0.25965917501294894, 0.7218048166438701],
    &[1.0623028509121535, 0.8161153661559083, -1.6325667007520344, 0.52137330463562],
    &[0.36438569669845433, 0.5122482995030775, -0.10037947944205167, -0.8031476290274913, 0.9095302031990709],
    &[
        0.2872907520682325,
        0.42256581634919166,
        -0.39301505999146785,
        0.22129078886264272,
        0.3413688285104607,
        0.12049887420094034,
    ],
];

pub struct Stepper {
    plate: Box<dyn Stiffness>,
    forms: Load,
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
    pub fn new(plate: &Plate, space: &Space, epsilon: f64) -> Self {
        let vector = |_| vec![0.0; space.node_count()];
        Self {
            plate: stiffness_of(plate, space),
            forms: Load::new(plate, space),
            factorisations: 0,
            epsilon,
            prepared_step: None,
            bending: std::array::from_fn(vector),
            loads: std::array::from_fn(vector),
            right_side: vector(0),
        }
    }

    /// Moves to a refinement of its space.
    pub fn follow(&mut self, plate: &Plate, refined: &Space) {
        self.plate.follow(plate, refined);
        (self.forms, self.prepared_step) = (Load::new(plate, refined), None);
        let vectors = self.bending.iter_mut().chain(&mut self.loads).chain([&mut self.right_side]);
        vectors.for_each(|vector| vector.resize(refined.node_count(), 0.0));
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
    pub fn settle(&mut self, u: &[f64]) -> Option<Vec<f64>> {
        (self.prepared_step, self.factorisations) = (None, self.factorisations + 1);
        settle(&mut *self.plate, &mut self.forms, self.epsilon, u)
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
