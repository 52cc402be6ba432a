//! Steps in the neutral plane, which couple bending and stretching.
//!
//! Where that plane lies a height e above the plate's own, it moves by d - e ∇u. So its strain gains -e sym ∇g, where
//! g is ∇u on the borders between regions. Elsewhere d takes up whatever g is, so it is left at zero. The stress S(u) is
//! β C of that strain, brought into balance in the plane, and the energy is quadratic in u.

use std::array::from_fn;
use std::rc::Rc;

use super::in_plane::{Displacement, InPlane};
use super::term::{Term, evaluate_quadratic};
use super::top_degree::TopDegree;
use crate::fem::lanes::{LANES, Lanes, times};
use crate::fem::{Derivatives, Tensors};
use crate::geometry::Point;
use crate::model::Model;

pub struct NeutralOffset {
    pub in_plane: Rc<InPlane>,
    /// β, and e in each row.
    modulus: f64,
    offsets: Vec<Lanes>,
    shares: Vec<SlopeShare>,
}

/// What one element adds to g at a node. It is taken on the stiffest side, which shears least.
struct SlopeShare {
    node: usize,
    element: usize,
    /// For each of the element's nodes.
    weights: Vec<Point>,
}

impl NeutralOffset {
    pub fn new(model: &Model, in_plane: Rc<InPlane>) -> Self {
        let space = &*in_plane.space;
        let section = |element: usize| &model.sections[space.regions[element]];
        let mut uses = vec![Vec::new(); space.node_count()];
        for element in 0..space.element_count() {
            space
                .nodes_of(element)
                .iter()
                .enumerate()
                .for_each(|(local, &node)| uses[node as usize].push((element, local)));
        }
        let (mut derivatives, mut shares) = (Derivatives::new(space), Vec::new());
        for (node, mut uses) in uses.into_iter().enumerate() {
            if uses.iter().all(|&(element, _)| section(element).offset == section(uses[0].0).offset) {
                continue;
            }
            let rigidity = |&(element, _): &(usize, usize)| section(element).elasticity.bending.trace();
            let stiffest = uses.iter().map(rigidity).fold(0.0, f64::max);
            uses.retain(|own| rigidity(own) == stiffest);
            for &(element, local) in &uses {
                derivatives.move_to(element);
                let weights = derivatives.basis_slopes(local).iter().map(|slope| slope / uses.len() as f64).collect();
                shares.push(SlopeShare { node, element, weights });
            }
        }
        let offsets = in_plane.by_region(|region| model.sections[region].offset);
        Self { in_plane, modulus: model.membrane_stiffness, offsets, shares }
    }

    /// g.
    pub fn border_slopes(&self, u: &[f64]) -> Displacement {
        let space = &*self.in_plane.space;
        let mut slopes: Displacement = from_fn(|_| vec![0.0; space.node_count()]);
        for SlopeShare { node, element, weights } in &self.shares {
            let values = space.nodes_of(*element).iter().map(|&other| u[other as usize] - u[*node]);
            let slope: Point = weights.iter().zip(values).map(|(weight, value)| weight * value).sum();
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
        for SlopeShare { node, element, weights } in &self.shares {
            let moment = Point::new(moments[0][*node], moments[1][*node]);
            for (&other, weight) in space.nodes_of(*element).iter().zip(weights) {
                sum[other as usize] += weight.dot(&moment);
            }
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
