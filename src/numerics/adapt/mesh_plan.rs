//! Fits a plate's mesh to each level.
//!
//! With real edges the error is judged by the energy in each element's top degree, and only what matters is refined.
//! A Navier plate's corners are graded by their angle alone.

use super::corners::{self, SMALLEST_ELEMENT};
use super::further_errors::{top_degree_at_rest, top_degree_of_film};
use super::graded_mesh::{GRADING, GradedMesh};
use super::level::Level;
use super::marking::{Candidate, refinements};
use crate::fem::Space;
use crate::fem::basis::MAX_DEGREE;
use crate::geometry::Support;
use crate::linear::dense::dot;
use crate::model::singularity::WEAKEST_EXPONENT;
use crate::model::{Model, widest_layer};
use crate::run::{Monitor, SolveError, report};
use crate::system::{STATIC_SHIFT, System};
use crate::terms::TopDegree;

/// The error in the energy over the energy of the top degree: at a corner, where it is also in proportion to the
/// degree over the exponent, and elsewhere. `benches/estimate.py` prints how well they fit.
const CORNER_WEIGHT: f64 = 0.4;
const SMOOTH_WEIGHT: f64 = 0.15;
/// What one more degree leaves of the error where u is smooth; and that or one bisection, in a corner's layers.
const SMOOTH_REDUCTION: f64 = 0.05;
const GRADED_REDUCTION: f64 = 0.25;
/// The indicator is trusted for this many bisections ahead.
const MOST_BISECTIONS: usize = 4;
/// A mesh is accepted with this many times the error that was aimed at.
const LENIENCE: f64 = 2.0;
/// However corners are graded, degree three leaves this error in their layers. Each further degree gains a digit.
const CUBIC_ERROR: f64 = 5e-4;
/// Two are usual. A singular corner behind a coarse mesh can take four.
const MAX_ROUNDS: i32 = 5;
/// Rounding makes an element of size h a spring of stiffness ROUNDING · degree⁴ / h², which must stay under
/// `ROUNDING_SHARE` of the plate's own for the factor to be of use.
const ROUNDING: f64 = 3e-15;
const ROUNDING_SHARE: f64 = 1e-3;
/// However small ε is, the boundary layer shifts the time by a few percent.
const LEAST_SENSITIVITY: f64 = 0.03;
/// A plate that creeps through its film lingers where its springs nearly balance the load.
const CREEPING_SENSITIVITY: f64 = 2.0;

/// What a mesh is made for.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    /// The mesh is judged on the response to the flat plate's load, of M + `shift` K.
    pub shift: f64,
    /// The relative error that this response may have.
    pub error: f64,
    /// Whether the plate moves, so that any film counts too.
    pub moves: bool,
}

impl Goal {
    pub fn steady(error: f64) -> Self {
        Self { shift: STATIC_SHIFT, error, moves: false }
    }
}

/// What the indicator says of a mesh. Errors are relative, in the energy.
#[derive(Clone)]
struct Errors {
    degree: usize,
    /// For each triangle of the bisected mesh, away from corners.
    smooth: Vec<f64>,
    at_corners: Vec<f64>,
}

#[derive(Clone)]
pub struct MeshPlan<'a> {
    model: &'a Model,
    width: f64,
    pub mesh: GradedMesh<'a>,
    /// How often a Navier plate's mesh has been halved all over.
    bisections: usize,
    errors: Option<Errors>,
    /// For each corner, the smallest element that rounding allows, over the square of the degree.
    smallest: Vec<f64>,
    /// How much of a relative error in K shows in the goal's response.
    sensitivity: f64,
    /// Of the meshes that were only tried.
    pub factorisations: usize,
}

impl<'a> MeshPlan<'a> {
    /// `width` is the length over which u varies. The limit on triangles is for so many `copies` of the plate.
    pub fn new(model: &'a Model, width: f64, max_triangles: usize, copies: usize) -> Result<Self, SolveError> {
        let mesh = GradedMesh::new(model, width, max_triangles, copies)?;
        let smallest = vec![0.0; mesh.corners.len()];
        Ok(Self { model, width, mesh, bisections: 0, errors: None, smallest, sensitivity: 1.0, factorisations: 0 })
    }

    /// The relative error of the last solve that was judged, by the indicator alone; `None` for Navier edges.
    pub fn indicated_error(&self) -> Option<f64> {
        self.errors
            .as_ref()
            .map(|errors| self.sensitivity * errors.smooth.iter().chain(&errors.at_corners).sum::<f64>())
    }

    pub fn discretise(&mut self, level: &Level, goal: Goal, monitor: Monitor) -> Result<System, SolveError> {
        report(monitor, 0.1)?;
        if self.model.plate.has(Support::Navier) {
            self.grade_in_advance(level);
            return Ok(System::new(self.model, self.mesh.space(level.degree)?));
        }
        let least_degree = level.degree.max(self.errors.as_ref().map_or(0, |last| last.degree + 1));
        if self.errors.is_none() {
            // The first look, at a mesh that is likely to be too coarse, need not be of the full degree.
            let first = self.try_mesh(level.degree.min(3), goal)?;
            if level.degree <= 3 && self.meets(goal) {
                return Ok(first);
            }
            self.factorisations += 1;
        }
        let digits = (CUBIC_ERROR * self.sensitivity / goal.error).log10().ceil();
        let needed = if self.mesh.corners.is_empty() { 0 } else { (3.0 + digits) as usize };
        let degree = least_degree.max(needed).min(MAX_DEGREE);
        let mut last_error = f64::INFINITY;
        for round in 1.. {
            report(monitor, 1.0 - 0.7f64.powi(round))?;
            let has_room = self.refine(degree, goal.error, &[]);
            let system = self.try_mesh(degree, goal)?;
            let error = self.indicated_error().unwrap_or(0.0);
            let has_stalled = error > 0.7 * std::mem::replace(&mut last_error, error);
            if self.meets(goal) || !has_room || has_stalled || round == MAX_ROUNDS {
                return Ok(system);
            }
            self.factorisations += 1;
        }
        unreachable!("the last round returns")
    }

    /// Factorises for steady solves, and checks that the flat plate is stable.
    pub fn require_stable(&self, system: &mut System) -> Result<(), SolveError> {
        system.factorise(STATIC_SHIFT);
        if system.check_definite() {
            return Ok(());
        }
        // Rounding in the layers at corners can also make a pivot negative.
        let mut ungraded = System::new(self.model, self.mesh.ungraded_space(system.space.degree()));
        ungraded.factorise(STATIC_SHIFT);
        if ungraded.check_definite() { Ok(()) } else { Err(SolveError::Wrinkled) }
    }

    /// The next mesh for a solve that judges its own, in which each element of the last also has at least its `halvings`.
    pub fn refined_space(&mut self, degree: usize, error: f64, halvings: &[usize]) -> Result<Space, SolveError> {
        self.refine(degree, error, halvings);
        self.mesh.space(degree)
    }

    fn meets(&self, goal: Goal) -> bool {
        self.indicated_error() <= Some(LENIENCE * goal.error)
    }

    /// Builds the mesh as planned, and judges it on the goal's response.
    fn try_mesh(&mut self, degree: usize, goal: Goal) -> Result<System, SolveError> {
        let mut system = System::new(self.model, self.mesh.space(degree)?);
        system.factorise(goal.shift);
        let (load, mut response) = (system.flat_load(), vec![0.0; system.size()]);
        system.solve(&load, &mut response);
        let energy = dot(&response, &system.stiffness(&response)).abs();
        self.sensitivity = (goal.shift * energy / dot(&response, &load)).clamp(LEAST_SENSITIVITY, 1.0);
        if let Some(mut energies) = system.top_degree_of_stiffness(&response) {
            if let Some(at_rest) = top_degree_at_rest(&mut system, goal.shift) {
                energies = energies.plus(energy, &at_rest);
            }
            if let Some((of_film, share)) = goal.moves.then(|| top_degree_of_film(&system, &response, energy)).flatten()
            {
                energies = energies.plus(energy, &of_film);
                self.sensitivity +=
                    share * (CREEPING_SENSITIVITY - self.sensitivity) * f64::from(goal.shift < STATIC_SHIFT);
            }
            self.judge(&system.space, &energies, energy);
        }
        for (element, corner) in self.mesh.at_corners(&system.space.mesh) {
            let riding = system.space.nodes_of(element)[..3].iter().map(|&node| response[node as usize].abs());
            self.smallest[corner] =
                riding.fold(f64::INFINITY, f64::min) * (ROUNDING / (ROUNDING_SHARE * energy)).sqrt();
        }
        Ok(system)
    }

    /// Takes what the top degree holds of an `energy` in each element of the last space.
    pub fn judge(&mut self, space: &Space, top: &TopDegree, energy: f64) {
        let (degree, touching) = (space.degree(), self.mesh.at_corners(&space.mesh));
        let mut corner_counts = vec![0.0; space.element_count()];
        touching.iter().for_each(|&(element, _)| corner_counts[element] += 1.0);
        let mut at_corners = vec![0.0; self.mesh.corners.len()];
        for (element, corner) in touching {
            let weight = CORNER_WEIGHT * degree as f64 / self.mesh.corners[corner].exponent.max(WEAKEST_EXPONENT);
            at_corners[corner] += weight * top.energies[element] / energy / corner_counts[element];
        }
        let mut smooth = vec![0.0; self.mesh.triangle_count()];
        for element in (0..space.element_count()).filter(|&element| corner_counts[element] == 0.0) {
            smooth[self.mesh.parents[element]] += SMOOTH_WEIGHT * top.tails[element] / energy;
        }
        self.errors = Some(Errors { degree, smooth, at_corners });
    }

    /// Plans a mesh with this `error` at this `degree`. False if the limit on triangles leaves no room for more.
    fn refine(&mut self, degree: usize, error: f64, halvings: &[usize]) -> bool {
        let Some(errors) = &self.errors else { return true };
        let target = error / self.sensitivity;
        let mut candidates = self.smooth_candidates(errors, degree);
        for (&parent, &least) in self.mesh.parents.iter().zip(halvings) {
            candidates[parent].least = candidates[parent].least.max(least);
        }
        candidates.extend(self.corner_candidates(errors, degree, target));
        let room = self.mesh.room();
        let counts = refinements(&candidates, target, room);
        let added: f64 = candidates.iter().zip(&counts).map(|(candidate, &count)| candidate.cost * count as f64).sum();
        let (bisections, layers) = counts.split_at(errors.smooth.len());
        self.mesh.corners.iter_mut().zip(layers).for_each(|(corner, layers)| corner.layers += layers);
        self.mesh.bisect(bisections.to_vec());
        room - added > 0.1 * (added + self.mesh.parents.len() as f64)
    }

    fn smooth_candidates(&self, errors: &Errors, degree: usize) -> Vec<Candidate> {
        let mut children = vec![0.0; errors.smooth.len()];
        self.mesh.parents.iter().for_each(|&parent| children[parent] += 1.0);
        let candidate = |(error, children): (&f64, f64)| {
            // Where u is smooth, the error in the energy goes as the area of an element to the power of its degree.
            let (by_degree, by_bisection) = if children > 1.0 {
                (GRADED_REDUCTION, GRADED_REDUCTION)
            } else {
                (SMOOTH_REDUCTION, 0.5f64.powi(degree as i32 - 1))
            };
            let error = error * by_degree.powi(degree as i32 - errors.degree as i32);
            // A neighbour is split too.
            Candidate { error, reduction: by_bisection, cost: children + 1.0, least: 0, most: MOST_BISECTIONS }
        };
        errors.smooth.iter().zip(children).map(candidate).collect()
    }

    fn corner_candidates(&self, errors: &Errors, degree: usize, target: f64) -> Vec<Candidate> {
        // In a thin layer, one corner alone decides the trough beside it.
        let most_at_a_corner = target * self.width / widest_layer(&self.model.plate);
        let mut candidates = Vec::new();
        for (index, (corner, fan)) in self.mesh.corners.iter().zip(self.mesh.fans()).enumerate() {
            let error = errors.at_corners[index] * (errors.degree as f64 / degree as f64).powf(4.0 * corner.exponent);
            let reduction = GRADING.powf(2.0 * corner.exponent);
            let smallest = (self.smallest[index] * degree.pow(2) as f64).max(SMALLEST_ELEMENT);
            let possible = ((smallest / fan.size).log(GRADING) as usize).saturating_sub(corner.layers);
            candidates.push(Candidate {
                error,
                reduction,
                cost: 2.0 * fan.triangles as f64,
                least: (most_at_a_corner / error).log(reduction).ceil() as usize,
                most: if corner.exponent < WEAKEST_EXPONENT { 0 } else { possible },
            });
        }
        candidates
    }

    fn grade_in_advance(&mut self, level: &Level) {
        self.mesh.bisect(vec![level.bisections.saturating_sub(self.bisections); self.mesh.triangle_count()]);
        self.bisections = level.bisections;
        let fans = self.mesh.fans();
        for (corner, fan) in self.mesh.corners.iter_mut().zip(fans) {
            let wanted = self.width * corners::size(corner.exponent, level);
            corner.layers = (wanted.max(SMALLEST_ELEMENT) / fan.size).log(GRADING).ceil() as usize;
        }
    }
}
