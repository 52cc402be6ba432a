//! Pull-in, the first loss of stability of any kind, at rising levels until two agree.

use std::rc::Rc;

use super::rough::with_working_tension;
use super::steady::{Branch, End, Equilibrium, Station, Symmetry};
use super::stress::{PeakStress, surface_stresses};
use crate::adapt::{Converged, Expected, Goal, MeshPlan, Pass, Simplified, converge, error_estimate};
use crate::fem::{Function, Space, under_lowest_node};
use crate::geometry::Point;
use crate::linear::dense::dot;
use crate::model::{Model, model_warnings, widest_layer};
use crate::run::{Field, Monitor, Settings, SolveError, Warning, Work};
use crate::solve::{Mode, ReducedPlate};
use crate::terms::{Term, TopDegree};

/// The threshold's relative error may be this many tolerances.
pub(super) const TOLERANCES: f64 = 5.0;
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
    /// Where the plate is then deepest; or highest, if it `rises` towards an electrode above.
    pub point: [f64; 2],
    pub rises: bool,
    pub instability: Instability,
    /// The flat plate's capacitance, as the area of parallel plates.
    pub flat_capacitance: f64,
    /// The relative uncertainty that the model of a fringe leaves in the voltage.
    pub fringing_error: Option<f64>,
    /// With the array `stress`, if the plate has a material.
    pub field: Field,
    pub peak_stress: PeakStress,
    /// The least λ whose step can land it, and the relative error of its root. Only with mass.
    pub dynamic_lambda: Option<[f64; 2]>,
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
    space: Rc<Space>,
    states: Vec<SteadyState>,
    point: Point,
    rises: bool,
    instability: Instability,
    flat_capacitance: f64,
    fringing_error: Option<f64>,
    field: Field,
    peak_stress: PeakStress,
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
    model: &'a Model,
    tolerance: f64,
    plan: MeshPlan<'a>,
    symmetry: Symmetry<'a>,
    previous: Option<Rc<Solved>>,
    work: Work,
}

pub fn pull_in(model: &Model, settings: &Settings, monitor: Monitor) -> Result<PullIn, SolveError> {
    with_working_tension(model, settings.max_triangles, |model| converged_pull_in(model, settings, monitor))
}

fn converged_pull_in(model: &Model, settings: &Settings, monitor: Monitor) -> Result<PullIn, SolveError> {
    let simplified = Simplified::of(model, SMOOTHING_TOLERANCES * settings.tolerance, settings.max_triangles);
    let model = &simplified.model;
    let plan = MeshPlan::new(model, widest_layer(&model.plate), settings.max_triangles, 1)?;
    let (tolerance, symmetry) = (settings.tolerance, Symmetry::of(model));
    let mut search = Search { model, tolerance, plan, symmetry, previous: None, work: Work::default() };
    let estimate = |coarse: &Rc<Solved>, fine: &Rc<Solved>| {
        Some(error_estimate(coarse.epsilon() / fine.epsilon() - 1.0, coarse.expected, fine.expected) / TOLERANCES)
    };
    let Converged { finest: best, coarser, error } =
        converge(tolerance, tolerance, |pass, monitor| search.solve(pass, monitor), estimate, monitor)?;

    let (error, frame) = ((TOLERANCES * error.unwrap_or(1.0)).hypot(simplified.error), model.plate.frame());
    let mut warnings = model_warnings(&model.plate);
    warnings.extend(simplified.warning);
    if error > TOLERANCES * tolerance {
        let message = format!("the finest solve that the limits allow has a relative error of {error:.1e}");
        warnings.push(Warning::new("tolerance_not_met", message).of_size(error));
    }
    let restore = |state: &SteadyState| SteadyState { lambda: state.lambda / frame.scale.powi(4), ..*state };
    let branch: Vec<SteadyState> = best.states.iter().map(restore).collect();
    warnings.extend(early_contact(&branch));
    Ok(PullIn {
        flat_capacitance: best.flat_capacitance * frame.scale.powi(2),
        fringing_error: best.fringing_error,
        dynamic_lambda: best.dynamic_lambda.map(|lambda| {
            let difference = coarser.dynamic_lambda.map_or(1.0, |coarse| (coarse / lambda).sqrt() - 1.0);
            [lambda / frame.scale.powi(4), error_estimate(difference, coarser.expected, best.expected).max(error)]
        }),
        field: best.field.clone(),
        peak_stress: best.peak_stress.judged_by(&coarser.peak_stress),
        epsilon_error: error * best.epsilon() * frame.scale.powi(2),
        point: frame.restore(best.point),
        rises: best.rises,
        instability: best.instability,
        branch,
        warnings,
        work: best
            .space
            .work(Work { factorisations: search.work.factorisations + search.plan.factorisations, ..search.work }),
    })
}

fn early_contact(branch: &[SteadyState]) -> Option<Warning> {
    let share = branch.iter().find(|state| state.u <= -1.0)?.lambda / branch.last()?.lambda;
    let message = format!(
        "the plate touches the substrate beyond its electrode, by {:.1}% of the pull-in voltage: the states from there \
         on take no account of that contact",
        100.0 * share.sqrt()
    );
    Some(Warning::new("contact_before_pull_in", message))
}

impl Search<'_> {
    fn solve(&mut self, pass: Pass, monitor: Monitor) -> Result<Rc<Solved>, SolveError> {
        // λ follows the stiffness, and ε half as much.
        let goal = Goal::steady(2.0 * TOLERANCES * self.tolerance * pass.aim());
        let mut system = self.plan.discretise(pass.level, goal, &mut |done| monitor(FACTORISED * done))?;
        self.plan.require_stable(&mut system)?;
        self.work.factorisations += system.factorisations;
        let mut equilibrium = Equilibrium::new(&mut system, &self.symmetry, goal.error.sqrt() * RESIDUAL_SHARE)?;
        if let Some(previous) = &self.previous {
            seed(&mut equilibrium, previous);
        }
        let branch =
            equilibrium.converge(f64::INFINITY, &mut |done| monitor(FACTORISED + (1.0 - FACTORISED) * done))?;
        self.work.steps += branch.stations.len() - 1;

        if let Some(top) = top_degree(&equilibrium.reduced, branch.last()) {
            self.plan.judge(&equilibrium.reduced.system.space, &top, 2.0);
        }
        let expected = match self.plan.indicated_error() {
            Some(error) => Expected { indicated: error / 2.0, typical: UNINDICATED * goal.error / 2.0 },
            None => Expected { indicated: 0.0, typical: 2.0 * TOLERANCES * pass.level.typical_error },
        };
        let (solved, lambda) = (describe(&equilibrium, &branch, expected), branch.last().state.lambda);
        // A plate that tips first does so in a step too.
        let swing = (self.model.motion.mass > 0.0).then(|| equilibrium.swing(branch)).flatten();
        let solved = Rc::new(Solved { dynamic_lambda: swing.map(|load| load.min(lambda)), ..solved });
        Ok(Rc::clone(self.previous.insert(solved)))
    }
}

/// One solve with the load of each of the coarser level's shapes gives that shape on this level.
fn seed(equilibrium: &mut Equilibrium, coarse: &Solved) {
    let shapes: Vec<&[f64]> =
        coarse.seed_states.iter().map(|(_, u)| u).chain(&coarse.seed_modes).map(Vec::as_slice).collect();
    let shapes = equilibrium.reduced.system.space.interpolate_from(&coarse.space, &shapes);
    let (states, modes) = shapes.split_at(coarse.seed_states.len());
    for (index, ((lambda, _), u)) in coarse.seed_states.iter().zip(states).enumerate().rev() {
        let force = equilibrium.reduced.system.force_on_stiffness(*lambda, u);
        equilibrium.reduced.extend(force, 0.0);
        for mode in modes.iter().filter(|_| index + 1 == states.len()) {
            equilibrium.extend_for_mode(*lambda, mode, 0.0, equilibrium.residual);
        }
    }
    equilibrium.needs_search = false;
}

/// The error in λ is bounded by the mean of the relative errors in the energies of the state and of its mode.
/// Each is given an energy of 1.
fn top_degree(reduced: &ReducedPlate, end: &Station) -> Option<TopDegree> {
    let [state, mode] = [&end.state.x, end.modes[0].shape.as_slice()].map(|shape| reduced.whole(shape));
    let (system, weight) = (&*reduced.system, end.size().powi(-2));
    let both = system.top_degree_of_stiffness(&mode)?.plus(weight, &system.top_degree_of_stiffness(&state)?);
    let in_plane = system.stretching.as_ref().and_then(|stretching| stretching.top_degree(&state));
    Some(in_plane.iter().fold(both, |both, in_plane| both.plus(2.0 * weight, in_plane)))
}

fn describe(equilibrium: &Equilibrium, branch: &Branch, expected: Expected) -> Solved {
    let (reduced, system, end) = (&equilibrium.reduced, &*equilibrium.reduced.system, branch.last());
    let u = reduced.nodal(&end.state.x);
    let flat_capacitance = system.electrostatics.capacitance(&vec![0.0; u.len()]);
    let is_apart =
        |own: &&Station| own.margin() > CRITICAL_MARGIN && own.state.lambda < (1.0 - 1e-5) * end.state.lambda;
    let plotted: Vec<&Station> = branch.stations.iter().filter(is_apart).chain([end]).collect();
    let lowest = equilibrium.lowest(end);
    let depth = |own: &Station| under_lowest_node(Function { space: &system.space, u: &reduced.nodal(&own.state.x) }).u;
    let capacitance = |own: &Station| match system.model.has_plain_drive() {
        true => own.state.capacitance,
        false => system.electrostatics.capacitance(&reduced.nodal(&own.state.x)),
    };
    let states = plotted.iter().map(|station| match station.size() > 0.0 {
        true => SteadyState {
            lambda: station.state.lambda,
            u: if std::ptr::eq(*station, end) { lowest.u } else { depth(station) },
            capacitance: capacitance(station) / flat_capacitance,
        },
        false => SteadyState { lambda: 0.0, u: 0.0, capacitance: 1.0 },
    });
    // Of modes that go together, as in equal cells, the plate follows the one that the load drives.
    let drive = |mode: &&Mode| dot(mode.shape.as_slice(), &end.state.x).abs();
    let critical = end.modes.iter().filter(|mode| mode.margin < CRITICAL_MARGIN);
    let mode =
        reduced.nodal(critical.max_by(|a, b| drive(a).total_cmp(&drive(b))).unwrap_or(&end.modes[0]).shape.as_slice());
    let [down, up] = mode.iter().fold([0.0f64; 2], |[down, up], value| [down.max(-value), up.max(*value)]);
    let overhead =
        system.electrostatics.nearest_above(&u).filter(|(_, left)| *left < 1.0 + lowest.u - system.model.floor);
    let highest = overhead.map(|(point, _)| system.electrostatics.points.place_of(point));
    let highest = highest.filter(|&place| Function { space: &system.space, u: &u }.value(place) > 0.0);
    let stresses = (system.model.thickness > 0.0).then(|| surface_stresses(system, &reduced.whole(&end.state.x)));
    Solved {
        states: states.collect(),
        point: highest.map_or(lowest.point, |place| system.space.position(place)),
        rises: highest.is_some(),
        instability: match branch.end {
            End::Contact => Instability::Contact,
            _ if down.min(up) > TIPPING_RISE * down.max(up) => Instability::Tip,
            _ => Instability::Sag,
        },
        flat_capacitance,
        // The voltage goes as the root of the load.
        fringing_error: system.electrostatics.fringing_error(&u, &mode).map(|error| error / 2.0),
        peak_stress: stresses.as_ref().map(|stresses| PeakStress::of(system, stresses)).unwrap_or_default(),
        field: Field {
            arrays: stresses.into_iter().map(|stresses| ("stress".into(), stresses)).collect(),
            ..system.space.field(system.model.plate.frame(), &u, 0.0)
        },
        dynamic_lambda: None,
        expected,
        seed_states: [plotted[plotted.len() / 2], end]
            .map(|own| (own.state.lambda, reduced.nodal(&own.state.x)))
            .into(),
        seed_modes: end.soft_modes().map(|mode| reduced.nodal(mode.shape.as_slice())).collect(),
        space: system.space.clone(),
    }
}
