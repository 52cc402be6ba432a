//! Brings one state or one event of a ramp to its tolerance, on meshes of its own. Each starts from the last.

use super::meshed::Meshed;
use super::path::{Path, Station};
use super::progress::Progress;
use super::state::Details;
use crate::adapt::{Expected, LEVELS, Pass, converge, error_estimate};
use crate::fem::Space;
use crate::linear::dense::{dot, max_norm};
use crate::model::Model;
use crate::run::{Field, Monitor, SolveError};
use crate::solve::{Direction, LoadLine, Pace, WholePlate};
use crate::system::Landing;
use crate::terms::Touch;

/// Of the error allowed: for locating an event, in λ; for Newton's last step; and for all that no indicator sees.
const RESOLUTION: f64 = 1.2;
const PRECISION: f64 = 1.0;
const UNINDICATED: f64 = 0.1;
/// The same where the plate lies on the substrate, since the mesh then also holds back the edge of contact.
const UNINDICATED_IF_LANDED: f64 = 0.5;
/// Of the springs of contact, on the first finer mesh. Harder ones would lock the edge of contact to the mesh.
const HARDNESS: f64 = 30.0;
/// A plate that lies flat sinks in only at the edge of contact. One that touches along a line needs so much harder springs.
const AT_A_LINE: f64 = 15.0;
/// Of the capacitance.
const MOSTLY_FLAT: f64 = 0.4;
const MOST_UPDATES: usize = 3;
/// The indicated error is that of the energy, which may be so many times the one allowed.
const AIM: f64 = 4.0;
/// For errors below this, degree five is cheaper than four.
const FINEST_QUARTIC: f64 = 2e-4;
/// Of λ C. An error in the energy of a landed plate counts against that too, since it moves only the edge of contact.
const LANDED_WORK: f64 = 0.25;
/// In gaps.
const USUAL_DEPTH: f64 = 0.3;
/// In λ, how far beyond its last place an event is looked for.
const WINDOW: f64 = 0.4;
/// The same once a finer mesh has found it, unless adhesion moves it. A plate that goes on much further has stepped
/// over it, onto states that only their symmetry keeps.
const LATER_WINDOW: f64 = 0.15;

/// A state with all that its refinement and its description need of its system.
#[derive(Clone)]
pub struct Evaluated<'a> {
    pub station: Station<'a>,
    /// That of the state, or of the end of its branch.
    pub lambda: f64,
    pub details: Details,
    is_on_edge: Vec<bool>,
    /// Of the capacitance, in the parts that touch.
    flat_share: f64,
    /// The work of the contact forces over what the plate dips between their points, as a share of its energy.
    overlap: f64,
}

pub struct Refined<'a> {
    pub evaluated: Evaluated<'a>,
    /// The one that it was compared with, if that is another mesh of the same state.
    pub coarser: Option<Evaluated<'a>>,
    /// Relative. `None` if the finer meshes do not confirm it.
    pub error: Option<f64>,
}

impl<'a> Evaluated<'a> {
    pub fn of(path: &Path<'a>, lambda: f64) -> Self {
        let (mut station, plate) = (path.station(), &path.meshed.plate);
        let (system, x) = (&plate.system, &station.state.x);
        let landed_work = if station.reading.touch == Touch::Substrate {
            LANDED_WORK * dot(&system.model.loads(lambda), &station.reading.capacitances)
        } else {
            0.0
        };
        // An error matters only as far as the plate moves. A sensor's least motion is its whole answer.
        let usual = if system.model.driven_load.is_some() { f64::MIN_POSITIVE } else { USUAL_DEPTH };
        let moved = (max_norm(&x[..system.space.node_count()]) / usual).clamp(f64::MIN_POSITIVE, 1.0);
        let energy = (dot(x, &system.stiffness(x)).abs() + landed_work) / moved;
        if let Some(top) = system.top_degree(x) {
            station.plan.judge(&system.space, &top, energy.max(f64::MIN_POSITIVE));
        }
        let details = Details::of(system, x, station.state.lambda, &station.reading);
        let is_on_edge = |element: usize| {
            let touches = || system.space.nodes_of(element).iter().map(|&node| details.touching_nodes[node as usize]);
            touches().any(|touches| touches) && !touches().all(|touches| touches)
        };
        let is_on_edge = (0..system.space.element_count()).map(is_on_edge).collect();
        let flat_share = (plate.system.contact().touching_pull() * system.model.floor
            / station.reading.on_curve.capacitance)
            .min(1.0);
        Self {
            flat_share,
            overlap: overlap(plate, &station) / energy.max(f64::MIN_POSITIVE),
            station,
            lambda,
            details,
            is_on_edge,
        }
    }

    /// The little that nodes dip into the substrate is the mesh's error, and is left out.
    pub fn field(&self, model: &Model) -> Field {
        let Station { space, state, .. } = &self.station;
        let u: Vec<f64> = state.x[..space.node_count()].iter().map(|u| u.max(model.floor - 1.0)).collect();
        let contact = self.details.touching_nodes.iter().map(|&touches| f64::from(touches)).collect();
        Field {
            arrays: vec![("contact".into(), contact), ("stress".into(), self.details.stresses.clone())],
            ..space.field(model.plate.frame(), &u, 0.0)
        }
    }

    fn expected(&self, allowed: f64) -> Expected {
        let share = if self.station.reading.touch == Touch::Substrate { UNINDICATED_IF_LANDED } else { UNINDICATED };
        Expected {
            indicated: (self.station.plan.indicated_error().unwrap_or(0.0) + self.overlap) / 2.0,
            typical: share * allowed,
        }
    }
}

pub struct Refiner<'a, 'b> {
    pub guide: &'b Path<'a>,
    /// Relative.
    pub allowed: f64,
}

impl<'a> Refiner<'a, '_> {
    /// The state at this load, from one on its branch.
    pub fn state(&self, first: Evaluated<'a>, lambda: f64, progress: &mut Progress) -> Result<Refined<'a>, SolveError> {
        let line = [LoadLine::fixed(lambda)];
        let model = self.guide.model();
        let solve = |meshed: Meshed<'a>, x: Vec<f64>, last: &Evaluated, progress: &mut Progress| {
            Ok(Path::taken_up(meshed, &x, &last.station, &line, progress)?.map(|path| Evaluated::of(&path, lambda)))
        };
        let difference = |coarse: &Evaluated, fine: &Evaluated| {
            let rises = [coarse, fine].map(|own| own.details.attitude.rise);
            let [coarse, fine] = [&coarse.station.reading, &fine.station.reading];
            let travel = match model.driven_load {
                Some(_) => rises[1].max(-fine.on_curve.u).max(f64::MIN_POSITIVE),
                None => 1.0 - model.floor,
            };
            let of_adhesion = (fine.reactions.iter().sum::<f64>() - fine.contact_force).abs();
            // A force that is about to vanish is judged against the load on the flat plate.
            let force = fine
                .contact_force
                .abs()
                .max(model.plate.area() * model.greatest_load(lambda) + of_adhesion)
                .max(f64::MIN_POSITIVE);
            max_norm([
                coarse.on_curve.capacitance / fine.on_curve.capacitance - 1.0,
                (coarse.on_curve.u - fine.on_curve.u) / travel,
                (rises[0] - rises[1]) / travel.max(rises[1]),
                (coarse.contact_force - fine.contact_force) / force,
            ])
        };
        self.converge(first, solve, difference, progress)
    }

    /// The end of a branch that is followed in this `direction`.
    pub fn event(
        &self,
        first: Evaluated<'a>,
        direction: Direction,
        progress: &mut Progress,
    ) -> Result<Refined<'a>, SolveError> {
        let solve = |meshed, x: Vec<f64>, last: &Evaluated, progress: &mut Progress| {
            self.end_of_branch(meshed, &x, last, direction, progress)
        };
        self.converge(first, solve, |coarse, fine| (coarse.lambda / fine.lambda).sqrt() - 1.0, progress)
    }

    /// The same on one finer mesh. Where a jump comes hangs on the mesh, so their whole difference is its error.
    pub fn jump(
        &self,
        first: Evaluated<'a>,
        direction: Direction,
        progress: &mut Progress,
    ) -> Result<Refined<'a>, SolveError> {
        let (meshed, x) = self.finer(&first, Pass { level: &LEVELS[2], index: 1 })?;
        let found = self.end_of_branch(meshed, &x, &first, direction, progress)?;
        let error = found.as_ref().map(|fine| ((first.lambda / fine.lambda).sqrt() - 1.0).hypot(self.allowed));
        Ok(Refined { evaluated: found.unwrap_or(first), coarser: None, error })
    }

    fn end_of_branch(
        &self,
        meshed: Meshed<'a>,
        x: &[f64],
        last: &Evaluated,
        direction: Direction,
        progress: &mut Progress,
    ) -> Result<Option<Evaluated<'a>>, SolveError> {
        let Some(mut path) = Path::taken_up(meshed, x, &last.station, &last.station.retreats(direction), progress)?
        else {
            return Ok(None);
        };
        let is_refined = last.station.space.degree() > self.guide.meshed.plate.system.space.degree();
        let window = if is_refined && !self.guide.model().has_adhesion() { LATER_WINDOW } else { WINDOW };
        let [sure, furthest] = [-self.allowed, window].map(|share| last.lambda * (1.0 + direction.sign() * share));
        path.expect(direction, last.station.trend, sure);
        Ok(path
            .walk(furthest, direction, progress, &mut |_| {})?
            .map(|limit_point| Evaluated::of(&path, limit_point.lambda)))
    }

    /// A mesh on which `solve` finds nothing is passed over for a finer one.
    fn converge(
        &self,
        first: Evaluated<'a>,
        solve: impl Fn(Meshed<'a>, Vec<f64>, &Evaluated, &mut Progress) -> Result<Option<Evaluated<'a>>, SolveError>,
        difference: impl Fn(&Evaluated, &Evaluated) -> f64,
        progress: &mut Progress,
    ) -> Result<Refined<'a>, SolveError> {
        let (mut last, mut misses) = (first, 0);
        let in_pass = |pass: Pass, _: Monitor| {
            if pass.index > 0 {
                let found = match misses {
                    0 | 1 => {
                        let (meshed, x) = self.finer(&last, pass)?;
                        solve(meshed, x, &last, progress)?
                    }
                    _ => None,
                };
                let Some(found) = found else {
                    misses += 1;
                    return Ok(None);
                };
                last = found;
            }
            Ok(Some(last.clone()))
        };
        let estimate = |coarse: &Option<Evaluated>, fine: &Option<Evaluated>| {
            let (coarse, fine) = coarse.as_ref().zip(fine.as_ref())?;
            Some(error_estimate(difference(coarse, fine), coarse.expected(self.allowed), fine.expected(self.allowed)))
        };
        let converged =
            converge(self.allowed, self.allowed, in_pass, estimate, &mut |_| std::ops::ControlFlow::Continue(()))?;
        Ok(Refined { evaluated: converged.finest.unwrap_or(last), coarser: converged.coarser, error: converged.error })
    }

    fn finer(&self, last: &Evaluated<'a>, pass: Pass) -> Result<(Meshed<'a>, Vec<f64>), SolveError> {
        let Station { plan, space, state, .. } = &last.station;
        let (mut plan, degree) = (plan.clone(), if self.allowed < FINEST_QUARTIC { 5 } else { 4 });
        // The energy hardly shows where the edge of contact lies. For a plate that lies flat, a higher degree may do.
        let is_resolved = degree > space.degree()
            && last.overlap < self.allowed
            && last.flat_share > MOSTLY_FLAT
            && self.guide.model().adhesion == 0.0;
        let count = if is_resolved { 0 } else { 2 };
        let halvings: Vec<usize> = last.is_on_edge.iter().map(|&is_on_edge| count * usize::from(is_on_edge)).collect();
        // Two meshes that are nearly the same would agree, however wrong.
        let aim = (AIM * self.allowed * pass.aim()).min(plan.indicated_error().unwrap_or(0.0) / 3.0);
        let finer: Space = plan.refined_space(degree, aim.max(self.allowed * pass.aim() / 100.0), &halvings)?;
        let landing = Landing {
            hardness: HARDNESS * (1.0 + AT_A_LINE * (1.0 - last.flat_share).powi(4)) * 2f64.powi(pass.index as i32 - 1),
            most_updates: MOST_UPDATES,
            reach: 0.0,
            // Its zone then halves in width, as the elements at the edge of contact do.
            cohesion: last.station.landing.cohesion / 4.0,
        };
        let (meshed, x) = self.guide.meshed.moved(plan, finer, landing, (space, &state.x));
        let pace = Pace { resolution: RESOLUTION * self.allowed, precision: PRECISION * self.allowed, ..meshed.pace };
        Ok((Meshed { pace, ..meshed }, x))
    }
}

fn overlap(plate: &WholePlate, Station { space, state, reading, .. }: &Station) -> f64 {
    let (points, floor) = (&plate.system.contact().obstacles.points, plate.system.model.floor - 1.0);
    let of_element = |element: usize| {
        let nodes = space.nodes_of(element);
        let dip = nodes.iter().map(|&node| (floor - state.x[node as usize]).max(0.0)).sum::<f64>() / nodes.len() as f64;
        dip * points.all_in(element).map(|point| reading.reactions[point]).sum::<f64>().max(0.0)
    };
    (0..space.element_count()).map(of_element).sum()
}
