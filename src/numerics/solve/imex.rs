//! One step of M u′ = -ε² ∇E + ∇C, for a plate with no mass and no film. It is implicit in the plate's own forces and explicit in the load.
//!
//! The scheme has order four. Its stages all solve with M + γ h ε² K and the last is the result, so a
//! step needs neither K u nor M⁻¹. Steady states are kept exactly, and stiff modes are damped out.
//! `scripts/design_stepper.py` found the coefficients.

use super::reduced_stage::ReducedSolver;
use super::stage::{Stage, StageSolver};
use crate::linear::dense::{add_multiple, scaled};
use crate::system::{System, Weights};
use crate::terms::Term;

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

/// A step whose last stage was off by this many times the error allowed has had wrong loads in the others.
const REPEAT: f64 = 10.0;
/// A nonlinear solve may leave this share of the error allowed, since later stages magnify it.
const NONLINEAR_SHARE: f64 = 0.3;

/// How each stage is solved.
enum Solver {
    /// With the factor of K, and the length of step that it was last made for.
    Direct(Option<f64>),
    Reduced(ReducedSolver),
    /// For forces that the factor lacks. With the last whole vector, whose slopes start the next solve.
    Nonlinear(Box<StageSolver>, Vec<f64>),
}

/// For one system. On a refined one, it is made anew.
pub struct Imex {
    solver: Solver,
    /// Whether the last step met new shapes so fast that the next must check every stage.
    is_changing_shape: bool,
    /// How fast the load feeds the motion of the last step, δ: δ · F′ δ / δ · M δ.
    pub growth_rate: f64,
    epsilon: f64,
    /// M u at the start, then -h ε² ∇E at each stage.
    bending: [Vec<f64>; STAGES],
    loads: [Vec<f64>; STAGES],
    right_side: Vec<f64>,
}

impl Imex {
    /// A linear plate is solved on a subspace if it `is_reduced`.
    pub fn new(system: &System, epsilon: f64, is_reduced: bool) -> Self {
        let vector = |_| vec![0.0; system.space.node_count()];
        Self {
            solver: match system.stretching.is_some() || system.offset.is_some() {
                true => Solver::Nonlinear(Box::new(StageSolver::new(system, None)), vec![0.0; system.size()]),
                false if is_reduced => Solver::Reduced(ReducedSolver::default()),
                false => Solver::Direct(None),
            },
            is_changing_shape: false,
            growth_rate: f64::INFINITY,
            epsilon,
            bending: std::array::from_fn(vector),
            loads: std::array::from_fn(vector),
            right_side: vector(0),
        }
    }

    /// For a refinement of its system.
    pub fn refined(&self, system: &System) -> Self {
        let fresh = Self::new(system, self.epsilon, matches!(self.solver, Solver::Reduced(_)));
        Self { is_changing_shape: self.is_changing_shape, growth_rate: self.growth_rate, ..fresh }
    }

    /// One that would need no new factor.
    pub fn prepared_step(&self, system: &System) -> Option<f64> {
        let Solver::Direct(step) = self.solver else { return None };
        step.filter(|&step| system.factorised_shift() == Some(self.shift(step)))
    }

    fn shift(&self, step: f64) -> f64 {
        DIAGONAL * step * self.epsilon * self.epsilon
    }

    /// Steps from `start` to `u`, and returns the least gap that the load met on the way, or 0 if a stage cannot be
    /// solved. The solves may leave an error of `allowed` in u.
    pub fn advance(&mut self, system: &mut System, start: &[f64], u: &mut [f64], step: f64, allowed: f64) -> f64 {
        let starts_afresh =
            if let Solver::Reduced(reduced) = &mut self.solver { reduced.starts_afresh() } else { false };
        let checks_every_stage = starts_afresh || self.is_changing_shape;
        self.prepare(system, start, step);
        u.copy_from_slice(start);
        let (mut least_gap, subspace_error) = self.stages(system, u, step, allowed, checks_every_stage);
        self.is_changing_shape = checks_every_stage && !starts_afresh && subspace_error > REPEAT * allowed;
        if !checks_every_stage && subspace_error > REPEAT * allowed {
            let second;
            u.copy_from_slice(start);
            (least_gap, second) = self.stages(system, u, step, allowed, true);
            self.is_changing_shape = second > REPEAT * allowed;
        }
        least_gap
    }

    fn prepare(&mut self, system: &mut System, start: &[f64], step: f64) {
        let shift = self.shift(step);
        match &mut self.solver {
            Solver::Direct(prepared) => {
                system.factorise(shift);
                *prepared = Some(step);
            }
            Solver::Nonlinear(solver, x) => {
                x[..start.len()].copy_from_slice(start);
                solver.prepare(system, [x, &[]], Weights { damping: shift.recip(), ..Weights::default() }, 0.0);
            }
            Solver::Reduced(_) => {}
        }
    }

    /// The least gap, and the greatest error of the subspace in the stages that were checked.
    fn stages(&mut self, system: &mut System, u: &mut [f64], step: f64, allowed: f64, checks_all: bool) -> (f64, f64) {
        let (shift, start) = (self.shift(step), u.to_vec());
        let (mut least_gap, mut subspace_error) = (f64::INFINITY, 0.0f64);
        for stage in 0..STAGES {
            self.bending[stage] = system.mass(u);
            self.loads[stage].fill(0.0);
            system.electrostatics.evaluate(u, 1.0, &mut self.loads[stage]);
            least_gap = least_gap.min(system.electrostatics.least_gap());
            if stage + 1 == STAGES && !matches!(self.solver, Solver::Direct(_)) {
                let along = |term: &[Vec<f64>; STAGES]| -> f64 {
                    (0..u.len()).map(|i| (u[i] - start[i]) * (term[stage][i] - term[0][i])).sum()
                };
                self.growth_rate = along(&self.loads) / along(&self.bending);
            }
            self.form_right_side(stage, step);
            let with_steady_load = system.steady_load.as_ref().map(|steady| {
                let mut sum = scaled(shift, &steady.force);
                add_multiple(&mut sum, 1.0, &self.right_side);
                sum
            });
            let right_side = with_steady_load.as_ref().unwrap_or(&self.right_side);
            match &mut self.solver {
                Solver::Direct(_) => system.solve(right_side, u),
                Solver::Reduced(reduced) if checks_all || stage + 1 == STAGES => {
                    subspace_error = subspace_error.max(reduced.solve_checked(system, shift, right_side, u, allowed));
                }
                Solver::Reduced(reduced) => reduced.solve(shift, right_side, u),
                Solver::Nonlinear(solver, x) => {
                    let (force, allowed) =
                        (&scaled(shift.recip(), &self.right_side), &vec![NONLINEAR_SHARE * allowed; u.len()]);
                    if !solver.solve(
                        system,
                        Stage { drive: 0.0, force, contents: &[], allowed, least_gap: f64::NEG_INFINITY },
                        x,
                    ) {
                        x.fill(0.0);
                        return (0.0, 0.0);
                    }
                    u.copy_from_slice(&x[..u.len()]);
                }
            }
        }
        (least_gap, subspace_error)
    }

    fn form_right_side(&mut self, stage: usize, step: f64) {
        if stage > 0 {
            // The last solve made M u + γ h ε² K u equal to its right side.
            let pairs = self.bending[stage].iter_mut().zip(&self.right_side);
            pairs.for_each(|(mass, right_side)| *mass = (*mass - right_side) * (1.0 / DIAGONAL));
        }
        self.right_side.copy_from_slice(&self.bending[0]);
        let bending = IMPLICIT[stage].iter().copied().zip(&self.bending[1..]);
        let loads = EXPLICIT[stage].iter().map(|weight| weight * step).zip(&self.loads);
        bending.chain(loads).for_each(|(weight, term)| add_multiple(&mut self.right_side, weight, term));
    }
}
