//! One step of M u′ = -ε² (K u + G(u) - b) + F(u), implicit in the plate's own forces and explicit in the load.
//!
//! The scheme has order four. Its stages all solve with M + γ h ε² K and the last is the result, so a
//! step needs neither K u nor M⁻¹. Steady states are kept exactly, and stiff modes are damped out.
//! `scripts/design_stepper.py` found the coefficients.

use super::nonlinear_solver::NonlinearSolver;
use super::reduced_solver::{ReducedSolver, System};
use crate::numerics::fem::Space;
use crate::numerics::geometry::Plate;
use crate::numerics::linear::dense::add_multiple;
use crate::numerics::operators::{Load, Stiffness, Stretching, steady_load};
use crate::numerics::run::SolveError;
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

/// A step whose last stage was off by this many times the error allowed has had wrong loads in the others.
const REPEAT: f64 = 10.0;
/// A nonlinear solve may leave this share of the error allowed, since later stages magnify it.
const NONLINEAR_SHARE: f64 = 0.3;

/// How each stage is solved.
enum Solver {
    /// With a factor for this length of step, if there is one.
    Direct(Option<f64>),
    Reduced(ReducedSolver),
    Nonlinear(Box<NonlinearSolver>),
}

pub struct Stepper {
    stiffness: Box<dyn Stiffness>,
    pub load: Load,
    steady_load: Option<Vec<f64>>,
    solver: Solver,
    /// Whether the last step met new shapes so fast that the next must check every stage.
    is_changing_shape: bool,
    /// How fast the load feeds the motion of the last step, δ: δ · F′ δ / δ · M δ.
    pub growth_rate: f64,
    factorisations: usize,
    epsilon: f64,
    /// M u at the start, then -h ε² (K u + G(u) - b) at each stage.
    bending: [Vec<f64>; STAGES],
    loads: [Vec<f64>; STAGES],
    right_side: Vec<f64>,
}

impl Solver {
    fn nonlinear(plate: &Plate, space: &Space) -> Option<Self> {
        let solver = NonlinearSolver::new(Stretching::of(plate, space)?);
        Some(Self::Nonlinear(Box::new(solver)))
    }
}

impl Stepper {
    pub fn new(plate: &Plate, space: &Space, mut stiffness: Box<dyn Stiffness>, epsilon: f64) -> Self {
        let vector = |_| vec![0.0; space.node_count()];
        Self {
            steady_load: steady_load(plate, space, &mut *stiffness),
            stiffness,
            load: Load::new(plate, space),
            solver: Solver::nonlinear(plate, space).unwrap_or(Solver::Direct(None)),
            is_changing_shape: false,
            growth_rate: f64::INFINITY,
            factorisations: 0,
            epsilon,
            bending: std::array::from_fn(vector),
            loads: std::array::from_fn(vector),
            right_side: vector(0),
        }
    }

    /// Solves a linear plate on a subspace, which starts from the factor that the stiffness has for `shift`, if any.
    pub fn reduced(self, shift: Option<f64>) -> Self {
        match self.solver {
            Solver::Direct(_) => Self { solver: Solver::Reduced(ReducedSolver::new(shift, 0)), ..self },
            _ => self,
        }
    }

    pub fn factorisations(&self) -> usize {
        self.factorisations + if let Solver::Reduced(reduced) = &self.solver { reduced.factorisations } else { 0 }
    }

    /// Moves to a refinement of its space.
    pub fn follow(&mut self, plate: &Plate, coarse: &Space, refined: &Space) {
        self.stiffness.follow(plate, coarse, refined);
        self.load = Load::new(plate, refined);
        self.steady_load = steady_load(plate, refined, &mut *self.stiffness);
        self.forget_factor();
        if let Some(solver) = Solver::nonlinear(plate, refined) {
            self.solver = solver;
        }
        let vectors = self.bending.iter_mut().chain(&mut self.loads).chain([&mut self.right_side]);
        vectors.for_each(|vector| vector.resize(refined.node_count(), 0.0));
    }

    fn forget_factor(&mut self) {
        match &mut self.solver {
            Solver::Direct(prepared) => *prepared = None,
            Solver::Reduced(reduced) => *reduced = ReducedSolver::new(None, reduced.factorisations),
            Solver::Nonlinear(_) => {}
        }
    }

    pub fn prepared_step(&self) -> Option<f64> {
        if let Solver::Direct(prepared) = self.solver { prepared } else { None }
    }

    /// The stable steady state at `lambda`, if there is one.
    pub fn settle(&mut self, plate: &Plate, space: &Space, lambda: f64) -> Result<Option<Vec<f64>>, SolveError> {
        self.forget_factor();
        self.factorisations += 1;
        settle(plate, space, &mut *self.stiffness, lambda)
    }

    /// Steps from `start` to `u`, and returns the least gap that the load met on the way, or 0 if a stage cannot be
    /// solved. The solves may leave an error of `allowed` in u.
    pub fn advance(&mut self, start: &[f64], u: &mut [f64], step: f64, allowed: f64) -> f64 {
        let starts_afresh =
            if let Solver::Reduced(reduced) = &mut self.solver { reduced.starts_afresh() } else { false };
        let checks_every_stage = starts_afresh || self.is_changing_shape;
        let (mut least_gap, shortfall) = self.stages(start, u, step, allowed, checks_every_stage);
        self.is_changing_shape = checks_every_stage && !starts_afresh && shortfall > REPEAT * allowed;
        if !checks_every_stage && shortfall > REPEAT * allowed {
            let second;
            (least_gap, second) = self.stages(start, u, step, allowed, true);
            self.is_changing_shape = second > REPEAT * allowed;
        }
        least_gap
    }

    /// The least gap, and the most that the subspace fell short by in the stages that were checked.
    fn stages(
        &mut self,
        start: &[f64],
        u: &mut [f64],
        step: f64,
        allowed: f64,
        checks_every_stage: bool,
    ) -> (f64, f64) {
        let shift = DIAGONAL * step * self.epsilon * self.epsilon;
        self.prepare(start, step, shift);
        u.copy_from_slice(start);
        let (mut least_gap, mut shortfall) = (f64::INFINITY, 0.0f64);
        for stage in 0..STAGES {
            least_gap = least_gap.min(self.load.mass_and_load(u, &mut self.bending[stage], &mut self.loads[stage]));
            if stage + 1 == STAGES && !matches!(self.solver, Solver::Direct(_)) {
                let along = |term: &[Vec<f64>; STAGES]| -> f64 {
                    (0..u.len()).map(|i| (u[i] - start[i]) * (term[stage][i] - term[0][i])).sum()
                };
                self.growth_rate = along(&self.loads) / along(&self.bending);
            }
            self.form_right_side(stage, step);
            let with_steady_load = self.steady_load.as_ref().map(|steady| {
                let mut sum: Vec<f64> = steady.iter().map(|force| shift * force).collect();
                add_multiple(&mut sum, 1.0, &self.right_side);
                sum
            });
            let right_side = with_steady_load.as_ref().unwrap_or(&self.right_side);
            let system = &mut System { stiffness: &mut *self.stiffness, load: &mut self.load, shift };
            match &mut self.solver {
                Solver::Direct(_) => system.stiffness.solve(right_side, u),
                Solver::Reduced(reduced) if checks_every_stage || stage + 1 == STAGES => {
                    shortfall = shortfall.max(reduced.solve_checked(system, right_side, u, allowed));
                }
                Solver::Reduced(reduced) => reduced.solve(shift, right_side, u),
                Solver::Nonlinear(nonlinear) => {
                    if !nonlinear.solve(system, right_side, u, NONLINEAR_SHARE * allowed) {
                        return (0.0, 0.0);
                    }
                }
            }
        }
        (least_gap, shortfall)
    }

    fn prepare(&mut self, start: &[f64], step: f64, shift: f64) {
        match &mut self.solver {
            Solver::Direct(prepared) if *prepared != Some(step) => {
                self.stiffness.factorise(shift);
                *prepared = Some(step);
            }
            Solver::Nonlinear(nonlinear) => {
                nonlinear.prepare(&mut System { stiffness: &mut *self.stiffness, load: &mut self.load, shift }, start);
            }
            _ => return,
        }
        self.factorisations += 1;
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
