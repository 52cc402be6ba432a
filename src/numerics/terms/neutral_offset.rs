//! Steps in the neutral plane, which couple bending and stretching.
//!
//! Where that plane lies a height e above the plate's own, it moves by d - e ∇u. So its strain gains -e sym ∇g, where
//! g is the section's turn on the borders. Elsewhere d takes up whatever g is, so it is left at zero. The stress S(u) is
//! β C of that strain, brought into balance in the plane, and the energy is quadratic in u.

use std::array::from_fn;
use std::rc::Rc;

use super::in_plane::{Displacement, InPlane};
use super::plate_bending::PlateBending;
use super::term::{Term, evaluate_quadratic};
use super::top_degree::TopDegree;
use crate::fem::Tensors;
use crate::fem::lanes::{LANES, Lanes, times};
use crate::geometry::Point;
use crate::model::Model;

pub struct NeutralOffset {
    pub in_plane: Rc<InPlane>,
    /// β, and e in each row.
    modulus: f64,
    offsets: Vec<Lanes>,
    shares: Vec<SlopeShare>,
}

/// What one edge of the mesh adds to g at a node.
struct SlopeShare {
    node: usize,
    weights: Vec<(usize, Point)>,
}

impl NeutralOffset {
    pub fn new(model: &Model, in_plane: Rc<InPlane>, bending: &PlateBending) -> Self {
        let space = &*in_plane.space;
        let offset = |element: usize| model.sections[space.regions[element]].offset;
        let (mut shares, mut counts) = (Vec::new(), vec![0.0; space.node_count()]);
        for (element, side) in (0..space.element_count()).flat_map(|element| (0..3).map(move |side| (element, side))) {
            if space.edges.neighbour(element, side).is_some_and(|other| offset(other) < offset(element)) {
                for local in space.reference.basis.nodes_on(side) {
                    let node = space.nodes_of(element)[local] as usize;
                    shares.push(SlopeShare { node, weights: bending.turn_at(element, side, local) });
                    counts[node] += 1.0;
                }
            }
        }
        for SlopeShare { node, weights } in &mut shares {
            weights.iter_mut().for_each(|(_, weight)| *weight /= counts[*node]);
        }
        let offsets = in_plane.by_region(|region| model.sections[region].offset);
        Self { in_plane, modulus: model.membrane_stiffness, offsets, shares }
    }

    /// g, of a whole vector.
    pub fn border_slopes(&self, x: &[f64]) -> Displacement {
        let mut slopes: Displacement = from_fn(|_| vec![0.0; self.in_plane.space.node_count()]);
        for SlopeShare { node, weights } in &self.shares {
            let slope: Point = weights.iter().map(|(entry, weight)| weight * *x.get(*entry).unwrap_or(&0.0)).sum();
            (0..2).for_each(|axis| slopes[axis][*node] += slope[axis]);
        }
        slopes
    }

    /// S(u) before it is balanced.
    pub fn unbalanced(&self, u: &[f64]) -> Tensors {
        let gradients = &*self.in_plane.gradients;
        let [x, y] = self.border_slopes(u).map(|component| gradients.slopes(&component));
        let weight =
            |row: usize| times(times(self.offsets[row], gradients.quadrature.areas[row]), [-self.modulus; LANES]);
        (0..x.len()).map(|row| self.in_plane.stress_of(row, [x[row], y[row]], weight(row))).collect()
    }

    pub fn stresses(&self, u: &[f64]) -> Tensors {
        self.in_plane.balanced(self.unbalanced(u))
    }

    /// Adds `weight` times the force with which balanced `stresses` bend the plate at its steps.
    pub fn add_forces(&self, stresses: &Tensors, weight: f64, sum: &mut [f64]) {
        let space = &*self.in_plane.space;
        let moments = [[0, 2], [2, 1]].map(|components| {
            let mut moments = vec![0.0; space.node_count()];
            let flux = |row: usize| components.map(|component| times(stresses[row][component], self.offsets[row]));
            self.in_plane.gradients.add_forces(-weight, flux, &mut moments);
            moments
        });
        for SlopeShare { node, weights } in &self.shares {
            let moment = Point::new(moments[0][*node], moments[1][*node]);
            weights.iter().for_each(|(entry, weight)| sum[*entry] += weight.dot(&moment));
        }
    }
}

impl Term for NeutralOffset {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        evaluate_quadratic(self, x, weight, sum)
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        self.add_forces(&self.stresses(v), weight, sum);
    }

    /// x · (its gradient) is about ∫ S : S / β.
    fn top_degree(&self, x: &[f64]) -> Option<TopDegree> {
        let of_stress = self.in_plane.gradients.top_degree_of_stress(&self.stresses(x));
        Some(TopDegree::without_decay(of_stress).scaled(self.modulus.recip()))
    }
}
