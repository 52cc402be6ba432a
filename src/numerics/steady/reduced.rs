//! The steady equations on a subspace: with u = V a, they read a + Vᵀ (G(V a) - b) = λ Vᵀ F(V a).

use nalgebra::{DMatrix, DVector};

use super::reduced_stretching::{Elastic, ReducedStretching};
use crate::numerics::fem::Space;
use crate::numerics::geometry::Plate;
use crate::numerics::linear::dense::{add_multiple, dot};
use crate::numerics::operators::{
    Load, LoadPoints, PointLoads, Stiffness, Strained, Stretching, Subspace, combination, steady_load,
};

/// So many points of every shape stay in the first cache together.
const BLOCK: usize = 256;

pub struct ReducedPlate<'a> {
    /// Factorised for `STATIC_SHIFT`.
    pub stiffness: &'a mut dyn Stiffness,
    pub subspace: Subspace,
    pub points: LoadPoints,
    /// Each shape at the load's points.
    samples: Vec<Vec<f64>>,
    /// b, and Vᵀ b.
    steady_load: Option<Vec<f64>>,
    steady_force: Vec<f64>,
    pub stretching: Option<ReducedStretching>,
}

pub struct ReducedLoad {
    /// Vᵀ F(u).
    pub force: DVector<f64>,
    /// Vᵀ F′(u) V.
    pub softening: DMatrix<f64>,
    /// Where the load acts.
    pub least_gap: f64,
}

/// A state of the whole plate, about which the subspace is extended.
pub struct Linearisation {
    lambda: f64,
    loads: PointLoads,
    strained: Option<Strained>,
}

impl<'a> ReducedPlate<'a> {
    /// It starts with the responses to the flat plate's load and the steady one; `None` if the plate gives way without any.
    pub fn new(plate: &Plate, space: &Space, stiffness: &'a mut dyn Stiffness) -> Option<Self> {
        let mut reduced = Self {
            subspace: Subspace::default(),
            points: Load::new(plate, space).points(),
            samples: Vec::new(),
            steady_load: steady_load(plate, space, stiffness),
            steady_force: Vec::new(),
            stretching: Stretching::of(plate, space).map(ReducedStretching::new),
            stiffness,
        };
        reduced.extend(reduced.points.flat_load(space.node_count()), 0.0).then_some(())?;
        if let Some(load) = reduced.steady_load.clone() {
            reduced.extend(load, 0.0);
        }
        Some(reduced)
    }

    pub fn dimension(&self) -> usize {
        self.samples.len()
    }

    /// V a at the load's points.
    pub fn sampled(&self, coefficients: &DVector<f64>) -> Vec<f64> {
        combination(&self.samples, coefficients)
    }

    /// Adds the response to `force`, unless what is new in it is `negligible`.
    pub fn extend(&mut self, force: Vec<f64>, negligible: f64) -> bool {
        let is_added = self.subspace.add_response(self.stiffness, force, negligible);
        if let Some(shape) = self.subspace.shapes.last().filter(|_| is_added) {
            self.samples.push(self.points.sample(shape));
            self.steady_force.push(self.steady_load.as_ref().map_or(0.0, |load| dot(load, shape)));
            self.stretching.iter_mut().for_each(|stretching| stretching.add_shape(shape));
        }
        is_added
    }

    pub fn linearise(&mut self, lambda: f64, u: &[f64]) -> Linearisation {
        let strained = self.stretching.as_mut().map(|stretching| stretching.whole.strained(u));
        Linearisation { lambda, loads: self.points.loads(&self.points.sample(u)), strained }
    }

    /// For all that K has to balance in that state.
    pub fn extend_for_state(&mut self, state: &Linearisation, negligible: f64) -> bool {
        let mut force = self.steady_load.clone().unwrap_or_else(|| vec![0.0; self.stiffness.size()]);
        add_multiple(&mut force, state.lambda, &self.points.spread(&state.loads.forces, self.stiffness.size()));
        if let Some((stretching, strained)) = self.stretching.as_ref().zip(state.strained.as_ref()) {
            add_multiple(&mut force, -1.0, &stretching.whole.force(strained));
        }
        self.extend(force, negligible)
    }

    /// For the change in that along a `mode`, which has this `margin`. A margin of 1 leaves stretching out.
    pub fn extend_for_mode(&mut self, state: &Linearisation, mode: &[f64], margin: f64, negligible: f64) -> bool {
        let force = self.change_along(state, mode, margin);
        self.extend(force, negligible)
    }

    /// With a `margin` of 0, all that the load and stretching take from K along `mode`.
    pub fn change_along(&mut self, state: &Linearisation, mode: &[f64], margin: f64) -> Vec<f64> {
        let mut changes = self.points.sample(mode);
        changes
            .iter_mut()
            .zip(&state.loads.softenings)
            .for_each(|(change, softening)| *change *= state.lambda * softening);
        let mut force = self.points.spread(&changes, self.stiffness.size());
        if let Some((stretching, strained)) =
            self.stretching.as_mut().zip(state.strained.as_ref()).filter(|_| margin < 1.0)
        {
            add_multiple(&mut force, margin - 1.0, &stretching.whole.tangent(strained, mode));
        }
        force
    }

    /// Of the plate itself and its steady loads.
    pub fn elastic(&self, coefficients: &DVector<f64>) -> Elastic {
        let (size, steady) = (self.dimension(), DVector::from_column_slice(&self.steady_force));
        let energy = coefficients.norm_squared() / 2.0 - coefficients.dot(&steady);
        let linear = Elastic { energy, force: coefficients - steady, tangent: DMatrix::identity(size, size) };
        match self.stretching.as_ref().map(|stretching| stretching.at(coefficients)) {
            Some(added) => Elastic {
                energy: linear.energy + added.energy,
                force: linear.force + added.force,
                tangent: linear.tangent + added.tangent,
            },
            None => linear,
        }
    }

    pub fn load(&self, coefficients: &DVector<f64>) -> ReducedLoad {
        let (size, count) = (self.dimension(), self.points.count());
        let mut load = ReducedLoad {
            force: DVector::zeros(size),
            softening: DMatrix::zeros(size, size),
            least_gap: f64::INFINITY,
        };
        let ([mut u, mut weighted], mut loads) = ([[0.0; BLOCK]; 2], PointLoads::zeros(BLOCK));
        for first in (0..count).step_by(BLOCK) {
            let shape = |i: usize| &self.samples[i][first..count.min(first + BLOCK)];
            u.fill(0.0);
            (0..size).for_each(|i| add_multiple(&mut u, coefficients[i], shape(i)));
            self.points.load_from(first, &u[..shape(0).len()], &mut loads);
            load.least_gap = load.least_gap.min(1.0 + least(&u));
            for i in 0..size {
                load.force[i] += dot(&loads.forces, shape(i));
                weighted.iter_mut().zip(&loads.softenings).zip(shape(i)).for_each(|((product, a), b)| *product = a * b);
                (0..=i).for_each(|j| load.softening[(i, j)] += dot(&weighted, shape(j)));
            }
        }
        load.softening.fill_upper_triangle_with_lower_triangle();
        load
    }
}

/// At most 0.
#[multiversion::multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn least(u: &[f64; BLOCK]) -> f64 {
    let lower = |least: [f64; 8], u: &[f64; 8]| std::array::from_fn(|i| if u[i] < least[i] { u[i] } else { least[i] });
    u.as_chunks().0.iter().fold([0.0; 8], lower).into_iter().fold(0.0, f64::min)
}
