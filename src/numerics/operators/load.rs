//! The two integrals that every stage of a step needs: (M u)ᵢ = ∫ u φᵢ and F(u)ᵢ = ∫ f(u) φᵢ, with any fringe.

use std::array::from_fn;
use std::sync::Arc;

use multiversion::multiversion;

use super::coverage::coverage;
use super::load_points::LoadPoints;
use crate::numerics::fem::lanes::{LANES, Lanes, transform};
use crate::numerics::fem::reference::Reference;
use crate::numerics::fem::{Sampler, Space};
use crate::numerics::geometry::Plate;
use crate::numerics::geometry::physics::FringePoint;
use crate::numerics::model::{fringing, load_law};

/// Elements in batches, one to a lane. The last batch is filled with copies that weigh nothing.
pub struct Load {
    reference: &'static Reference,
    nodes: Vec<[u32; LANES]>,
    /// The quadrature weights, times the Jacobian determinant.
    weights: Vec<Lanes>,
    /// The same for the load, if it acts only on an electrode.
    load_weights: Option<Vec<Lanes>>,
    at_nodes: Vec<Lanes>,
    at_points: [Vec<Lanes>; 2],
    fringe: Arc<[FringePoint]>,
    at_fringe: Sampler,
}

impl Load {
    pub fn new(plate: &Plate, space: &Space) -> Self {
        let reference = space.reference;
        let (mut nodes, mut weights) = (Vec::new(), Vec::<Lanes>::new());
        for first in (0..space.element_count()).step_by(LANES) {
            let elements: [usize; LANES] = from_fn(|lane| (first + lane).min(space.element_count() - 1));
            nodes.extend((0..reference.node_count()).map(|local| elements.map(|e| space.nodes_of(e)[local])));
            let start = weights.len();
            weights.resize(start + reference.points.len(), [0.0; LANES]);
            for (lane, element) in (first..space.element_count()).take(LANES).enumerate() {
                let points = space.jacobians(element).zip(&reference.weights).zip(&mut weights[start..]);
                points.for_each(|((jacobian, weight), lanes)| lanes[lane] = weight * jacobian.determinant());
            }
        }
        let load_weights = plate.electrode().map(|electrode| {
            let (mut loaded, count) = (weights.clone(), reference.points.len());
            for element in 0..space.element_count() {
                for (point, share) in coverage(space, electrode, element).iter().enumerate() {
                    loaded[element / LANES * count + point][element % LANES] *= share;
                }
            }
            loaded
        });
        let at_points = from_fn(|_| vec![[0.0; LANES]; reference.points.len()]);
        Self {
            reference,
            nodes,
            weights,
            load_weights,
            at_nodes: vec![[0.0; LANES]; reference.node_count()],
            at_points,
            fringe: plate.physics.fringe.clone(),
            at_fringe: Sampler::new(space, plate.physics.fringe.iter().map(|point| point.place)),
        }
    }

    /// Sets `mass` to M u and `load` to F(u), and returns the least gap 1 + u at a loaded quadrature point.
    pub fn mass_and_load(&mut self, u: &[f64], mass: &mut [f64], load: &mut [f64]) -> f64 {
        let least = integrate(self, u, [mass, load]);
        let forces = self.fringe.iter().zip(self.at_fringe.values(u)).map(|(point, u)| fringing::law(point, u)[1]);
        self.at_fringe.add_forces(forces, load);
        1.0 + least
    }

    /// M u alone.
    pub fn mass(&mut self, u: &[f64]) -> Vec<f64> {
        let [mut mass, mut unused] = [0; 2].map(|_| vec![0.0; u.len()]);
        integrate(self, u, [&mut mass, &mut unused]);
        mass
    }

    /// The points at which the load acts, for work on a few shapes that are sampled there once.
    pub fn points(&self) -> LoadPoints {
        let (count, all) = (self.reference.points.len(), self.load_weights.as_ref().unwrap_or(&self.weights));
        let (fringe, at_fringe) = (self.fringe.clone(), self.at_fringe.clone());
        let mut points =
            LoadPoints { reference: self.reference, nodes: Vec::new(), weights: Vec::new(), fringe, at_fringe };
        for (nodes, weights) in self.nodes.chunks(self.at_nodes.len()).zip(all.chunks(count)) {
            for lane in (0..LANES).filter(|&lane| weights.iter().any(|weight| weight[lane] != 0.0)) {
                points.nodes.extend(nodes.iter().map(|node| node[lane]));
                points.weights.extend(weights.iter().map(|weight| weight[lane]));
            }
        }
        points
    }
}

#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn integrate(load: &mut Load, u: &[f64], mut results: [&mut [f64]; 2]) -> f64 {
    let Load { reference, nodes, weights, load_weights, at_nodes, at_points, .. } = load;
    results.iter_mut().for_each(|result| result.fill(0.0));
    let (count, load_weights) = (reference.points.len(), load_weights.as_ref().unwrap_or(weights));
    let mut least = [f64::INFINITY; LANES];
    for ((nodes, weights), load_weights) in
        nodes.chunks(at_nodes.len()).zip(weights.chunks(count)).zip(load_weights.chunks(count))
    {
        for (values, nodes) in at_nodes.iter_mut().zip(nodes) {
            *values = from_fn(|lane| u[nodes[lane] as usize]);
        }
        transform(&reference.values_transposed, at_nodes, &mut at_points[0]);
        for (point, (weight, loaded)) in weights.iter().zip(load_weights).enumerate() {
            let u = at_points[0][point];
            least = from_fn(|lane| if u[lane] < least[lane] && loaded[lane] != 0.0 { u[lane] } else { least[lane] });
            at_points[0][point] = from_fn(|lane| weight[lane] * u[lane]);
            at_points[1][point] = from_fn(|lane| loaded[lane] * load_law::pressure(u[lane]));
        }
        for (result, at_points) in results.iter_mut().zip(at_points.iter()) {
            transform(&reference.values, at_points, at_nodes);
            for (values, nodes) in at_nodes.iter().zip(nodes) {
                values.iter().zip(nodes).for_each(|(value, &node)| result[node as usize] += value);
            }
        }
    }
    least.into_iter().fold(f64::INFINITY, f64::min)
}
