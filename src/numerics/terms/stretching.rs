//! Von Kármán's stretching. Its stress N is β C(½ ∇u ∇uᵀ) brought into balance in the plane, its force is
//! ∫ N ∇u · ∇v, and its energy is quartic in u.
//!
//! Where the neutral plane has steps, their stress S(u) adds the cubic energy ½ ∫ S ∇u · ∇u.

use std::array::from_fn;
use std::rc::Rc;

use super::in_plane::InPlane;
use super::{NeutralOffset, Prestress, Term, TopDegree};
use crate::fem::lanes::{LANES, Lanes, flat, flat_mut, times};
use crate::fem::{Tensor, Tensors, Vectors, flux, fluxes};
use crate::linear::dense::{add_multiple, dot};
use crate::model::Model;

pub struct Stretching {
    pub in_plane: Rc<InPlane>,
    pub offset: Option<Rc<NeutralOffset>>,
    /// β.
    modulus: f64,
    /// The residual tension, and the stress of each unit of it.
    residual: Option<(f64, Rc<Tensors>)>,
    /// In the last state.
    slopes: Vectors,
    stresses: Tensors,
}

impl Stretching {
    pub fn new(
        model: &Model,
        in_plane: Rc<InPlane>,
        offset: Option<Rc<NeutralOffset>>,
        prestress: Option<&Prestress>,
    ) -> Self {
        let residual = prestress.map(|prestress| (model.tension, prestress.stresses.clone()));
        Self { in_plane, offset, modulus: model.membrane_stiffness, residual, slopes: Vec::new(), stresses: Vec::new() }
    }

    /// The symmetric bilinear form of two slopes whose square is N.
    pub fn stresses(&self, first: &Vectors, second: &Vectors) -> Tensors {
        self.in_plane.balanced(self.unbalanced(first, second))
    }

    pub fn unbalanced(&self, first: &Vectors, second: &Vectors) -> Tensors {
        let stress = |(row, &area): (usize, &Lanes)| {
            let ([a, b], [c, d]) = (first[row], second[row]);
            let strain = [[times(a, c), times(a, d)], [times(b, c), times(b, d)]];
            self.in_plane.stress_of(row, strain, times(area, [self.modulus / 2.0; LANES]))
        };
        self.in_plane.gradients.quadrature.areas.iter().enumerate().map(stress).collect()
    }
}

impl Term for Stretching {
    fn evaluate(&mut self, x: &[f64], weight: f64, sum: &mut [f64]) -> f64 {
        self.slopes = self.in_plane.gradients.slopes(x);
        self.stresses = self.stresses(&self.slopes, &self.slopes);
        let mut energy = 0.0;
        if let Some(offset) = &self.offset {
            offset.add_forces(&self.stresses, weight, sum);
            let of_steps = offset.stresses(x);
            // The sum below has the other half.
            energy = dot(flat(&fluxes(&of_steps, &self.slopes)), flat(&self.slopes)) / 4.0;
            add_multiple(flat_mut(&mut self.stresses), 1.0, flat(&of_steps));
        }
        let fluxes = fluxes(&self.stresses, &self.slopes);
        self.in_plane.gradients.add_forces(weight, |row| fluxes[row], sum);
        energy + dot(flat(&fluxes), flat(&self.slopes)) / 4.0
    }

    fn add_tangent(&self, v: &[f64], weight: f64, sum: &mut [f64]) {
        let slopes = self.in_plane.gradients.slopes(v);
        let mut changes = self.stresses(&self.slopes, &slopes);
        if let Some(offset) = &self.offset {
            offset.add_forces(&changes, 2.0 * weight, sum);
            add_multiple(flat_mut(&mut changes), 0.5, flat(&offset.stresses(v)));
        }
        let total = |row: usize| {
            let mut total = [flux(self.stresses[row], slopes[row])];
            let changed = [flux(changes[row], self.slopes[row])];
            flat_mut(&mut total).iter_mut().zip(flat(&changed)).for_each(|(total, change)| *total += 2.0 * change);
            total[0]
        };
        self.in_plane.gradients.add_forces(weight, total, sum);
    }

    /// The change in N spreads over the plate, and is left out. A buckled plate is stable only by that change, so any
    /// compression in the whole stress is left out too.
    fn add_matrix(&self, element: usize, weight: f64, matrix: &mut [f64]) {
        let added = |row: usize, lane: usize| {
            let residual = self.residual.as_ref().map(|(tension, unit)| unit[row].map(|own| tension * own[lane]));
            let residual = residual.unwrap_or_default();
            let tensile = tensile_part(from_fn(|i| residual[i] + self.stresses[row][i][lane]));
            from_fn(|i| weight * (tensile[i] - residual[i]))
        };
        self.in_plane.gradients.add_matrix(element, added, matrix);
    }

    /// x · (its gradient) is about 2 ∫ N : N / β.
    fn top_degree(&self, x: &[f64]) -> Option<TopDegree> {
        let slopes = self.in_plane.gradients.slopes(x);
        let of_stress = self.in_plane.gradients.top_degree_of_stress(&self.stresses(&slopes, &slopes));
        Some(TopDegree::without_decay(of_stress).scaled(2.0 / self.modulus))
    }
}

/// With any negative principal value set to zero.
fn tensile_part([xx, yy, xy]: Tensor) -> Tensor {
    let (mean, radius) = ((xx + yy) / 2.0, ((xx - yy).powi(2) / 4.0 + xy * xy).sqrt());
    match (mean - radius, mean + radius) {
        (least, _) if least >= 0.0 => [xx, yy, xy],
        (_, most) if most <= 0.0 => [0.0; 3],
        (least, most) => [xx - least, yy - least, xy].map(|component| component * most / (2.0 * radius)),
    }
}
