//! Runs a layout at the loads, and says how good it is.

use std::ops::ControlFlow;

use super::blank::Blank;
use super::landing::{Landing, TroughSize};
use super::result::{Layout, Nearness, SteeredRun, Steering, Tried};
use super::room::Room;
use crate::design::Design;
use crate::warning::Warning;
use crate::{Limits, Monitor, SolveError, contain_panic};
use numerics::run::{Method, Settings};

/// Of coarse runs: the tolerance, without a mass or a gas and with one; and the window in which the error of a lag leaves several targets tied.
const COARSE_TOLERANCES: [f64; 2] = [1e-3, 1e-4];
const COARSE_TIE: f64 = 1e-3;
/// Of the miss allowed. A landing this near leaves room for the error of a run.
const SURE_HIT: f64 = 0.6;
/// Of the plate's size. At a light load a trough is no wider than this, whatever √ε is.
const WIDEST_TROUGH: f64 = 0.12;
/// The level over which a trough rises on the paper's plates. None is taken to rise by under a fifth of it.
const USUAL_DEPTH: f64 = 0.05;

/// Each residual is 1 at so much. An offset: of a trough's width while no trough is near, and then of the miss allowed.
const FAR_OFFSET: f64 = 0.15;
const NEAR_OFFSET: f64 = 0.15;
/// In depths of a trough: a tie, likewise; and a shortfall.
const TIES: [f64; 2] = [0.02, 0.002];
const SHORTFALL: f64 = 0.05;
/// In those depths, each a lead and its scale: one that is wanted, and one that is needed.
const LEADS: [[f64; 2]; 2] = [[0.5, 0.25], [0.03, 0.015]];

pub struct Judge<'a> {
    design: &'a Design,
    blank: &'a Blank,
    pub room: &'a Room<'a>,
    within: f64,
    is_coarse: bool,
    /// Each ε, with the size of its troughs.
    loads: Vec<(f64, TroughSize)>,
    monitor: Monitor<'a>,
    run_count: f64,
}

/// A layout, with its run at each load.
pub struct Outcome {
    pub layout: Layout,
    pub landings: Vec<Landing>,
}

/// What is all but linear in the holes' places: the residuals that should vanish, and then the leads.
pub struct Readings {
    pub values: Vec<f64>,
    pub first_lead: usize,
}

impl Readings {
    pub fn residuals(values: &[f64], first_lead: usize) -> impl Iterator<Item = f64> {
        let lack = |lead: &f64| LEADS.iter().map(|[wanted, scale]| (wanted - lead).max(0.0) / scale).sum::<f64>();
        values[..first_lead].iter().copied().chain(values[first_lead..].iter().map(lack))
    }

    pub fn cost(&self) -> f64 {
        Self::residuals(&self.values, self.first_lead).map(|residual| residual * residual).sum()
    }
}

impl<'a> Judge<'a> {
    /// `plain` is the design without the holes. Coarse runs are made at the ends and the middle of the loads alone.
    pub fn new(
        design: &'a Design,
        plain: &Design,
        (blank, room): (&'a Blank, &'a Room<'a>),
        is_coarse: bool,
        monitor: Monitor<'a>,
    ) -> Result<Self, SolveError> {
        let within = design.request.steer.as_ref().expect("it has been checked").within(room.size());
        let mut epsilons = design.epsilons.clone();
        if is_coarse {
            epsilons.sort_by(f64::total_cmp);
            epsilons = [0, epsilons.len() / 2, epsilons.len() - 1].map(|index| epsilons[index]).into();
            epsilons.dedup();
        }
        let mut judge =
            Self { design, blank, room, within, is_coarse: true, loads: Vec::new(), monitor, run_count: 0.0 };
        for epsilon in epsilons {
            let width = epsilon.sqrt().min(WIDEST_TROUGH * room.size());
            let depth = judge.run(plain, epsilon)?.and_then(|landing| landing.depth_of_trough(width));
            judge
                .loads
                .push((epsilon, TroughSize { width, depth: depth.unwrap_or(USUAL_DEPTH).max(USUAL_DEPTH / 5.0) }));
        }
        Ok(Self { is_coarse, ..judge })
    }

    pub fn narrowest_trough(&self) -> f64 {
        self.loads.iter().map(|(_, size)| size.width).fold(f64::INFINITY, f64::min)
    }

    /// `None` if it fails. A search may well try what cannot be solved.
    fn run(&mut self, design: &Design, epsilon: f64) -> Result<Option<Landing>, SolveError> {
        /// How many runs a task takes is not known. So many fill half of its progress.
        const USUAL_RUNS: f64 = 20.0;
        let mut settings = Settings { snapshot_times: Vec::new(), ..design.settings_at(epsilon) };
        if self.is_coarse {
            (settings.method, settings.tolerance) =
                (Method::OnePass, COARSE_TOLERANCES[usize::from(design.model.motion.is_dynamic())]);
            settings.tie_window = settings.tie_window.max(if self.room.targets.len() > 1 { COARSE_TIE } else { 0.0 });
        }
        self.run_count += 1.0;
        let done = self.run_count / (self.run_count + USUAL_RUNS);
        let monitor: &mut dyn FnMut(f64) -> ControlFlow<()> = &mut |_| (self.monitor)(done);
        match contain_panic(|| numerics::run(&design.model_in_time(), epsilon, &settings, monitor)) {
            Ok(Err(SolveError::Cancelled)) => Err(SolveError::Cancelled),
            solved => Ok(solved
                .ok()
                .and_then(Result::ok)
                .map(|solution| Landing { solution, depth_scale: design.depth_scale() })),
        }
    }

    fn design_of(&self, layout: &Layout) -> Option<Design> {
        Design::of(self.blank.with_holes(&layout.centers), &Limits::only_triangles(self.design.settings.max_triangles))
            .ok()
    }

    /// `None` if it makes no plate, or a run fails.
    pub fn solve(&mut self, layout: Layout) -> Result<Option<Outcome>, SolveError> {
        let (Some(design), mut landings) = (self.design_of(&layout), Vec::new()) else { return Ok(None) };
        for (epsilon, _) in self.loads.clone() {
            let Some(landing) = self.run(&design, epsilon)? else { return Ok(None) };
            landings.push(landing);
        }
        Ok(Some(Outcome { layout, landings }))
    }

    pub fn has_troughs_at_targets(&self, outcome: &Outcome) -> bool {
        let mut runs = outcome.landings.iter().zip(&self.loads);
        runs.all(|(landing, (_, size))| self.room.targets.iter().all(|&target| landing.has_trough_at(target, *size)))
    }

    pub fn readings(&self, outcome: &Outcome, follows_troughs: bool) -> Readings {
        let (mut values, mut leads) = (Vec::new(), Vec::new());
        for (landing, (_, size)) in outcome.landings.iter().zip(&self.loads) {
            let measures = landing.measures(&self.room.targets, *size, self.room.bounds, follows_troughs);
            let scale = if follows_troughs { NEAR_OFFSET * self.within } else { FAR_OFFSET * size.width };
            values.extend(measures.offsets.iter().map(|offset| offset / scale));
            values.extend(
                measures
                    .ties
                    .iter()
                    .filter(|_| !outcome.layout.ties_targets)
                    .map(|tie| tie / TIES[usize::from(follows_troughs)]),
            );
            values.push(measures.shortfall / SHORTFALL);
            leads.extend(measures.leads);
        }
        Readings { first_lead: values.len(), values: [values, leads].concat() }
    }

    fn miss(&self, outcome: &Outcome) -> Option<f64> {
        outcome.landings.iter().try_fold(0.0, |most, landing| Some(landing.miss(&self.room.targets)?.max(most)))
    }

    pub fn grade(&self, outcome: &Outcome) -> Tried {
        Tried {
            layout: outcome.layout.clone(),
            cost: self.readings(outcome, false).cost(),
            nearness: match self.miss(outcome).map(|miss| miss / self.within) {
                Some(..=SURE_HIT) => Nearness::Sure,
                Some(..=1.0) => Nearness::Hit,
                _ => Nearness::Miss,
            },
            lead: outcome.landings.iter().filter_map(Landing::lead).reduce(f64::min),
        }
    }

    pub fn steering(&self, outcome: &Outcome) -> Steering {
        let (mut request, Tried { nearness, lead, .. }) =
            (self.blank.with_holes(&outcome.layout.centers), self.grade(outcome));
        let run = |(landing, &(epsilon, _)): (&Landing, &(f64, TroughSize))| SteeredRun {
            epsilon,
            voltage: self.design.voltage_at(epsilon),
            points: landing.points().into_iter().map(Into::into).collect(),
            miss: landing.miss(&self.room.targets),
            lead: landing.lead(),
            lead_seconds: landing.lead().zip(self.design.time_unit(epsilon)).map(|(lead, unit)| lead * unit),
        };
        Steering {
            is_final: false,
            hits: nearness != Nearness::Miss,
            geometry: request["geometry"].take(),
            edges: request["edges"].take(),
            centers: outcome.layout.centers.clone(),
            miss: self.miss(outcome),
            lead,
            drifts: Vec::new(),
            runs: outcome.landings.iter().zip(&self.loads).map(run).collect(),
            cpu_seconds: 0.0,
        }
    }

    /// Those of its runs, and of what the device's model leaves out.
    pub fn warnings(&self, outcome: &Outcome) -> Vec<Warning> {
        let of_runs = outcome.landings.iter().flat_map(|landing| landing.solution.warnings.clone()).collect();
        Warning::worst_of_each_code(
            &self.design_of(&outcome.layout).map(|design| design.with_device_warnings(of_runs)).unwrap_or_default(),
        )
    }
}
