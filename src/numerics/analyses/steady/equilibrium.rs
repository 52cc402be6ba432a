//! Grows a subspace until the branch on it is that of the whole plate.

use std::ops::ControlFlow;

use super::branch::{Branch, End, Station, Tracer, at_rest, lowest};
use super::symmetry::Symmetry;
use crate::fem::Minimum;
use crate::linear::dense::{max_norm, noise};
use crate::run::{Monitor, SolveError, report};
use crate::solve::ReducedPlate;
use crate::system::System;
use crate::terms::StopPoints;

/// Each round gains about a digit, or a third of one where stretching rules.
const MAX_ROUNDS: usize = 50;
/// Steps of Lanczos's method from noise. Modes that are not yet held lie five times lower than an unstable one, or
/// more, so these bring one out even if it holds only a millionth of the noise's energy.
const SEARCH_STEPS: usize = 5;
/// The deflection at which plates lose their stability, to say how large a mode is.
const USUAL_DEFLECTION: f64 = 0.4;
/// The residual of a state of rest, relative to the root of its energy.
const REST_RESIDUAL: f64 = 1e-6;
/// A deflection's own error is as large as the residual, and not its square, so it gets this share of that.
const DEFLECTION_RESIDUAL: f64 = 0.05;
/// A small subspace is too stiff, so if it pulls in this far below a load, the plate does too.
const CLEARLY_BELOW: f64 = 0.9;
/// A shape with a larger share of a soft mode than this leads in stretching, whatever its share of the state.
const LEADING_IN_A_MODE: f64 = 0.3;
/// A buckled plate's softest mode must be known well if its stiffness is below this.
const SOFT_AT_REST: f64 = 0.5;

const UNSETTLED: SolveError =
    SolveError::BranchLost { reason: "the residual does not fall: widen or remove the finest features" };
const RESTLESS: SolveError =
    SolveError::BranchLost { reason: "no shape is found in which it rests: lower any bias or steady load" };

pub struct Equilibrium<'a> {
    pub reduced: ReducedPlate<'a>,
    tracer: Tracer<'a>,
    /// Relative to the root of the energy. The error in λ is about its square.
    pub residual: f64,
    /// Whether the subspace has yet to be searched for modes that the load does not drive.
    pub needs_search: bool,
}

impl<'a> Equilibrium<'a> {
    pub fn new(system: &'a mut System, symmetry: &'a Symmetry<'a>, residual: f64) -> Result<Self, SolveError> {
        // The error of going on from the last state to the end is of second order too.
        let least_room = (residual / 3.0).clamp(2e-5, 3e-3);
        let tracer = Tracer { stops: StopPoints::new(&system.model, &system.space), symmetry, least_room };
        let reduced =
            ReducedPlate::new(system).ok_or(SolveError::BranchLost { reason: "the flat plate is not stable" })?;
        Ok(Self { reduced, tracer, residual, needs_search: true })
    }

    pub fn lowest(&self, station: &Station) -> Minimum {
        lowest(&self.reduced, &station.state.x)
    }

    /// The branch up to `last_lambda`, or to its end if that comes first.
    pub fn converge(&mut self, last_lambda: f64, monitor: Monitor) -> Result<Branch, SolveError> {
        if self.reduced.system.model.may_rest_bent() {
            self.converge_at_rest(monitor)?;
        }
        for round in 0..MAX_ROUNDS {
            report(monitor, 1.0 - 0.5f64.powi(round as i32))?;
            let branch = self.tracer.follow(&mut self.reduced, last_lambda).ok_or(RESTLESS)?;
            let is_clear = branch.end == End::Unstable && branch.last().state.lambda < CLEARLY_BELOW * last_lambda;
            if last_lambda == 0.0 || (is_clear && last_lambda.is_finite() && self.reduced.system.stretching.is_none()) {
                return Ok(branch);
            }
            if self.promote(branch.last()) {
                continue;
            }
            let dimension = self.reduced.dimension();
            self.extend_at(branch.last(), if branch.end == End::Contact { DEFLECTION_RESIDUAL } else { 1.0 });
            if self.reduced.dimension() == dimension && last_lambda.is_infinite() {
                self.extend_at(&branch.stations[branch.stations.len() / 3], 1.0);
            }
            match branch.end {
                _ if self.reduced.dimension() > dimension => {}
                End::Stalled => {
                    return Err(SolveError::BranchLost { reason: "no step from the last stable state converges" });
                }
                End::Unstable | End::Reached | End::Contact => return Ok(branch),
            }
        }
        Err(UNSETTLED)
    }

    /// The load of dynamic pull-in, unless its barrier lies too near the substrate to be found.
    pub fn swing(&mut self, mut branch: Branch) -> Option<f64> {
        for _ in 0..MAX_ROUNDS {
            let (barrier, load) = self.tracer.barrier(&mut self.reduced, &branch)?;
            if !self.promote(&barrier) && !self.extend_for_state(&barrier, 3.0 * self.residual * barrier.size()) {
                return Some(load);
            }
            branch = self.tracer.follow(&mut self.reduced, f64::INFINITY)?;
        }
        None
    }

    fn converge_at_rest(&mut self, monitor: Monitor) -> Result<(), SolveError> {
        let may_buckle = self.reduced.system.model.may_buckle();
        if may_buckle && self.needs_search {
            let flat = vec![0.0; self.reduced.system.space.node_count()];
            self.reduced.system.force_on_stiffness(0.0, &flat);
            self.search(0.0, 0.0);
        }
        for _ in 0..MAX_ROUNDS {
            report(monitor, 0.0)?;
            let rest = at_rest(&mut self.reduced).ok_or(RESTLESS)?;
            if self.promote(&rest) {
                continue;
            }
            let (dimension, softest) =
                (self.reduced.dimension(), self.reduced.elastic(&rest.state.x).tangent.symmetric_eigen());
            self.extend_for_state(&rest, (DEFLECTION_RESIDUAL * self.residual).max(REST_RESIDUAL) * rest.size());
            let (index, stiffness) = softest.eigenvalues.argmin();
            if may_buckle && stiffness < SOFT_AT_REST {
                let mode = self.reduced.whole(softest.eigenvectors.column(index).as_slice());
                self.extend_for_mode(0.0, &mode, 0.0, 3.0 * self.residual + 0.1 * stiffness);
            }
            if self.reduced.dimension() == dimension {
                let (lowest, model) = (self.lowest(&rest), &self.reduced.system.model);
                let u = self.reduced.nodal(&rest.state.x);
                let (system, stops) = (&*self.reduced.system, &self.tracer.stops);
                let on_stops = stops.clearances(&u).zip(&stops.positions).min_by(|a, b| a.0.total_cmp(&b.0));
                let overhead = system.electrostatics.nearest_above(&u).filter(|(_, left)| *left <= 0.0);
                let touches = [
                    on_stops.filter(|(clearance, _)| *clearance <= 0.0).map(|(_, place)| *place),
                    overhead.map(|(point, _)| system.space.position(system.electrostatics.points.place_of(point))),
                    (1.0 + lowest.u <= model.stop_gap()).then_some(lowest.point),
                ];
                return match touches.into_iter().flatten().next() {
                    Some(place) => Err(SolveError::LandedAtRest { place: model.plate.frame().restore(place) }),
                    None => Ok(()),
                };
            }
        }
        Err(UNSETTLED)
    }

    /// Lets the shapes lead whose cubes matter to the stretching of this state. False if all do already.
    fn promote(&mut self, station: &Station) -> bool {
        let least = (3.0 * self.residual.powi(2)).cbrt() * station.size();
        let matters = |&i: &usize| {
            station.state.x[i].abs() > least || station.soft_modes().any(|mode| mode.shape[i].abs() > LEADING_IN_A_MODE)
        };
        (0..station.state.x.len()).filter(matters).filter(|&shape| self.reduced.promote(shape)).count() > 0
    }

    /// `share` is that of the usual residual which the state may keep.
    fn extend_at(&mut self, station: &Station, share: f64) {
        let soft: Vec<_> =
            station.soft_modes().map(|mode| (mode.margin, self.reduced.whole(mode.shape.as_slice()))).collect();
        // A small flap can go first, though it holds little of the plate's energy.
        let peak = max_norm(soft.iter().flat_map(|(_, mode)| &mode[..self.reduced.system.space.node_count()]));
        self.extend_for_state(station, share * self.residual * station.size().min(USUAL_DEFLECTION / peak));
        for (margin, mode) in &soft {
            // Only the sign of a margin matters, unless it is the one that ends the branch.
            self.extend_for_mode(station.state.lambda, mode, *margin, 3.0 * self.residual + 0.1 * margin);
        }
        if std::mem::take(&mut self.needs_search) {
            self.search(station.state.lambda, 1.0);
        }
    }

    /// It leaves the system in that state.
    fn extend_for_state(&mut self, station: &Station, negligible: f64) -> bool {
        let x = self.reduced.whole(&station.state.x);
        let force = self.reduced.system.force_on_stiffness(station.state.lambda, &x);
        self.reduced.extend(force, negligible)
    }

    /// For a `mode` of the system's last state, which has this `margin`.
    pub fn extend_for_mode(&mut self, lambda: f64, mode: &[f64], margin: f64, negligible: f64) -> bool {
        self.reduced.extend(self.reduced.system.softening(lambda, 1.0 - margin, mode), negligible)
    }

    /// A `margin` of 1 looks for what the voltage softens, and one of 0 for what compression does too.
    fn search(&mut self, lambda: f64, margin: f64) {
        let (load, mut force) = (&self.reduced.system.electrostatics, vec![0.0; self.reduced.system.size()]);
        let forces: Vec<f64> = self.reduced.system.flat_forces().iter().zip(noise()).map(|(a, b)| -a * b).collect();
        load.points.add_forces(&forces, &mut force);
        let mut is_added = self.reduced.extend(force, 0.0);
        for _ in 0..SEARCH_STEPS {
            let Some(newest) = self.reduced.subspace.shapes.last().filter(|_| is_added).cloned() else { return };
            // A shape that the load hardly softens cannot lead to one that it does.
            is_added = self.extend_for_mode(lambda, &newest, margin, 1e-3);
        }
    }
}

/// The stable steady state at `lambda`, if there is one.
pub fn settle(system: &mut System, lambda: f64) -> Result<Option<Vec<f64>>, SolveError> {
    let model = system.model.clone();
    let symmetry = Symmetry::of(&model);
    let mut equilibrium = Equilibrium::new(system, &symmetry, REST_RESIDUAL)?;
    let branch = equilibrium.converge(lambda, &mut |_| ControlFlow::Continue(()))?;
    let u = equilibrium.reduced.nodal(&branch.last().state.x);
    // Beyond an electrode, such a state can lie below the substrate.
    Ok((branch.end == End::Reached && u.iter().all(|u| 1.0 + u > model.stop_gap())).then_some(u))
}
