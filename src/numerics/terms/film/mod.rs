//! The squeeze film, by Reynolds's equation: ∂(ρ h)/∂t = δ div(ρ h³ Q ∇p), where p is the pressure above ambient as a
//! share of it, ρ = 1 + p, and h is the air gap.
//!
//! No gas passes a held edge. On a free one p is zero, unless its outlet resists. Then that outlet's flow, and the area
//! off the plate that moves gas and feels its pressure, are spread along the edge. Lists of points have the quadrature
//! points first, and then those on such edges.

use std::rc::Rc;

use super::TopDegree;
use crate::fem::lanes::{LANES, times};
use crate::fem::{Gradients, Place, Points, Space};
use crate::geometry::quadrature::gauss_legendre;
use crate::linear::power::power;
use crate::model::vents::outlets;
use crate::model::{Gas, Model};
use crate::run::STOP_GAP;

/// Veijola's fit for the flow of a rarefied gas: Q = 1 + 9.638 Kn^1.159.
const RAREFACTION: [f64; 2] = [9.638, 1.159];
/// A trial state may dip below the end of a run. The film is never taken as thinner than this share of that.
const THINNEST: f64 = 0.2;
/// Beside a steep rise the pressure swings below a vacuum. Gas flows there as at this density, which changes little:
/// a thin gas's flow hardly depends on it.
const LEAST_DENSITY: f64 = 0.1;

pub struct Film {
    pub gas: Gas,
    air_gap: f64,
    thinnest: f64,
    gradients: Rc<Gradients>,
    points: Points,
    areas: Vec<f64>,
    exits: Vec<Exit>,
    node_count: usize,
    /// The nodes at which the pressure is not ambient.
    pub unknowns: Vec<usize>,
}

/// The share of an outlet that one point stands for.
struct Exit {
    /// The resistance of its channel.
    channel: f64,
    /// Its entrance's length over its width, at the whole gap.
    entrance: f64,
}

/// At each point. For small changes, S p_t + B u_t + A p = 0, with B the mass matrix.
pub struct FilmState {
    conductances: Vec<f64>,
    densities: Vec<f64>,
    gaps: Vec<f64>,
    /// ρ h.
    held: Vec<f64>,
}

impl Film {
    pub fn new(model: &Model, space: &Space, gradients: Rc<Gradients>, gas: Gas) -> Self {
        let plate = &*model.plate;
        let (outlets, rule) = (outlets(model, &gas), gauss_legendre(space.degree() + 1));
        let mut outlet_of = vec![None; plate.sides().len()];
        for (index, outlet) in outlets.iter().enumerate() {
            outlet.sides.iter().for_each(|&side| outlet_of[side] = Some(index));
        }
        let (mut is_ambient, mut points, mut lengths) =
            (vec![false; space.node_count()], Vec::new(), vec![0.0; outlets.len()]);
        for (segment, &edge) in space.mesh.boundary.iter().zip(&space.edges.of_segment) {
            let Some(outlet) = outlet_of[segment.side] else { continue };
            let element = space.edges.triangles[edge as usize].0 as usize;
            let side = space.edges.of_triangle[element].iter().position(|&own| own == edge).expect("it has that edge");
            if outlets[outlet].is_free() {
                for local in space.reference.basis.nodes_on(side) {
                    is_ambient[space.nodes_of(element)[local] as usize] = true;
                }
                continue;
            }
            let length = plate.sides()[segment.side].curve.part(segment.span).rough_length();
            lengths[outlet] += length;
            for (along, weight) in &rule {
                let mut at = [0.0; 3];
                (at[side], at[(side + 1) % 3]) = (1.0 - along, *along);
                points.push((Place { element, at }, outlet, weight * length));
            }
        }
        let (mut areas, mut exits) = (gradients.quadrature.areas.as_flattened().to_vec(), Vec::new());
        for &(_, index, length) in &points {
            let (outlet, share) = (&outlets[index], length / lengths[index]);
            areas.push(outlet.area * share);
            let channel = outlet.channel / (gas.diffusivity * share);
            exits.push(Exit { channel, entrance: outlet.entrance * gas.gap / length });
        }
        let points =
            Points::new(space, gradients.quadrature.clone(), points.iter().map(|(place, ..)| *place).collect());
        let node_count = space.node_count();
        let unknowns = (0..node_count).filter(|&node| !is_ambient[node]).collect();
        let (air_gap, thinnest) = (model.air_gap(), THINNEST * STOP_GAP * model.air_gap());
        Self { gas, air_gap, thinnest, gradients, points, areas, exits, node_count, unknowns }
    }

    /// No real surfaces seal where they touch. The film that stays there is the one at which a run has landed.
    pub fn under_contact(self) -> Self {
        Self { thinnest: STOP_GAP * self.air_gap, ..self }
    }

    pub fn is_sealed(&self) -> bool {
        self.exits.is_empty() && self.unknowns.len() == self.node_count
    }

    /// Those of each element in turn, counted from `first`, as a factor takes them.
    pub fn element_unknowns(&self, space: &Space, first: usize) -> Vec<u32> {
        let mut of_node = vec![u32::MAX; space.node_count()];
        self.unknowns.iter().enumerate().for_each(|(index, &node)| of_node[node] = (first + index) as u32);
        space.nodes.iter().map(|&node| of_node[node as usize]).collect()
    }

    fn spread(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.node_count];
        self.points.add_forces(&(0..self.areas.len()).map(value).collect::<Vec<_>>(), &mut sums);
        sums
    }

    /// B times a function.
    pub fn displaced(&self, function: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.node_count];
        self.points.add_springs(1.0, &self.areas, function, &mut sums);
        sums
    }

    /// S times a function.
    pub fn stored(&self, state: &FilmState, function: &[f64]) -> Vec<f64> {
        let values = self.points.sample(function);
        self.spread(|point| self.storage(state, point) * values[point])
    }

    fn storage(&self, state: &FilmState, point: usize) -> f64 {
        self.areas[point] * state.gaps[point] / state.densities[point]
    }

    pub fn state(&self, u: &[f64], p: &[f64]) -> FilmState {
        let [mut gaps, mut densities] = [u, p].map(|function| self.points.sample(function));
        gaps.iter_mut().for_each(|u| *u = (self.air_gap + *u).max(self.thinnest));
        let held = gaps.iter().zip(&densities).map(|(gap, p)| gap * (1.0 + p)).collect();
        densities.iter_mut().for_each(|p| *p = (1.0 + *p).max(LEAST_DENSITY));
        let first_exit = self.points.first_scattered();
        let mut conductances = conductances(&self.gas, &gaps, &densities);
        let (inside, at_exits) = conductances.split_at_mut(first_exit);
        inside.iter_mut().zip(&self.areas).for_each(|(conductance, area)| *conductance *= area);
        for ((conductance, exit), gap) in at_exits.iter_mut().zip(&self.exits).zip(&gaps[first_exit..]) {
            *conductance = 1.0 / (exit.channel + exit.entrance * gap / *conductance);
        }
        FilmState { conductances, densities, gaps, held }
    }

    /// ∫ ρ h φᵢ.
    pub fn contents(&self, state: &FilmState) -> Vec<f64> {
        self.spread(|point| self.areas[point] * state.held[point])
    }

    /// How fast that falls. At ambient pressure it is A p.
    pub fn outflow(&self, state: &FilmState, p: &[f64]) -> Vec<f64> {
        let (slopes, mut outflow) = (self.gradients.slopes(p), vec![0.0; self.node_count]);
        let [conductances, densities] = [&state.conductances, &state.densities].map(|list| list.as_chunks::<LANES>().0);
        let flux = |row: usize| slopes[row].map(|slope| times(slope, times(conductances[row], densities[row])));
        self.gradients.add_forces(1.0, flux, &mut outflow);
        let vents = state.conductances.iter().zip(&state.densities).skip(self.points.first_scattered());
        let vented = vents
            .zip(self.points.scattered.values(p))
            .map(|((conductance, density), p)| conductance * density.midpoint(1.0) * p);
        self.points.scattered.add_forces(vented, &mut outflow);
        outflow
    }

    /// Of p · A p.
    pub fn top_degree(&self, state: &FilmState, p: &[f64]) -> TopDegree {
        let (quadrature, slopes) = (&*self.gradients.quadrature, self.gradients.slopes(p));
        let conductances = quadrature.totals(|row| state.conductances.as_chunks().0[row]);
        let areas = quadrature.totals(|row| quadrature.areas[row]);
        let [along_x, along_y] = [0, 1].map(|axis| quadrature.top_degree_energies(|row| slopes[row][axis]));
        TopDegree::without_decay(
            (0..areas.len()).map(|i| conductances[i] / areas[i] * (along_x[i] + along_y[i])).collect(),
        )
    }

    /// Adds `weight` times an element's B.
    pub fn add_coupling_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        self.points.add_matrix(element, |point| weight * self.areas[point], matrix);
    }

    /// Adds an element's `storage` S + `flow` A.
    pub fn add_flow_matrix(&self, element: usize, state: &FilmState, [storage, flow]: [f64; 2], matrix: &mut [f64]) {
        let vented = |point: usize| if point < self.points.first_scattered() { 0.0 } else { state.conductances[point] };
        self.points.add_matrix(element, |point| storage * self.storage(state, point) + flow * vented(point), matrix);
        let tensor = |row: usize, lane: usize| {
            let conductance = flow * state.conductances[LANES * row + lane];
            [conductance, conductance, 0.0]
        };
        self.gradients.add_matrix(element, tensor, matrix);
    }
}

/// δ h³ Q.
#[multiversion::multiversion(targets("x86_64+avx512f+avx2+fma", "x86_64+avx2+fma"))]
fn conductances(gas: &Gas, gaps: &[f64], densities: &[f64]) -> Vec<f64> {
    let rarefied = RAREFACTION[0] * gas.mean_free_path.powf(RAREFACTION[1]);
    let mut conductances = vec![gas.diffusivity; gaps.len()];
    for ((conductance, gap), density) in conductances.iter_mut().zip(gaps).zip(densities) {
        *conductance *= gap * gap * gap * (1.0 + rarefied * power(density * gap, -RAREFACTION[1]));
    }
    conductances
}

#[cfg(test)]
mod tests;
