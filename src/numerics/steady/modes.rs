//! Vibration modes about the steady state at each bias, at rising levels until two agree.

use std::f64::consts::TAU;

use super::branch::End;
use super::eigenmodes::{Eigenmode, Eigenproblem};
use super::equilibrium::Equilibrium;
use super::quality::quality_factors;
use super::rough::with_working_tension;
use super::symmetry::Symmetry;
use crate::numerics::accuracy::{Discretisation, Expected, Goal, MeshPlan, Rung, Simplified, climb, error_estimate};
use crate::numerics::fem::{Laplace, Space};
use crate::numerics::geometry::Plate;
use crate::numerics::model::{model_warnings, widest_layer};
use crate::numerics::operators::{Film, STATIC_SHIFT, TopDegree, noise};
use crate::numerics::run::{Field, Monitor, Settings, SolveError, Warning, Work};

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

pub struct Modes {
    pub biases: Vec<Bias>,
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
    plate: &'a Plate,
    /// For the normalised plate.
    lambdas: Vec<f64>,
    count: usize,
    allowed: f64,
    plan: MeshPlan<'a>,
    symmetry: Symmetry<'a>,
    /// The last level's space and modes.
    seeds: Option<(Space, Vec<Vec<f64>>)>,
    /// And its figures, with what was expected of them.
    previous: Option<(Vec<Vec<Option<f64>>>, Expected)>,
    work: Work,
}

pub fn modes(
    plate: &Plate,
    lambdas: &[f64],
    count: usize,
    settings: &Settings,
    monitor: Monitor,
) -> Result<Modes, SolveError> {
    let (allowed, most) = (TOLERANCES * settings.tolerance, settings.max_triangles);
    let simplified = Simplified::of(plate, allowed / 4.0, most);
    let (mut biases, work) = with_working_tension(&simplified.plate, most, |plate| {
        let width = widest_layer(plate) * (USUAL_COUNT / count as f64).sqrt().min(1.0);
        let mut search = Search {
            plate,
            lambdas: lambdas.iter().map(|lambda| lambda * plate.frame().scale.powi(4)).collect(),
            count,
            allowed,
            plan: MeshPlan::new(plate, width, most, 1)?,
            symmetry: Symmetry::of(plate),
            seeds: None,
            previous: None,
            work: Work::default(),
        };
        let estimate = |_: &_, fine: &(Vec<Bias>, Work)| Some(worst(&fine.0));
        Ok(climb(settings.tolerance, allowed, |rung, monitor| search.solve(rung, monitor), estimate, monitor)?.0)
    })?;
    biases.iter_mut().for_each(|bias| bias.error = bias.error.hypot(simplified.error));
    let mut warnings = model_warnings(plate);
    warnings.extend(simplified.warning);
    if worst(&biases) > allowed {
        let message = format!(
            "the finest solve that the limits allow has a relative error of up to {:.1e}. Near pull-in, and for a mode \
             that is almost overdamped, the figures hang on the least error",
            worst(&biases)
        );
        warnings.push(Warning { code: "tolerance_not_met", message });
    }
    Ok(Modes { biases, warnings, work })
}

fn worst(biases: &[Bias]) -> f64 {
    biases.iter().fold(0.0, |most, bias| bias.error.max(most))
}

impl Search<'_> {
    fn solve(&mut self, rung: Rung, monitor: Monitor) -> Result<(Vec<Bias>, Work), SolveError> {
        // A frequency follows the stiffness half as much.
        let goal = Goal { shift: STATIC_SHIFT, error: 2.0 * self.allowed * rung.aim() };
        let mut discretisation =
            self.plan.discretise(rung.level, goal, &mut self.work, &mut |done| monitor(done / 2.0))?;
        self.plan.prepare_steady(&mut discretisation, &mut self.work)?;
        let Discretisation { space, mut stiffness, .. } = discretisation;
        let mut equilibrium =
            Equilibrium::new(self.plate, &space, &mut *stiffness, &self.symmetry, STATE_SHARE * goal.error)?;
        let (laplace, motion) = (Laplace::new(&space), self.plate.physics.motion);
        let mass = |u: &[f64]| {
            let mut product = vec![0.0; space.node_count()];
            laplace.add_product(&space.nodes, [1.0, 0.0], u, &mut product);
            product
        };
        let of_unit_mass = motion.scaled(motion.mass.sqrt());
        let film = of_unit_mass.gas.map(|gas| Film::new(self.plate, &space, gas));
        let mut forces: Vec<Vec<f64>> = self.first_shapes(&space).iter().map(|shape| mass(shape)).collect();
        let (mut biases, mut top) = (Vec::new(), None::<TopDegree>);
        for (index, &lambda) in self.lambdas.iter().enumerate() {
            let monitor = &mut |_| monitor(0.5 + index as f64 / (2 * self.lambdas.len()) as f64);
            let branch = equilibrium.converge(lambda, monitor)?;
            let u = equilibrium.nodal(&branch.last().coefficients);
            let (plate, wanted) = (&mut equilibrium.reduced, self.count);
            let problem =
                Eigenproblem { state: plate.linearise(lambda, &u), plate, mass: &mass, wanted, error: goal.error };
            let is_stable = branch.end == End::Reached && u.iter().all(|u| *u > -1.0);
            let modes = if is_stable { problem.solve(forces.clone(), monitor)? } else { Vec::new() };
            let mut bias = self.describe(&space, &modes);
            if !modes.is_empty() {
                if motion.damping > 0.0 || film.is_some() {
                    let factors = quality_factors(&space, film.as_ref(), of_unit_mass, &u, &modes);
                    bias.quality_factors = factors.ok_or(SolveError::ModesUnsettled)?[..self.count].to_vec();
                }
                for mode in &modes[..self.count] {
                    let own = equilibrium.reduced.stiffness.top_degree_energies(&space, &mode.shape);
                    top = own.map(|own| own.scaled(mode.value.recip())).into_iter().chain(top).reduce(TopDegree::most);
                }
                forces = modes.iter().map(|mode| mode.inertia.clone()).collect();
                self.seeds = Some((space.clone(), modes.into_iter().map(|mode| mode.shape).collect()));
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

    fn describe(&self, space: &Space, modes: &[Eigenmode]) -> Bias {
        let shape = |mode: &Eigenmode| {
            let u = &mode.shape[..space.node_count()];
            let peak = u.iter().fold(0.0, |peak: f64, &u| if u.abs() > peak.abs() { u } else { peak });
            space.field(self.plate.frame(), &u.iter().map(|u| -u / peak).collect::<Vec<_>>(), 0.0)
        };
        let (wanted, mass) = (modes.iter().take(self.count), self.plate.physics.motion.mass);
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
