//! The load at its own points: the quadrature points of the loaded elements, then those of any fringe.

use std::sync::Arc;

use crate::numerics::fem::Sampler;
use crate::numerics::fem::reference::Reference;
use crate::numerics::geometry::physics::FringePoint;
use crate::numerics::linear::dense;
use crate::numerics::model::{fringing, load_law};

pub struct LoadPoints {
    pub(super) reference: &'static Reference,
    pub(super) nodes: Vec<u32>,
    /// The loaded area that each quadrature point stands for.
    pub weights: Vec<f64>,
    pub(super) fringe: Arc<[FringePoint]>,
    pub(super) at_fringe: Sampler,
}

/// The force on each of some points, and its derivative.
pub struct PointLoads {
    pub forces: Vec<f64>,
    pub softenings: Vec<f64>,
}

impl PointLoads {
    pub fn zeros(count: usize) -> Self {
        Self { forces: vec![0.0; count], softenings: vec![0.0; count] }
    }
}

impl LoadPoints {
    pub fn count(&self) -> usize {
        self.weights.len() + self.fringe.len()
    }

    pub fn sample(&self, u: &[f64]) -> Vec<f64> {
        let nodal: Vec<f64> = self.nodes.iter().map(|&node| u[node as usize]).collect();
        let (values, mut samples) = (&self.reference.values, vec![0.0; self.weights.len()]);
        dense::multiply_matrices(values.as_slice(), &nodal, values.nrows(), &mut samples);
        samples.extend(self.at_fringe.values(u));
        samples
    }

    /// The nodes' share of a force at each point, in a vector of length `size`.
    pub fn spread(&self, forces: &[f64], size: usize) -> Vec<f64> {
        let (in_elements, at_fringe) = forces.split_at(self.weights.len());
        let (values, mut nodal) = (&self.reference.values_transposed, vec![0.0; self.nodes.len()]);
        dense::multiply_matrices(values.as_slice(), in_elements, values.nrows(), &mut nodal);
        let mut sum = vec![0.0; size];
        self.nodes.iter().zip(nodal).for_each(|(&node, force)| sum[node as usize] += force);
        self.at_fringe.add_forces(at_fringe.iter().copied(), &mut sum);
        sum
    }

    pub fn loads(&self, u: &[f64]) -> PointLoads {
        let mut loads = PointLoads::zeros(u.len());
        self.load_from(0, u, &mut loads);
        loads
    }

    /// F(0).
    pub fn flat_load(&self, size: usize) -> Vec<f64> {
        self.spread(&self.loads(&vec![0.0; self.count()]).forces, size)
    }

    /// Fills in the loads for `u` at the points from `first` on.
    pub fn load_from(&self, first: usize, u: &[f64], loads: &mut PointLoads) {
        let weights = self.weights.get(first..).unwrap_or_default();
        let count = weights.len().min(u.len());
        between_plates(&u[..count], weights, &mut loads.forces, &mut loads.softenings);
        for (i, point) in (count..u.len()).zip(&self.fringe[first.saturating_sub(self.weights.len())..]) {
            [_, loads.forces[i], loads.softenings[i]] = fringing::law(point, u[i]);
        }
    }

    pub fn capacitance(&self, u: &[f64]) -> f64 {
        let between: f64 = u.iter().zip(&self.weights).map(|(&u, weight)| weight * load_law::capacitance(u)).sum();
        between
            + self
                .fringe
                .iter()
                .zip(&u[self.weights.len()..])
                .map(|(point, &u)| fringing::law(point, u)[0])
                .sum::<f64>()
    }

    /// The relative uncertainty that the fringe's model leaves in the load at `u`, as the motion `along` feels it.
    pub fn fringing_error(&self, u: &[f64], along: &[f64]) -> Option<f64> {
        let work: Vec<f64> =
            self.loads(u).forces.iter().zip(along).map(|(force, along)| (force * along).abs()).collect();
        let doubtful: f64 =
            self.fringe.iter().zip(&work[self.weights.len()..]).map(|(point, work)| point.uncertainty * work).sum();
        (!self.fringe.is_empty()).then(|| doubtful / work.iter().sum::<f64>())
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn between_plates(u: &[f64], weights: &[f64], forces: &mut [f64], softenings: &mut [f64]) {
    for ((&u, weight), (force, softening)) in u.iter().zip(weights).zip(forces.iter_mut().zip(softenings)) {
        (*force, *softening) = (weight * load_law::pressure(u), weight * load_law::softening(u));
    }
}
