//! Steady states on a subspace: with x = V a, the terms of the system are projected onto its shapes.
//!
//! A plate below pull-in moves in very few shapes. The subspace grows by solves with K, until the whole system's
//! residual is small.

use nalgebra::{DMatrix, DVector};

use super::reduced_stretching::{Elastic, ReducedStretching};
use super::statics::{Convergence, Statics, Tangent};
use super::subspace::Subspace;
use crate::linear::Response;
use crate::linear::dense::{add_multiple, combination, dot};
use crate::system::{Balance, STATIC_SHIFT, System};
use crate::terms::{Electrostatics, PointLoads};

/// So many points of every shape stay in the first cache together.
const BLOCK: usize = 256;
/// One point in so many is enough to say how far a shape moves, and that is still one or more in each element.
const THINNING: usize = 7;
/// In gaps. A plate that stretches may be far stiffer after such a step than before.
const LONGEST_STRETCH: f64 = 0.5;

#[derive(Clone)]
pub struct Mode {
    /// An eigenvalue of the tangent against its part without the voltage. It falls from 1, and passes zero linearly
    /// at a fold and at a branching alike.
    pub margin: f64,
    pub shape: DVector<f64>,
}

pub struct ReducedPlate<'a> {
    pub system: &'a mut System,
    pub subspace: Subspace,
    /// Each shape at the load's points, and at a few of them.
    samples: Vec<Vec<f64>>,
    thinned: Vec<Vec<f64>>,
    /// Vᵀ b, and the stiffness Vᵀ (K less the borrowed tension) V.
    steady_force: Vec<f64>,
    linear: DMatrix<f64>,
    stretching: Option<ReducedStretching>,
    /// Orthonormal. The plate does not move along these.
    pub frozen: Vec<DVector<f64>>,
    /// In the last state: u at those few points, the least gap of all, ∇²E without any bias, ∇C, ∇²C, and the
    /// same of the bias.
    thinned_u: Vec<f64>,
    pub least_gap: f64,
    elastic: DMatrix<f64>,
    load: DVector<f64>,
    softening: DMatrix<f64>,
    bias_softening: DMatrix<f64>,
}

impl<'a> ReducedPlate<'a> {
    /// It starts with the responses to the flat plate's load and the steady one; `None` if the plate gives way without any.
    pub fn new(system: &'a mut System) -> Option<Self> {
        system.factorise(STATIC_SHIFT);
        let [linear, elastic, softening, bias_softening] = [0; 4].map(|_| DMatrix::zeros(0, 0));
        let mut reduced = Self {
            subspace: Subspace::default(),
            samples: Vec::new(),
            thinned: Vec::new(),
            steady_force: Vec::new(),
            linear,
            stretching: system.stretching.as_ref().map(|_| ReducedStretching::default()),
            frozen: Vec::new(),
            thinned_u: Vec::new(),
            least_gap: 1.0,
            elastic,
            load: DVector::zeros(0),
            softening,
            bias_softening,
            system,
        };
        reduced.extend(reduced.system.flat_load(), 0.0).then_some(())?;
        if let Some(force) = reduced.system.steady_load.as_ref().map(|load| load.force.clone()) {
            reduced.extend(force, 0.0);
        }
        Some(reduced)
    }

    pub fn dimension(&self) -> usize {
        self.samples.len()
    }

    /// V a.
    pub fn whole(&self, coefficients: &[f64]) -> Vec<f64> {
        combination(&self.subspace.shapes, coefficients)
    }

    /// The same at the nodes.
    pub fn nodal(&self, coefficients: &[f64]) -> Vec<f64> {
        let mut u = vec![0.0; self.system.space.node_count()];
        self.subspace.shapes.iter().zip(coefficients).for_each(|(shape, &weight)| add_multiple(&mut u, weight, shape));
        u
    }

    /// Adds the response to `force`, unless what is new in it is `negligible`.
    pub fn extend(&mut self, force: Vec<f64>, negligible: f64) -> bool {
        if !self.subspace.add_response(self.system, force, negligible) {
            return false;
        }
        let (system, shapes, new) = (&*self.system, &self.subspace.shapes, self.dimension());
        self.samples.push(system.electrostatics.points.sample(&shapes[new]));
        self.thinned.push(self.samples[new].iter().copied().step_by(THINNING).collect());
        self.steady_force.push(system.steady_load.as_ref().map_or(0.0, |load| dot(&load.force, &shapes[new])));
        self.linear.resize_mut(new + 1, new + 1, 0.0);
        if system.model.borrowed_tension != 0.0 {
            let mut force = vec![0.0; system.space.node_count()];
            system.add_prestress(-system.model.borrowed_tension, &shapes[new], &mut force);
            for (other, entry) in shapes.iter().map(|shape| dot(shape, &force)).enumerate() {
                (self.linear[(new, other)], self.linear[(other, new)]) = (entry, entry);
            }
        }
        self.linear[(new, new)] += 1.0;
        if let Some((reduced, whole)) = self.stretching.as_mut().zip(system.stretching.as_ref()) {
            reduced.add_shape(whole, &shapes[new]);
        }
        true
    }

    /// Makes a shape one that leads in stretching. False if it did, or if nothing stretches.
    pub fn promote(&mut self, shape: usize) -> bool {
        let both = self.stretching.as_mut().zip(self.system.stretching.as_ref());
        both.is_some_and(|(reduced, whole)| reduced.promote(whole, shape))
    }

    /// E alone, without any bias.
    pub fn elastic(&self, coefficients: &[f64]) -> Elastic {
        let [a, steady] = [coefficients, &self.steady_force].map(DVector::from_column_slice);
        let force = &self.linear * &a;
        let mut sum = Elastic {
            energy: a.dot(&force) / 2.0 - a.dot(&steady),
            force: force - steady,
            tangent: self.linear.clone(),
        };
        if let Some(added) = self.stretching.as_ref().map(|stretching| stretching.at(&a)) {
            sum.energy += added.energy;
            sum.force += added.force;
            sum.tangent += added.tangent;
        }
        sum
    }

    /// Of the last state at this load, the least stable first.
    pub fn modes(&self, lambda: f64) -> Vec<Mode> {
        let size = self.dimension();
        let Some(inverse_root) = self.elastic.clone().cholesky().and_then(|root| root.unpack().try_inverse()) else {
            // It is unstable even without the voltage's help.
            return vec![Mode { margin: -1.0, shape: DVector::zeros(size) }];
        };
        let eigen = (&inverse_root * self.softening_at(lambda) * inverse_root.transpose()).symmetric_eigen();
        let mode = |(softening, shape): (&f64, nalgebra::DVectorView<f64>)| Mode {
            margin: 1.0 - softening,
            shape: inverse_root.tr_mul(&shape).normalize(),
        };
        let mut modes: Vec<Mode> = eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()).map(mode).collect();
        modes.sort_by(|a, b| a.margin.total_cmp(&b.margin));
        modes
    }

    fn softening_at(&self, lambda: f64) -> DMatrix<f64> {
        &self.softening * lambda + &self.bias_softening
    }

    /// A sum of capacitances with its derivatives, and the least gap.
    fn project(&self, term: &Electrostatics, coefficients: &[f64]) -> (Elastic, f64) {
        let (size, count) = (self.dimension(), self.samples[0].len());
        let mut sum = Elastic { energy: 0.0, force: DVector::zeros(size), tangent: DMatrix::zeros(size, size) };
        let ([mut u, mut weighted], mut loads, mut least_gap) = ([[0.0; BLOCK]; 2], PointLoads::default(), 1.0f64);
        for first in (0..count).step_by(BLOCK) {
            let shape = |i: usize| &self.samples[i][first..count.min(first + BLOCK)];
            let u = &mut u[..shape(0).len()];
            u.fill(0.0);
            (0..size).for_each(|i| add_multiple(u, coefficients[i], shape(i)));
            sum.energy += dot(&term.weights, &term.load_from(first, u, &mut loads));
            least_gap = least_gap.min(term.least_gap_from(first, u));
            for i in 0..size {
                sum.force[i] += dot(&loads.forces, shape(i));
                weighted.iter_mut().zip(&loads.softenings).zip(shape(i)).for_each(|((product, a), b)| *product = a * b);
                (0..=i).for_each(|j| sum.tangent[(i, j)] += dot(&weighted, shape(j)));
            }
        }
        sum.tangent.fill_upper_triangle_with_lower_triangle();
        (sum, least_gap)
    }

    /// Newton's step along the stable modes of the plate without any voltage, and the least stable if it is not.
    fn respond_at_rest(&self, force: DVector<f64>) -> Response {
        let eigen = (&self.elastic - &self.bias_softening).symmetric_eigen();
        let stable = |force: f64, stiffness: f64| if stiffness > 0.0 { force / stiffness } else { 0.0 };
        let solution = &eigen.eigenvectors * eigen.eigenvectors.tr_mul(&force).zip_map(&eigen.eigenvalues, stable);
        let (softest, stiffness) = eigen.eigenvalues.argmin();
        let unstable = (stiffness <= 0.0).then(|| eigen.eigenvectors.column(softest).iter().copied().collect());
        Response { solution: solution.data.into(), unstable }
    }
}

impl Statics for ReducedPlate<'_> {
    fn linearise(&mut self, about: f64, lambda: f64) -> bool {
        self.system.linearise(about, lambda)
    }

    fn evaluate(&mut self, coefficients: &[f64]) -> Balance {
        let (driven, least_gap) = self.project(&self.system.electrostatics, coefficients);
        let Elastic { mut energy, mut force, tangent } = self.elastic(coefficients);
        self.bias_softening = DMatrix::zeros(force.len(), force.len());
        if let Some((bias, _)) = self.system.bias.as_ref().map(|bias| self.project(bias, coefficients)) {
            (energy, force, self.bias_softening) = (energy - bias.energy, force - bias.force, bias.tangent);
        }
        (self.load, self.softening, self.least_gap, self.elastic) = (driven.force, driven.tangent, least_gap, tangent);
        self.thinned_u = combination(&self.thinned, coefficients);
        Balance { energy, gradient: force.data.into(), capacitance: driven.energy, load: self.load.as_slice().to_vec() }
    }

    /// Under a load it stays on its branch, whether that is stable or not.
    fn respond(&mut self, Tangent { lambda, stiffening }: Tangent, force: &[f64], _: f64) -> Response {
        let (force, identity) = (DVector::from_column_slice(force), DMatrix::identity(force.len(), force.len()));
        if lambda == 0.0 {
            return self.respond_at_rest(force);
        }
        let free = self.frozen.iter().fold(identity.clone(), |free, shape| free - shape * shape.transpose());
        let tangent = &self.elastic - self.softening_at(lambda) + &self.load * self.load.transpose() * stiffening;
        let solution = (&free * (tangent - &identity) * &free + identity).lu().solve(&(&free * &force));
        Response { solution: solution.unwrap_or(force * f64::NAN).data.into(), unstable: None }
    }

    fn hidden_instability(&mut self, _: Tangent) -> Option<Vec<f64>> {
        None
    }

    fn distance(&self, change: &[f64]) -> f64 {
        let (moves, air_gap) = (combination(&self.thinned, change), 1.0 - self.system.model.floor);
        let gaps = self.thinned_u.iter().chain(std::iter::repeat(&0.0)).map(|u| air_gap + u.max(0.0));
        moves.into_iter().zip(gaps).fold(0.0, |most, (moved, gap)| (moved.abs() / gap).max(most))
    }

    fn longest_step(&self, step: &[f64]) -> f64 {
        self.stretching.as_ref().map_or(f64::INFINITY, |_| LONGEST_STRETCH / self.distance(step))
    }

    fn convergence(&mut self, step: &[f64], precision: f64) -> Convergence {
        if self.distance(step) <= precision { Convergence::Reached } else { Convergence::NotYet }
    }
}
