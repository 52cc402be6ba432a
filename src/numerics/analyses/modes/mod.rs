//! Vibration modes about the steady state at each bias, at rising levels until two agree.

mod figures;
mod in_plane;
mod landed;
mod quality;

use std::rc::Rc;

use super::ramp::Progress;
use super::rough::with_working_tension;
use super::steady::{End, Equilibrium, Symmetry};
use crate::adapt::{Expected, Goal, MeshPlan, Pass, Simplified, converge, error_estimate};
use crate::fem::Space;
use crate::linear::dense::noise;
use crate::model::{Model, model_warnings, widest_layer};
use crate::run::{Monitor, Settings, SolveError, Warning, Work};
use crate::solve::Eigenproblem;
use crate::system::STATIC_SHIFT;
use crate::terms::TopDegree;
pub use figures::Bias;
use figures::{GUARD_MODES, LEAST_LOSS, RESIDUAL_SHARE, difference};
use in_plane::lowest_in_plane;
use landed::landed_modes;
use quality::Pressures;

/// The relative errors may be this many tolerances.
const TOLERANCES: f64 = 100.0;
/// A landed plate's stiffness hangs on where its edge of contact lies, so it may have so many times more.
pub const IF_LANDED: f64 = 10.0;
/// The usual first mesh holds about so many modes.
const USUAL_COUNT: f64 = 6.0;
/// Of the error aimed at: for the steady state, whose own error shows in the frequencies; and all that the indicator
/// cannot see.
pub const STATE_SHARE: f64 = 0.5;
pub const UNINDICATED: f64 = 0.1;

pub struct Modes {
    pub biases: Vec<Bias>,
    /// The lowest mode in the plane, in hertz, with its relative error.
    pub in_plane: Option<[f64; 2]>,
    pub warnings: Vec<Warning>,
    pub work: Work,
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
    /// The plate's unit of length in gaps; and each level's lowest ω² m in the plane.
    slenderness: f64,
    in_plane: Vec<Option<f64>>,
    work: Work,
}

/// At each of the `drives`, which is the root of λ with the voltage's sign. If they are reached `from` another, the
/// plate may lie landed there. The `gap` is in the user's unit of length.
pub fn modes(
    model: &Model,
    (from, drives): (Option<f64>, &[f64]),
    count: usize,
    gap: f64,
    settings: &Settings,
    monitor: Monitor,
) -> Result<Modes, SolveError> {
    let (allowed, most) = (TOLERANCES * settings.tolerance, settings.max_triangles);
    let simplified = Simplified::of(model, allowed / 4.0, most);
    let ((mut biases, work), in_plane) = with_working_tension(&simplified.model, most, |model| {
        let (area, mut landed, mut progress) = (model.plate.frame().scale.powi(2), Vec::new(), Progress::new(monitor));
        for (index, drive) in drives.iter().enumerate() {
            progress.begin([index, index + 1].map(|done| 0.9 * done as f64 / drives.len() as f64));
            let solve =
                |from: f64| landed_modes(model, [from * area, drive * area], count, allowed, settings, &mut progress);
            landed.push(from.map(solve).transpose()?.flatten());
        }
        let (work, free) = (progress.work, drives.iter().zip(&landed).filter(|(_, landed)| landed.is_none()));
        let drives: Vec<f64> = free.map(|(drive, _)| drive * area).collect();
        if drives.is_empty() {
            return Ok(((landed.into_iter().flatten().collect(), work), Ok(None)));
        }
        let width = widest_layer(&model.plate) * (USUAL_COUNT / count as f64).sqrt().min(1.0);
        let mut search = Search {
            model,
            drives,
            count,
            allowed,
            plan: MeshPlan::new(model, width, most, 1)?,
            symmetry: Symmetry::of(model),
            seeds: None,
            previous: None,
            slenderness: model.plate.frame().scale / gap,
            in_plane: Vec::new(),
            work,
        };
        let estimate = |_: &_, fine: &(Vec<Bias>, Work)| Some(worst(&fine.0));
        let found =
            converge(settings.tolerance, allowed, |pass, monitor| search.solve(pass, monitor), estimate, monitor)?;
        let in_plane = in_plane::frequency(&search.in_plane, model.motion.mass).map(Some);
        let (mut free, work) = (found.finest.0.into_iter(), found.finest.1);
        let biases: Vec<Bias> = landed.into_iter().filter_map(|landed| landed.or_else(|| free.next())).collect();
        Ok(((biases, work), in_plane))
    })?;
    biases.iter_mut().for_each(|bias| bias.error = bias.error.hypot(simplified.error));
    let mut warnings = model_warnings(&model.plate);
    warnings.extend(simplified.warning.into_iter().chain(in_plane.clone().err()));
    if biases.iter().any(|bias| bias.error > allowed * bias.contact.map_or(1.0, |_| IF_LANDED)) {
        let message = format!(
            "the finest solve that the limits allow has a relative error of up to {:.1e}. Near pull-in, and for a mode \
             that is almost overdamped, the figures hang on the least error",
            worst(&biases)
        );
        warnings.push(Warning::new("tolerance_not_met", message).of_size(worst(&biases)));
    }
    let mut factors = biases.iter().flat_map(|bias| &bias.quality_factors).flatten();
    if model.motion.medium.is_some() && factors.any(|factor| factor * LEAST_LOSS > 0.5) {
        let most = LEAST_LOSS.recip().round();
        let message =
            format!("a mode radiates less than can be resolved, so a quality factor near {most} is a lower bound");
        warnings.push(Warning::new("radiation_unresolved", message));
    }
    Ok(Modes { biases, in_plane: in_plane.ok().flatten(), warnings, work })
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
        self.in_plane.push(lowest_in_plane(&system, self.slenderness));
        let film = of_unit_mass.gas.map(|gas| system.film(gas));
        let fluid = system.fluid();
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
                weight: &|system, shape| system.mass_in(fluid.as_ref(), shape),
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
            biases.push(Bias::of(system, pairs, self.count, pressures.as_ref(), fluid.as_ref())?);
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

    fn estimate_errors(&mut self, biases: &mut [Bias], expected: Expected) {
        let now: Vec<Vec<Option<f64>>> = biases.iter().map(Bias::figures).collect();
        let Some((before, coarse)) = self.previous.replace((now.clone(), expected)) else { return };
        for (bias, (now, before)) in biases.iter_mut().zip(now.iter().zip(before)) {
            bias.error = error_estimate(difference(&before, now), coarse, expected);
        }
    }
}
