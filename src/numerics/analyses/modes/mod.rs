//! Vibration modes about the steady state at each bias, at rising levels until two agree.

mod in_plane;
mod quality;

use std::f64::consts::TAU;
use std::rc::Rc;

use super::rough::with_working_tension;
use super::steady::{End, Equilibrium, Symmetry};
use crate::adapt::{Expected, Goal, MeshPlan, Pass, Simplified, converge, error_estimate};
use crate::fem::Space;
use crate::linear::dense::{noise, scaled};
use crate::model::{Model, model_warnings, widest_layer};
use crate::run::{Field, Monitor, Settings, SolveError, Warning, Work};
use crate::solve::{Eigenpair, Eigenproblem};
use crate::system::STATIC_SHIFT;
use crate::terms::TopDegree;
use in_plane::lowest_in_plane;
use quality::{Pressures, Vibration, quality_factors};

/// The relative errors may be this many tolerances.
const TOLERANCES: f64 = 100.0;
/// Further modes in the block, so that the last one wanted converges fast, and has its neighbours in a film.
const GUARD_MODES: usize = 2;
/// The usual first mesh holds about so many modes.
const USUAL_COUNT: f64 = 6.0;
/// Of the error aimed at: for the steady state, whose own error shows in the frequencies; and all that the indicator
/// cannot see.
const STATE_SHARE: f64 = 0.5;
const UNINDICATED: f64 = 0.1;
/// Of the root of the error aimed at, for a mode's residual.
const RESIDUAL_SHARE: f64 = 0.15;

pub struct Modes {
    pub biases: Vec<Bias>,
    /// The lowest mode in the plane, in hertz, with its relative error.
    pub in_plane: Option<[f64; 2]>,
    pub warnings: Vec<Warning>,
    pub work: Work,
}

/// All is empty beyond pull-in.
#[derive(Default)]
pub struct Bias {
    /// Undamped, in rising order.
    pub hertz: Vec<f64>,
    /// Empty without any damping. An overdamped mode has none.
    pub quality_factors: Vec<Option<f64>>,
    /// Each has a peak of -1.
    pub shapes: Vec<Field>,
    /// Relative: the largest among those figures.
    pub error: f64,
}

struct Search<'a> {
    model: &'a Model,
    /// For the normalised plate.
    drives: Vec<f64>,
    count: usize,
    allowed: f64,
    plan: MeshPlan<'a>,
    symmetry: Symmetry<'a>,
    /// The last level's space and modes.
    seeds: Option<(Rc<Space>, Vec<Vec<f64>>)>,
    /// And its figures, with what was expected of them.
    previous: Option<(Vec<Vec<Option<f64>>>, Expected)>,
    /// The plate's unit of length in gaps; and each level's lowest frequency in the plane.
    slenderness: f64,
    in_plane: Vec<Option<f64>>,
    work: Work,
}

/// At each of the `drives`, which is the root of λ with the voltage's sign. The `gap` is in the user's unit of length.
pub fn modes(
    model: &Model,
    drives: &[f64],
    count: usize,
    gap: f64,
    settings: &Settings,
    monitor: Monitor,
) -> Result<Modes, SolveError> {
    let (allowed, most) = (TOLERANCES * settings.tolerance, settings.max_triangles);
    let simplified = Simplified::of(model, allowed / 4.0, most);
    let ((mut biases, work), in_plane) = with_working_tension(&simplified.model, most, |model| {
        let width = widest_layer(&model.plate) * (USUAL_COUNT / count as f64).sqrt().min(1.0);
        let mut search = Search {
            model,
            drives: scaled(model.plate.frame().scale.powi(2), drives),
            count,
            allowed,
            plan: MeshPlan::new(model, width, most, 1)?,
            symmetry: Symmetry::of(model),
            seeds: None,
            previous: None,
            slenderness: model.plate.frame().scale / gap,
            in_plane: Vec::new(),
            work: Work::default(),
        };
        let estimate = |_: &_, fine: &(Vec<Bias>, Work)| Some(worst(&fine.0));
        let found =
            converge(settings.tolerance, allowed, |pass, monitor| search.solve(pass, monitor), estimate, monitor)?;
        // The mesh is not refined for it, so its error is the whole difference of the last two.
        let in_plane =
            search.in_plane.last_chunk().and_then(|&[coarse, fine]| Some([fine?, (coarse? / fine? - 1.0).abs()]));
        Ok((found.finest, in_plane))
    })?;
    biases.iter_mut().for_each(|bias| bias.error = bias.error.hypot(simplified.error));
    let mut warnings = model_warnings(&model.plate);
    warnings.extend(simplified.warning);
    if worst(&biases) > allowed {
        let message = format!(
            "the finest solve that the limits allow has a relative error of up to {:.1e}. Near pull-in, and for a mode \
             that is almost overdamped, the figures hang on the least error",
            worst(&biases)
        );
        warnings.push(Warning::new("tolerance_not_met", message).of_size(worst(&biases)));
    }
    Ok(Modes { biases, in_plane, warnings, work })
}

fn worst(biases: &[Bias]) -> f64 {
    biases.iter().fold(0.0, |most, bias| bias.error.max(most))
}

impl Search<'_> {
    fn solve(&mut self, pass: Pass, monitor: Monitor) -> Result<(Vec<Bias>, Work), SolveError> {
        // A frequency follows the stiffness half as much.
        let goal = Goal { shift: STATIC_SHIFT, error: 2.0 * self.allowed * pass.aim(), moves: true };
        let mut system = self.plan.discretise(pass.level, goal, &mut |done| monitor(done / 2.0))?;
        self.plan.require_stable(&mut system)?;
        self.work.factorisations += system.factorisations + std::mem::take(&mut self.plan.factorisations);
        let (space, of_unit_mass) = (system.space.clone(), self.model.motion.scaled(self.model.motion.mass.sqrt()));
        let in_plane = lowest_in_plane(&system, self.slenderness);
        self.in_plane.push(in_plane.map(|value| (value / self.model.motion.mass).sqrt() / TAU));
        let film = of_unit_mass.gas.map(|gas| system.film(gas));
        let mut forces: Vec<Vec<f64>> = self.first_shapes(&space).iter().map(|shape| system.mass(shape)).collect();
        let mut equilibrium = Equilibrium::new(&mut system, &self.symmetry, STATE_SHARE * goal.error)?;
        let (mut biases, mut top) = (Vec::new(), None::<TopDegree>);
        for (index, &drive) in self.drives.iter().enumerate() {
            let lambda = equilibrium.reduced.system.drive_at(drive);
            let monitor = &mut |_| monitor(0.5 + index as f64 / (2 * self.drives.len()) as f64);
            let branch = equilibrium.converge(lambda, monitor)?;
            let (x, system) = (equilibrium.reduced.whole(&branch.last().state.x), &mut *equilibrium.reduced.system);
            let u = &x[..space.node_count()];
            if branch.end != End::Reached || u.iter().any(|u| *u <= -1.0) {
                biases.push(Bias::default());
                continue;
            }
            system.force_on_stiffness(lambda, &x);
            let problem = Eigenproblem {
                weight: &|system, shape| system.resistance(1.0, 0.0).times(shape),
                softening: &|system, shape| system.softening(lambda, 1.0, shape),
                wanted: self.count,
                residual: RESIDUAL_SHARE * goal.error.sqrt(),
            };
            let mut pairs = problem.solve(system, forces.clone(), monitor)?;
            if !pairs.is_empty() {
                let of_modes =
                    pairs[..self.count].iter().filter_map(|pair| system.top_degree_of_stiffness(&pair.shape));
                top = of_modes.chain(top).reduce(TopDegree::most);
                forces = pairs.iter().map(|pair| pair.force.clone()).collect();
                self.seeds = Some((space.clone(), pairs.iter().map(|pair| pair.shape.clone()).collect()));
            }
            // A stiff film bends the plate in shapes that the lowest modes do not hold.
            let mut pressures = film.as_ref().filter(|_| !pairs.is_empty()).map(|film| Pressures::new(&space, film, u));
            if let Some(pressures) = &mut pressures {
                let forces = pairs[..self.count]
                    .iter()
                    .flat_map(|pair| pressures.add(&pair.shape, pair.value.powf(-0.5)))
                    .collect();
                pairs = problem.with_responses(system, pairs, forces).ok_or(SolveError::ModesUnsettled)?;
                pairs[self.count..].iter().for_each(|pair| _ = pressures.add(&pair.shape, 0.0));
            }
            let of_unit_norm = |Eigenpair { value, shape, .. }| Vibration {
                value: 1.0 / value,
                shape: scaled(f64::powf(value, -0.5), &shape),
            };
            let modes: Vec<Vibration> = pairs.into_iter().map(of_unit_norm).collect();
            let mut bias = self.describe(&space, &modes);
            if !modes.is_empty() && (of_unit_mass.damping > 0.0 || film.is_some()) {
                let factors =
                    quality_factors(pressures.as_ref(), &system.resistance(0.0, of_unit_mass.damping), &modes);
                bias.quality_factors = factors.ok_or(SolveError::ModesUnsettled)?[..self.count].to_vec();
            }
            biases.push(bias);
        }
        top.iter().for_each(|top| self.plan.judge(&space, top, 1.0));
        let indicated = self.plan.indicated_error().unwrap_or(0.0) / 2.0;
        self.estimate_errors(&mut biases, Expected { indicated, typical: UNINDICATED * goal.error / 2.0 });
        Ok((biases, space.work(self.work)))
    }

    fn first_shapes(&self, space: &Space) -> Vec<Vec<f64>> {
        let mut noise = noise();
        match &self.seeds {
            Some((coarse, shapes)) => {
                space.interpolate_from(coarse, &shapes.iter().map(Vec::as_slice).collect::<Vec<_>>())
            }
            None => (0..self.count + GUARD_MODES).map(|_| noise.by_ref().take(space.node_count()).collect()).collect(),
        }
    }

    fn describe(&self, space: &Space, modes: &[Vibration]) -> Bias {
        let shape = |mode: &Vibration| {
            let u = &mode.shape[..space.node_count()];
            let peak = u.iter().fold(0.0, |peak: f64, &u| if u.abs() > peak.abs() { u } else { peak });
            space.field(self.model.plate.frame(), &u.iter().map(|u| -u / peak).collect::<Vec<_>>(), 0.0)
        };
        let (wanted, mass) = (modes.iter().take(self.count), self.model.motion.mass);
        let hertz = wanted.clone().map(|mode| (mode.value / mass).sqrt() / TAU).collect();
        Bias { hertz, shapes: wanted.map(shape).collect(), ..Bias::default() }
    }

    fn estimate_errors(&mut self, biases: &mut [Bias], expected: Expected) {
        // Modes of one frequency may come in either order.
        let figures = |bias: &Bias| {
            let mut factors = bias.quality_factors.clone();
            factors.sort_by(|a, b| a.unwrap_or(0.0).total_cmp(&b.unwrap_or(0.0)));
            bias.hertz.iter().copied().map(Some).chain(factors).collect::<Vec<_>>()
        };
        let now: Vec<Vec<Option<f64>>> = biases.iter().map(figures).collect();
        let Some((before, coarse)) = self.previous.replace((now.clone(), expected)) else { return };
        for (bias, (now, before)) in biases.iter_mut().zip(now.iter().zip(before)) {
            let differences = now.iter().zip(&before).map(|pair| match pair {
                (Some(now), Some(before)) => (before / now - 1.0).abs(),
                (now, before) => f64::from(now != before),
            });
            bias.error =
                error_estimate(differences.fold(f64::from(now.len() != before.len()), f64::max), coarse, expected);
        }
    }
}
