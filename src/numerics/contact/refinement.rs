//! Where a ramp's mesh is too coarse, judged on its listed states and on the last before each event.

use super::energy::Energy;
use super::state::{Reactions, State, Touch};
use crate::numerics::geometry::{Plate, Point};
use crate::numerics::linear::dense::dot;
use crate::numerics::mesh::edge_lengths;
use crate::numerics::operators::{Stiffness, TopDegree};

/// For an element on the edge of contact, whose place the energy hardly shows; and for one that the electrode's edge
/// cuts, while the gap across it varies by more than this ratio.
const HALVINGS: usize = 2;
const WIDEST_RATIO: f64 = 2.0;
/// Of the gap at contact.
const CLEAR: f64 = 2e-3;

pub struct Shortfall {
    /// For each element, the most that it holds of any state's energy, which is taken as 1.
    pub top_degree: TopDegree,
    /// For each element, the halvings that contact and the load need.
    pub halvings: Vec<usize>,
}

impl Shortfall {
    /// `overlap` is how far the plate may dip into the substrate or a stop.
    pub fn of<'a>(plate: &Plate, energy: &mut Energy, states: impl Iterator<Item = &'a State>, overlap: f64) -> Self {
        let count = energy.space.element_count();
        let mut shortfall = Self { top_degree: TopDegree::without_decay(vec![0.0; count]), halvings: vec![0; count] };
        for state in states {
            shortfall.add_energies(energy, &state.x);
            if state.touch != Touch::Nothing {
                shortfall.add_overlaps(energy, &state.x, overlap);
                shortfall.add_edge_of_contact(plate, energy, &state.x);
                shortfall.add_electrode(plate, energy, &state.x);
            }
        }
        shortfall
    }

    fn add_energies(&mut self, energy: &mut Energy, x: &[f64]) {
        let whole = dot(x, &energy.stiffness.apply(x));
        let Some(mut own) = energy.stiffness.top_degree_energies(energy.space, x).filter(|_| whole > 0.0) else {
            return;
        };
        if let Some(stretching) = &mut energy.stretching {
            own = own.plus(1.0, &stretching.top_degree_energies(energy.space, x));
        }
        self.top_degree = own.scaled(whole.recip()).most(self.top_degree.clone());
    }

    /// An overlap goes as the area of its element.
    fn add_overlaps(&mut self, energy: &Energy, x: &[f64], allowed: f64) {
        let (space, points) = (energy.space, &energy.obstacles.stop_points);
        let mut need = |element: usize, overlap: f64| {
            self.halvings[element] = self.halvings[element].max((overlap / allowed).log2().ceil() as usize);
        };
        for element in 0..space.element_count() {
            let nodal = space.nodes_of(element).iter().map(|&node| x[node as usize]);
            let nodal = nalgebra::DVector::from_iterator(space.reference.node_count(), nodal);
            need(element, energy.floor - 1.0 - (&space.reference.values * &nodal).min().min(nodal.min()));
        }
        points
            .sampler
            .elements
            .iter()
            .zip(points.clearances(x))
            .for_each(|(&element, clearance)| need(element, -clearance));
    }

    fn add_edge_of_contact(&mut self, plate: &Plate, energy: &Energy, x: &[f64]) {
        let touches = Reactions::of(energy, x, plate.physics.stops.len()).touches;
        for (element, halvings) in self.halvings.iter_mut().enumerate() {
            let nodes = || energy.space.nodes_of(element).iter().map(|&node| node as usize);
            // Within a flat contact, a few nodes lift by no more than noise.
            let is_clear = |node: usize| !touches[node] && 1.0 + x[node] > (1.0 + CLEAR) * energy.floor;
            if nodes().any(|node| touches[node]) && nodes().any(is_clear) {
                *halvings = HALVINGS.max(*halvings);
            }
        }
    }

    fn add_electrode(&mut self, plate: &Plate, energy: &Energy, x: &[f64]) {
        let Some(electrode) = plate.electrode() else { return };
        for (element, halvings) in self.halvings.iter_mut().enumerate() {
            let gaps = energy.space.nodes_of(element).iter().map(|&node| 1.0 + x[node as usize]);
            let corners = energy.space.mesh.corners(element);
            let reach = edge_lengths(corners).into_iter().fold(0.0, f64::max) * 2.0 / 3.0;
            let is_steep = gaps.clone().fold(0.0, f64::max) > WIDEST_RATIO * gaps.fold(f64::INFINITY, f64::min);
            if is_steep && electrode.distance_to_edge(corners.iter().sum::<Point>() / 3.0) < reach {
                *halvings = HALVINGS.max(*halvings);
            }
        }
    }
}
