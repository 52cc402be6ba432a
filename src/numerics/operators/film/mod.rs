//! The squeeze film, by Reynolds's equation: ∂(ρ h)/∂t = δ div(ρ h³ Q ∇p), where p is the pressure above ambient as a
//! share of it, ρ = 1 + p, and h is the air gap.
//!
//! p is zero on open edges, and no gas passes a held one. A hole's own area moves gas and feels its pressure, through
//! the wall of its channel; both that and its flow are spread along its edge. Lists of points have the quadrature
//! points first, and then those on the holes' edges.

use super::quadrature::Quadrature;
use crate::numerics::fem::{Place, Sampler, Space};
use crate::numerics::geometry::Plate;
use crate::numerics::geometry::physics::Gas;
use crate::numerics::geometry::quadrature::gauss_legendre;
use crate::numerics::linear::dense::add_multiple;
use crate::numerics::model::vents::{open_sides, vents};
use crate::numerics::run::STOP_GAP;

/// Veijola's fit for the flow of a rarefied gas: Q = 1 + 9.638 Kn^1.159.
const RAREFACTION: [f64; 2] = [9.638, 1.159];
/// A trial state may dip below the end of a run. The film is never taken as thinner than this share of that.
const THINNEST: f64 = 0.2;
/// Nor as emptier than this.
const LEAST_DENSITY: f64 = 1e-3;

pub struct Film {
    pub gas: Gas,
    floor: f64,
    quadrature: Quadrature,
    on_vents: Sampler,
    areas: Vec<f64>,
    vent_conductances: Vec<f64>,
    /// For each element, the holes' points in it.
    in_elements: Vec<Vec<usize>>,
    /// The nodes at which the pressure is not ambient.
    pub unknowns: Vec<usize>,
}

/// At each point, for small changes: S p_t + B u_t + A p = 0, with B the mass matrix.
pub struct FilmCoefficients {
    pub storages: Vec<f64>,
    pub conductances: Vec<f64>,
    densities: Vec<f64>,
    gaps: Vec<f64>,
}

impl Film {
    pub fn new(plate: &Plate, space: &Space, gas: Gas) -> Self {
        let (is_open, vents, rule) = (open_sides(plate), vents(plate), gauss_legendre(space.degree() + 1));
        let mut vent_of = vec![None; is_open.len()];
        vents.iter().enumerate().for_each(|(index, vent)| vent_of[vent.sides.clone()].fill(Some(index)));
        let (mut is_ambient, mut points, mut lengths) =
            (vec![false; space.node_count()], Vec::new(), vec![0.0; vents.len()]);
        for (segment, &edge) in space.mesh.boundary.iter().zip(&space.edges.of_segment) {
            let element = space.edges.triangles[edge as usize].0 as usize;
            let side = space.edges.of_triangle[element].iter().position(|&own| own == edge).expect("it has that edge");
            for (local, &node) in space.nodes_of(element).iter().enumerate() {
                is_ambient[node as usize] |=
                    is_open[segment.side] && space.reference.basis.lattice[local][(side + 2) % 3] == 0;
            }
            let Some(vent) = vent_of[segment.side] else { continue };
            let length = plate.sides()[segment.side].curve.part(segment.span).rough_length();
            lengths[vent] += length;
            for (along, weight) in &rule {
                let mut at = [0.0; 3];
                (at[side], at[(side + 1) % 3]) = (1.0 - along, *along);
                points.push((Place { element, at }, vent, weight * length));
            }
        }
        let quadrature = Quadrature::new(space);
        let (mut areas, mut vent_conductances) = (quadrature.areas.clone(), Vec::new());
        let mut in_elements = vec![Vec::new(); space.element_count()];
        for (index, &(place, vent, length)) in points.iter().enumerate() {
            areas.push(vents[vent].area * length / lengths[vent]);
            vent_conductances.push(vents[vent].conductance(&gas) * length / lengths[vent]);
            in_elements[place.element].push(index);
        }
        let on_vents = Sampler::at_places(space, points.iter().map(|(place, ..)| *place));
        let unknowns = (0..space.node_count()).filter(|&node| !is_ambient[node]).collect();
        Self { gas, floor: plate.physics.floor, quadrature, on_vents, areas, vent_conductances, in_elements, unknowns }
    }

    pub fn is_sealed(&self) -> bool {
        self.vent_conductances.is_empty() && self.unknowns.len() == self.quadrature.node_count
    }

    /// Those of each element in turn, counted from `first`, as a factor takes them.
    pub fn element_unknowns(&self, space: &Space, first: usize) -> Vec<u32> {
        let mut of_node = vec![u32::MAX; space.node_count()];
        self.unknowns.iter().enumerate().for_each(|(index, &node)| of_node[node] = (first + index) as u32);
        space.nodes.iter().map(|&node| of_node[node as usize]).collect()
    }

    fn sample(&self, function: &[f64]) -> Vec<f64> {
        let mut values = self.quadrature.values(function);
        values.extend(self.on_vents.values(function));
        values
    }

    fn spread(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let values: Vec<f64> = values.collect();
        let (inside, on_vents) = values.split_at(self.quadrature.areas.len());
        let mut sums = self.quadrature.integrals(inside);
        self.on_vents.add_forces(on_vents.iter().copied(), &mut sums);
        sums
    }

    /// B times a function.
    pub fn displaced(&self, function: &[f64]) -> Vec<f64> {
        self.weighted(&self.areas, function)
    }

    /// With `storages`, S times a function.
    pub fn weighted(&self, weights: &[f64], function: &[f64]) -> Vec<f64> {
        self.spread(self.sample(function).iter().zip(weights).map(|(value, weight)| value * weight))
    }

    pub fn coefficients(&self, u: &[f64], p: &[f64]) -> FilmCoefficients {
        let thinnest = THINNEST * STOP_GAP * (1.0 - self.floor);
        let gaps: Vec<f64> = self.sample(u).iter().map(|u| (1.0 + u - self.floor).max(thinnest)).collect();
        let densities: Vec<f64> = self.sample(p).iter().map(|p| (1.0 + p).max(LEAST_DENSITY)).collect();
        let inside = self.quadrature.areas.iter().zip(&gaps).zip(&densities).map(|((area, gap), density)| {
            let knudsen = self.gas.mean_free_path / (density * gap);
            area * gap.powi(3) * (1.0 + RAREFACTION[0] * knudsen.powf(RAREFACTION[1]))
        });
        let conductances = inside.chain(self.vent_conductances.iter().copied()).map(|own| own * self.gas.diffusivity);
        let storages = self.areas.iter().zip(&gaps).zip(&densities).map(|((area, gap), density)| area * gap / density);
        FilmCoefficients { storages: storages.collect(), conductances: conductances.collect(), densities, gaps }
    }

    /// ∫ ρ h φᵢ.
    pub fn contents(&self, state: &FilmCoefficients) -> Vec<f64> {
        self.spread(
            self.areas.iter().zip(&state.gaps).zip(&state.densities).map(|((area, gap), density)| area * gap * density),
        )
    }

    /// How fast that falls. At ambient pressure it is A p.
    pub fn outflow(&self, state: &FilmCoefficients, p: &[f64]) -> Vec<f64> {
        let (mut fluxes, count) = (self.quadrature.slopes(p), self.quadrature.areas.len());
        for (point, flux) in fluxes.as_chunks_mut::<2>().0.iter_mut().enumerate() {
            *flux = flux.map(|slope| slope * state.conductances[point] * state.densities[point]);
        }
        let mut outflow = self.quadrature.forces(fluxes);
        let vents = state.conductances[count..].iter().zip(&state.densities[count..]).zip(self.on_vents.values(p));
        self.on_vents
            .add_forces(vents.map(|((conductance, density), p)| conductance * density.midpoint(1.0) * p), &mut outflow);
        outflow
    }

    /// Writes an element's B.
    pub fn coupling_matrix(&self, element: usize, matrix: &mut [f64]) {
        self.value_matrix(element, |point| self.areas[point], matrix);
    }

    /// Writes an element's `rate` S + A.
    pub fn flow_matrix(&self, element: usize, state: &FilmCoefficients, rate: f64, matrix: &mut [f64]) {
        let vented = |point: usize| if point < self.quadrature.areas.len() { 0.0 } else { state.conductances[point] };
        self.value_matrix(element, |point| rate * state.storages[point] + vented(point), matrix);
        let tensors: Vec<_> =
            state.conductances[self.quadrature.points_of(element)].iter().map(|&c| [c, c, 0.0]).collect();
        self.quadrature.add_gradient_product(element, 1.0, &tensors, matrix);
    }

    fn value_matrix(&self, element: usize, weight: impl Fn(usize) -> f64, matrix: &mut [f64]) {
        let weights: Vec<f64> = self.quadrature.points_of(element).map(&weight).collect();
        self.quadrature.reference.value_product(&weights, matrix);
        for &point in &self.in_elements[element] {
            let (shares, weight) = (self.on_vents.weights_of(point), weight(self.quadrature.areas.len() + point));
            matrix
                .chunks_mut(shares.len())
                .zip(shares)
                .for_each(|(column, share)| add_multiple(column, weight * share, shares));
        }
    }
}

#[cfg(test)]
mod tests;
