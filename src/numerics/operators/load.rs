//! The two integrals that every stage of a step needs: (M u)ᵢ = ∫ u φᵢ and F(u)ᵢ = ∫ f(u) φᵢ.

use std::array::from_fn;

use multiversion::multiversion;

use super::coverage::coverage;
use crate::numerics::fem::Space;
use crate::numerics::fem::lanes::{LANES, Lanes, transform};
use crate::numerics::fem::reference::Reference;
use crate::numerics::geometry::Plate;
use crate::numerics::model::load_law;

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
}

impl Load {
    pub fn new(plate: &Plate, space: &Space) -> Self {
        let reference = space.reference;
        let (mut nodes, mut weights) = (Vec::new(), Vec::<Lanes>::new());
        for first in (0..space.element_count()).step_by(LANES) {
            let elements: [usize; LANES] = from_fn(|lane| (first + lane).min(space.element_count() - 1));
            nodes.extend((0..reference.node_count()).map(|local| elements.map(|e| space.nodes_of(e)[local])));
            let if_straight = elements.map(|element| space.jacobian_at(element, 0).determinant());
            weights.extend(reference.weights.iter().enumerate().map(|(point, weight)| {
                from_fn(|lane| match space.is_curved.get(first + lane) {
                    Some(true) => weight * space.jacobian_at(first + lane, point).determinant(),
                    Some(false) => weight * if_straight[lane],
                    None => 0.0,
                })
            }));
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
        }
    }

    /// Sets `mass` to M u and `load` to F(u), and returns the least gap 1 + u at a loaded quadrature point.
    pub fn mass_and_load(&mut self, u: &[f64], mass: &mut [f64], load: &mut [f64]) -> f64 {
        let mut least = [f64::INFINITY; LANES];
        integrate(self, [u], [mass, load], |[u], weight| {
            least = from_fn(|lane| if u[lane] < least[lane] && weight[lane] != 0.0 { u[lane] } else { least[lane] });
            [u, from_fn(|lane| load_law::pressure(u[lane]))]
        });
        1.0 + least.into_iter().fold(f64::INFINITY, f64::min)
    }

    /// ∫ c(u) where the load acts.
    pub fn capacitance(&mut self, u: &[f64]) -> f64 {
        let [mut mass, mut shares] = [0; 2].map(|_| vec![0.0; u.len()]);
        integrate(self, [u], [&mut mass, &mut shares], |[u], _| [u, u.map(load_law::capacitance)]);
        shares.iter().sum()
    }

    /// Sets `mass` to M v and `change` to F′(u) v.
    pub fn mass_and_load_change(&mut self, u: &[f64], v: &[f64], mass: &mut [f64], change: &mut [f64]) {
        integrate(self, [u, v], [mass, change], |[u, v], _| {
            [v, from_fn(|lane| v[lane] * load_law::softening(u[lane]))]
        });
    }
}

/// Tests two integrands, for the mass and for the load, given pointwise in terms of `N` functions, against every basis function.
#[multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn integrate<const N: usize, F: FnMut([Lanes; N], &Lanes) -> [Lanes; 2]>(
    forms: &mut Load,
    functions: [&[f64]; N],
    mut results: [&mut [f64]; 2],
    mut integrands: F,
) {
    let Load { reference, nodes, weights, load_weights, at_nodes, at_points } = forms;
    results.iter_mut().for_each(|result| result.fill(0.0));
    let (count, load_weights) = (reference.points.len(), load_weights.as_ref().unwrap_or(weights));
    for ((nodes, weights), load_weights) in
        nodes.chunks(at_nodes.len()).zip(weights.chunks(count)).zip(load_weights.chunks(count))
    {
        for (function, at_points) in functions.iter().zip(at_points.iter_mut()) {
            for (values, nodes) in at_nodes.iter_mut().zip(nodes) {
                *values = from_fn(|lane| function[nodes[lane] as usize]);
            }
            transform(&reference.values_transposed, at_nodes, at_points);
        }
        for (point, (weight, load_weight)) in weights.iter().zip(load_weights).enumerate() {
            let values = integrands(from_fn(|k| at_points[k][point]), load_weight);
            for (k, weight) in [weight, load_weight].into_iter().enumerate() {
                at_points[k][point] = from_fn(|lane| weight[lane] * values[k][lane]);
            }
        }
        for (result, at_points) in results.iter_mut().zip(at_points.iter()) {
            transform(&reference.values, at_points, at_nodes);
            for (values, nodes) in at_nodes.iter().zip(nodes) {
                values.iter().zip(nodes).for_each(|(value, &node)| result[node as usize] += value);
            }
        }
    }
}
