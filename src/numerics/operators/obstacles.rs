//! Contact with the substrate, at the free nodes, and with stops, at their own points: Σ ½ k min(clearance, 0)².
//!
//! The springs k stiffen as the mesh is refined, so the plate sinks into them by less than it sags between two
//! nodes. That error is judged with the mesh's own. Degrees 3 and 5 are those at which a uniform pressure pushes on
//! every node.

use std::slice::ChunksMut;

use super::StopPoints;
use crate::numerics::fem::Space;
use crate::numerics::geometry::Plate;
use crate::numerics::linear::dense::add_multiple;
use crate::numerics::mesh::signed_area;
use crate::numerics::model::load_law::softening;
use crate::numerics::run::STOP_GAP;

/// Times the fourth power of the degree over an element's area: some tens of times its own stiffness at a node.
const AGAINST_BENDING: f64 = 30.0;
/// Times the stiffness that the load takes away at contact. A plate that lies flat then sinks by 1e-4 of its gap.
const AGAINST_LOAD: f64 = 5e3;

/// Lists of its points have the free nodes first, and then the points of the stops.
pub struct Obstacles {
    pub stop_points: StopPoints,
    /// The least u at each free node.
    pub floors: Vec<f64>,
    /// The area that each free node stands for.
    pub areas: Vec<f64>,
    pub stiffnesses: Vec<f64>,
    /// For each element, the stops' points in it.
    in_elements: Vec<Vec<usize>>,
    /// For each free node, the element that carries its spring.
    hosts: Vec<usize>,
}

impl Obstacles {
    pub fn new(plate: &Plate, space: &Space, greatest_lambda: f64) -> Self {
        let stop_points = StopPoints::new(plate, space);
        let floor_at = |place| match plate.physics.floor {
            0.0 if plate.electrode().is_none_or(|electrode| electrode.holds(place)) => STOP_GAP - 1.0,
            floor => floor - 1.0,
        };
        let floors: Vec<f64> = space.positions[..space.free_count].iter().copied().map(floor_at).collect();
        let area_of = |element: usize| signed_area(space.mesh.corners(element));
        let against_bending = |element: usize| AGAINST_BENDING * (space.degree() as f64).powi(4) / area_of(element);
        let [mut areas, mut stiffnesses] = [0; 2].map(|_| vec![0.0; space.node_count()]);
        let (mut hosts, shares) = (vec![0; space.node_count()], space.reference.products[0].column_sum());
        for element in 0..space.element_count() {
            for (node, share) in space.nodes_of(element).iter().map(|&node| node as usize).zip(&shares) {
                areas[node] += 2.0 * share * area_of(element);
                stiffnesses[node] += against_bending(element);
                hosts[node] = element;
            }
        }
        areas.truncate(space.free_count);
        stiffnesses.truncate(space.free_count);
        hosts.truncate(space.free_count);
        let against_load = |level: f64| AGAINST_LOAD * greatest_lambda * softening(level.max(STOP_GAP - 1.0));
        for ((stiffness, area), &floor) in stiffnesses.iter_mut().zip(&areas).zip(&floors) {
            *stiffness += area * against_load(floor);
        }
        let mut in_elements = vec![Vec::new(); space.element_count()];
        for (point, (&element, &level)) in stop_points.sampler.elements.iter().zip(&stop_points.levels).enumerate() {
            let area = area_of(element) / space.reference.node_count() as f64;
            stiffnesses.push(against_bending(element) + area * against_load(level));
            in_elements[element].push(point);
        }
        Self { stop_points, floors, areas, stiffnesses, in_elements, hosts }
    }

    pub fn sample(&self, u: &[f64]) -> Vec<f64> {
        u[..self.floors.len()].iter().copied().chain(self.stop_points.sampler.values(u)).collect()
    }

    pub fn levels(&self) -> impl Iterator<Item = f64> {
        self.floors.iter().chain(&self.stop_points.levels).copied()
    }

    pub fn clearances(&self, u: &[f64]) -> Vec<f64> {
        self.sample(u).into_iter().zip(self.levels()).map(|(u, level)| u - level).collect()
    }

    /// What pushes the plate away at each point.
    pub fn reactions(&self, clearances: &[f64]) -> Vec<f64> {
        clearances
            .iter()
            .zip(&self.stiffnesses)
            .map(|(clearance, stiffness)| stiffness * (-clearance).max(0.0))
            .collect()
    }

    /// The transpose of `sample`.
    pub fn add_forces(&self, mut forces: impl Iterator<Item = f64>, sum: &mut [f64]) {
        sum[..self.floors.len()].iter_mut().zip(&mut forces).for_each(|(sum, force)| *sum += force);
        self.stop_points.sampler.add_forces(forces, sum);
    }

    /// Adds the springs of the points that touch to the `columns` of an element's matrix, which start with its `nodes`.
    pub fn add_springs(&self, element: usize, nodes: &[u32], touches: &[bool], columns: ChunksMut<f64>) {
        for (local, (&node, column)) in nodes.iter().zip(columns).enumerate() {
            if self.hosts.get(node as usize) == Some(&element) && touches[node as usize] {
                column[local] += self.stiffnesses[node as usize];
            }
            for &point in self.in_elements[element].iter().filter(|&&point| touches[self.floors.len() + point]) {
                let shares = self.stop_points.sampler.weights_of(point);
                add_multiple(column, self.stiffnesses[self.floors.len() + point] * shares[local], shares);
            }
        }
    }
}
