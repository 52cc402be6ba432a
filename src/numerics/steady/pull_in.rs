//! Pull-in, the first loss of stability of any kind, at rising levels until two agree.

use std::rc::Rc;

use super::branch::{Branch, End, SOFT_MARGIN, State};
use super::deformation::Deformation;
use super::equilibrium::Equilibrium;
use super::rough::with_working_tension;
use super::symmetry::Symmetry;
use crate::numerics::accuracy::{Discretisation, Expected, Goal, MeshPlan, Rung, Simplified, climb, error_estimate};
use crate::numerics::fem::Space;
use crate::numerics::geometry::{Plate, Point};
use crate::numerics::model::{model_warnings, widest_layer};
use crate::numerics::operators::{STATIC_SHIFT, TopDegree};
use crate::numerics::run::{Monitor, Settings, SolveError, Warning, Work};

/// The threshold's relative error may be this many tolerances.
const TOLERANCES: f64 = 5.0;
/// So many of them may go to smoothing the outline.
pub const SMOOTHING_TOLERANCES: f64 = 4.0;
/// The subspace's error is its residual squared, so this leaves it a hundredth of the mesh's.
const RESIDUAL_SHARE: f64 = 0.1;
/// The share of the error aimed at that the indicator cannot see: the subspace's, and the load's quadrature.
const UNINDICATED: f64 = 0.1;
/// States with a smaller margin than this crowd the end of the curve, and modes with it go together.
const CRITICAL_MARGIN: f64 = 0.02;
/// A plate tips if a part of it rises by this share of the most that any part sinks.
const TIPPING_RISE: f64 = 0.25;
/// The share of a level's work that is done once it is factorised.
const FACTORISED: f64 = 0.6;

/// In the user's units.
#[derive(Debug, Clone)]
pub struct PullIn {
    pub epsilon_error: f64,
    /// Where the plate is then deepest.
    pub point: [f64; 2],
    pub instability: Instability,
    /// The flat plate's capacitance, as the area of parallel plates.
    pub flat_capacitance: f64,
    /// The relative uncertainty that the model of a fringe leaves in the voltage.
    pub fringing_error: Option<f64>,
    pub deformation: Deformation,
    /// The least λ whose step can land it. Only with mass.
    pub dynamic_lambda: Option<f64>,
    /// From the plate at rest to pull-in, which is the last.
    pub branch: Vec<SteadyState>,
    pub warnings: Vec<Warning>,
    pub work: Work,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Instability {
    Sag,
    Tip,
    /// It reaches a dielectric or a stop while it is still stable.
    Contact,
}

#[derive(Debug, Clone, Copy)]
pub struct SteadyState {
    /// 1 / ε².
    pub lambda: f64,
    /// The least u.
    pub u: f64,
    /// Over that of the flat plate.
    pub capacitance: f64,
}

/// The answer at one level, on the normalised plate.
struct Solved {
    space: Space,
    states: Vec<SteadyState>,
    point: Point,
    instability: Instability,
    flat_capacitance: f64,
    fringing_error: Option<f64>,
    /// Not for the first level, which is never the one returned.
    deformation: Option<Deformation>,
    dynamic_lambda: Option<f64>,
    /// Relative, in ε.
    expected: Expected,
    /// To start the next level from: u at a few loads, the last at pull-in, and the soft modes there.
    seed_states: Vec<(f64, Vec<f64>)>,
    seed_modes: Vec<Vec<f64>>,
}

impl Solved {
    fn epsilon(&self) -> f64 {
        self.states[self.states.len() - 1].lambda.powf(-0.5)
    }
}

struct Search<'a> {
    plate: &'a Plate,
    tolerance: f64,
    plan: MeshPlan<'a>,
    symmetry: Symmetry<'a>,
    previous: Option<Rc<Solved>>,
    work: Work,
}

pub fn pull_in(plate: &Plate, settings: &Settings, monitor: Monitor) -> Result<PullIn, SolveError> {
    with_working_tension(plate, settings.max_triangles, |plate| climb_to_pull_in(plate, settings, monitor))
}

fn climb_to_pull_in(plate: &Plate, settings: &Settings, monitor: Monitor) -> Result<PullIn, SolveError> {
    let simplified = Simplified::of(plate, SMOOTHING_TOLERANCES * settings.tolerance, settings.max_triangles);
    let plate = &*simplified.plate;
    let plan = MeshPlan::new(plate, widest_layer(plate), settings.max_triangles, 1)?;
    let (tolerance, symmetry) = (settings.tolerance, Symmetry::of(plate));
    let mut search = Search { plate, tolerance, plan, symmetry, previous: None, work: Work::default() };
    let estimate = |coarse: &Rc<Solved>, fine: &Rc<Solved>| {
        Some(error_estimate(coarse.epsilon() / fine.epsilon() - 1.0, coarse.expected, fine.expected) / TOLERANCES)
    };
    let (best, error) = climb(tolerance, tolerance, |rung, monitor| search.solve(rung, monitor), estimate, monitor)?;

    let (error, frame) = ((TOLERANCES * error.unwrap_or(1.0)).hypot(simplified.error), plate.frame());
    let mut warnings = model_warnings(plate);
    warnings.extend(simplified.warning);
    if error > TOLERANCES * tolerance {
        let message = format!("the finest solve that the limits allow has a relative error of {error:.1e} in ε");
        warnings.push(Warning { code: "tolerance_not_met", message });
    }
    let restore = |state: &SteadyState| SteadyState { lambda: state.lambda / frame.scale.powi(4), ..*state };
    let branch: Vec<SteadyState> = best.states.iter().map(restore).collect();
    warnings.extend(early_contact(&branch));
    Ok(PullIn {
        flat_capacitance: best.flat_capacitance * frame.scale.powi(2),
        fringing_error: best.fringing_error,
        dynamic_lambda: best.dynamic_lambda.map(|lambda| lambda / frame.scale.powi(4)),
        deformation: best
            .deformation
            .clone()
            .ok_or(SolveError::BranchLost { reason: "finer meshes lose it to rounding" })?,
        epsilon_error: error * best.epsilon() * frame.scale.powi(2),
        point: frame.restore(best.point),
        instability: best.instability,
        branch,
        warnings,
        work: best.space.work(search.work),
    })
}

fn early_contact(branch: &[SteadyState]) -> Option<Warning> {
    let message = format!(
        "the plate touches the substrate beyond its electrode, by ε = {:.4e}, before it pulls in: the states from \
         there on take no account of that contact",
        branch.iter().find(|state| state.u <= -1.0)?.lambda.powf(-0.5)
    );
    Some(Warning { code: "contact_before_pull_in", message })
}

impl Search<'_> {
    fn solve(&mut self, rung: Rung, monitor: Monitor) -> Result<Rc<Solved>, SolveError> {
        // λ follows the stiffness, and ε half as much.
        let goal = Goal { shift: STATIC_SHIFT, error: 2.0 * TOLERANCES * self.tolerance * rung.aim() };
        let mut discretisation =
            self.plan.discretise(rung.level, goal, &mut self.work, &mut |done| monitor(FACTORISED * done))?;
        self.plan.prepare_steady(&mut discretisation, &mut self.work)?;
        let Discretisation { space, mut stiffness, .. } = discretisation;
        let residual = goal.error.sqrt() * RESIDUAL_SHARE;
        let equilibrium = Equilibrium::new(self.plate, &space, &mut *stiffness, &self.symmetry, residual)?;
        let mut equilibrium = Equilibrium { needs_search: self.previous.is_none(), ..equilibrium };
        if let Some(previous) = &self.previous {
            seed(&mut equilibrium, previous);
        }
        let branch =
            equilibrium.converge(f64::INFINITY, &mut |done| monitor(FACTORISED + (1.0 - FACTORISED) * done))?;
        self.work.steps += branch.states.len() - 1;

        if let Some(top) = top_degree_energies(&mut equilibrium, branch.last()) {
            self.plan.judge(&space, &top, 2.0);
        }
        let expected = match self.plan.indicated_error() {
            Some(error) => Expected { indicated: error / 2.0, typical: UNINDICATED * goal.error / 2.0 },
            None => Expected { indicated: 0.0, typical: 2.0 * TOLERANCES * rung.level.typical_error },
        };
        let solved = describe(&mut equilibrium, &branch, expected, rung);
        let swings = rung.index > 0 && self.plate.physics.motion.mass > 0.0;
        // A plate that tips first does so in a step too.
        let dynamic_lambda = swings.then(|| equilibrium.swing()).flatten().map(|load| load.min(branch.last().lambda));
        let solved = Rc::new(Solved { dynamic_lambda, ..solved });
        Ok(Rc::clone(self.previous.insert(solved)))
    }
}

/// One solve with the load of each of the coarser level's shapes gives that shape on this level.
fn seed(equilibrium: &mut Equilibrium, coarse: &Solved) {
    let shapes: Vec<&[f64]> =
        coarse.seed_states.iter().map(|(_, u)| u).chain(&coarse.seed_modes).map(Vec::as_slice).collect();
    let (shapes, reduced) = (equilibrium.space.interpolate_from(&coarse.space, &shapes), &mut equilibrium.reduced);
    let (states, modes) = shapes.split_at(coarse.seed_states.len());
    for (index, ((lambda, _), u)) in coarse.seed_states.iter().zip(states).enumerate().rev() {
        let state = reduced.linearise(*lambda, u);
        reduced.extend_for_state(&state, 0.0);
        for mode in modes.iter().filter(|_| index + 1 == states.len()) {
            reduced.extend_for_mode(&state, mode, 0.0, equilibrium.residual);
        }
    }
}

/// The error in λ is bounded by the mean of the relative errors in the energies of the state and of its mode.
/// Each is given an energy of 1.
fn top_degree_energies(Equilibrium { reduced, space, .. }: &mut Equilibrium, end: &State) -> Option<TopDegree> {
    let [state, mode] = [&end.coefficients.normalize(), &end.modes[0].shape]
        .map(|shape| reduced.stiffness.top_degree_energies(space, &reduced.subspace.expand(shape)));
    let (both, u) = (state?.plus(1.0, &mode?), reduced.subspace.expand(&end.coefficients));
    let in_plane = reduced.stretching.as_mut().map(|stretching| stretching.whole.top_degree_energies(space, &u));
    Some(in_plane.iter().fold(both, |both, in_plane| both.plus(2.0 / end.coefficients.norm_squared(), in_plane)))
}

fn describe(equilibrium: &mut Equilibrium, branch: &Branch, expected: Expected, rung: Rung) -> Solved {
    let (end, u) = (branch.last(), equilibrium.nodal(&branch.last().coefficients));
    let Equilibrium { plate, space, reduced, .. } = equilibrium;
    let stretching = reduced.stretching.as_mut().map(|stretching| &mut stretching.whole);
    let deformation = (rung.index > 0).then(|| Deformation::of(plate, space, &u, reduced.stiffness, stretching));
    let (nodal, reduced) = (|coefficients: &_| equilibrium.nodal(coefficients), &equilibrium.reduced);
    let flat_capacitance = reduced.points.capacitance(&vec![0.0; reduced.points.count()]);
    let is_apart = |state: &&State| state.margin() > CRITICAL_MARGIN && state.lambda < (1.0 - 1e-5) * end.lambda;
    let plotted: Vec<&State> = branch.states.iter().filter(is_apart).chain([end]).collect();
    let lowest = |state: &State| equilibrium.lowest(&state.coefficients);
    let states = plotted.iter().map(|state| SteadyState {
        lambda: state.lambda,
        u: if state.coefficients.norm() > 0.0 { lowest(state).u } else { 0.0 },
        capacitance: reduced.points.capacitance(&reduced.sampled(&state.coefficients)) / flat_capacitance,
    });
    // Of modes that go together, as in equal cells, the plate follows the one that the load drives.
    let drive = |shape: &&nalgebra::DVector<f64>| shape.dot(&end.coefficients).abs();
    let critical = end.modes.iter().filter(|mode| mode.margin < CRITICAL_MARGIN).map(|mode| &mode.shape);
    let mode = nodal(critical.max_by(|a, b| drive(a).total_cmp(&drive(b))).unwrap_or(&end.modes[0].shape));
    let [down, up] = mode.iter().fold([0.0f64; 2], |[down, up], value| [down.max(-value), up.max(*value)]);
    Solved {
        states: states.collect(),
        point: lowest(end).point,
        instability: match branch.end {
            End::Contact => Instability::Contact,
            _ if down.min(up) > TIPPING_RISE * down.max(up) => Instability::Tip,
            _ => Instability::Sag,
        },
        flat_capacitance,
        // The voltage goes as the root of the load.
        fringing_error: reduced
            .points
            .fringing_error(&reduced.sampled(&end.coefficients), &reduced.points.sample(&mode))
            .map(|error| error / 2.0),
        deformation,
        dynamic_lambda: None,
        expected,
        seed_states: [plotted[plotted.len() / 2], end].map(|state| (state.lambda, nodal(&state.coefficients))).into(),
        seed_modes: end
            .modes
            .iter()
            .take_while(|mode| mode.margin < SOFT_MARGIN)
            .map(|mode| nodal(&mode.shape))
            .collect(),
        space: equilibrium.space.clone(),
    }
}
