//! Von Kármán's stretching: G(u) · v = ∫ N ∇u · ∇v, where N is β C(½ ∇u ∇uᵀ) brought into balance in the plane.
//!
//! G is the derivative of an energy that is quartic in u. It also takes out any tension that K has only borrowed.

use std::array::from_fn;

use super::in_plane::{InPlane, fluxes, stress_of};
use super::stiffness::TopDegree;
use crate::numerics::fem::{Space, Tensor};
use crate::numerics::geometry::{Plate, Support};
use crate::numerics::linear::dense::{add_multiple, dot};

pub struct Stretching {
    pub in_plane: InPlane,
    /// β.
    modulus: f64,
    /// That of K, and how much of it is borrowed.
    tension: f64,
    pub borrowed_tension: f64,
    /// What a unit tension relaxes to.
    pub unit_stress: Vec<Tensor>,
}

/// A deflected plate.
pub struct Strained {
    pub slopes: Vec<f64>,
    /// What the true stress exceeds K's by.
    pub stresses: Vec<Tensor>,
}

impl Stretching {
    /// `None` if the plate's model has none.
    pub fn of(plate: &Plate, space: &Space) -> Option<Self> {
        let modulus = Some(plate.physics.stretching).filter(|modulus| *modulus > 0.0)?;
        let mut in_plane = InPlane::new(space, plate.membrane_poisson_ratio());
        let uniform = in_plane.uniform(1.0);
        let unit_stress = if plate.has(Support::Free) { in_plane.balanced(uniform) } else { uniform };
        Some(Self {
            in_plane,
            modulus,
            tension: plate.tension(),
            borrowed_tension: plate.physics.borrowed_tension,
            unit_stress,
        })
    }

    /// The symmetric bilinear form of two slopes whose square is N.
    pub fn stresses(&mut self, first: &[f64], second: &[f64]) -> Vec<Tensor> {
        self.in_plane.balanced(self.unbalanced(first, second))
    }

    fn unbalanced(&self, first: &[f64], second: &[f64]) -> Vec<Tensor> {
        let points =
            first.as_chunks::<2>().0.iter().zip(second.as_chunks::<2>().0).zip(&self.in_plane.quadrature.areas);
        let stress = |(([a, b], [c, d]), area): ((&[f64; 2], &[f64; 2]), &f64)| {
            let stress = stress_of([a * c, b * d, (a * d + b * c) / 2.0], self.in_plane.poisson_ratio);
            stress.map(|component| component * self.modulus * area / 2.0)
        };
        points.map(stress).collect()
    }

    pub fn strained(&mut self, u: &[f64]) -> Strained {
        let slopes = self.in_plane.quadrature.slopes(u);
        let mut stresses = self.stresses(&slopes, &slopes);
        add_multiple(stresses.as_flattened_mut(), -self.borrowed_tension, self.unit_stress.as_flattened());
        Strained { slopes, stresses }
    }

    /// G(u), on the nodes.
    pub fn force(&self, state: &Strained) -> Vec<f64> {
        self.in_plane.quadrature.forces(fluxes(&state.stresses, &state.slopes))
    }

    /// G′(u) v.
    pub fn tangent(&mut self, state: &Strained, v: &[f64]) -> Vec<f64> {
        let slopes = self.in_plane.quadrature.slopes(v);
        let mut sum = fluxes(&state.stresses, &slopes);
        add_multiple(&mut sum, 2.0, &fluxes(&self.stresses(&state.slopes, &slopes), &state.slopes));
        self.in_plane.quadrature.forces(sum)
    }

    /// The energy whose derivative is G.
    pub fn energy(&self, state: &Strained) -> f64 {
        let work = |stresses: &[Tensor]| dot(&fluxes(stresses, &state.slopes), &state.slopes);
        (work(&state.stresses) - self.borrowed_tension * work(&self.unit_stress)) / 4.0
    }

    /// (G(u + α v) - G(u)) · v, as the coefficients of α, α² and α³.
    pub fn along(&mut self, state: &Strained, v: &[f64]) -> [f64; 3] {
        let slopes = self.in_plane.quadrature.slopes(v);
        let (mixed, own) = (self.stresses(&state.slopes, &slopes), self.stresses(&slopes, &slopes));
        let work = |stresses: &[Tensor], other: &[f64]| dot(&fluxes(stresses, &slopes), other);
        let linear = work(&state.stresses, &slopes) + 2.0 * work(&mixed, &state.slopes);
        [linear, 3.0 * work(&mixed, &slopes), work(&own, &slopes)]
    }

    /// Adds `weight` times what makes K on one element hold the tensile part of the true stress, so that it stays definite.
    pub fn add_tension(&self, state: &Strained, element: usize, weight: f64, matrix: &mut [f64]) {
        let added = |point: usize| {
            let held = self.unit_stress[point].map(|component| self.tension * component);
            let tensile = tensile_part(from_fn(|i| held[i] + state.stresses[point][i]));
            from_fn(|i| tensile[i] - held[i])
        };
        let stresses: Vec<Tensor> = self.in_plane.quadrature.points_of(element).map(added).collect();
        self.in_plane.quadrature.add_gradient_product(element, weight, &stresses, matrix);
    }

    /// The whole displacement in the plane, that of the residual stress included.
    pub fn displacement(&mut self, u: &[f64]) -> [Vec<f64>; 2] {
        let slopes = self.in_plane.quadrature.slopes(u);
        let (mut stresses, residual) = (self.unbalanced(&slopes, &slopes), self.tension - self.borrowed_tension);
        add_multiple(stresses.as_flattened_mut(), residual, self.in_plane.uniform(1.0).as_flattened());
        self.in_plane.displacement(&stresses)
    }

    /// For each element, the part of u · G(u), about 2 ∫ N : N / β, that the top degree of N holds.
    pub fn top_degree_energies(&mut self, space: &Space, u: &[f64]) -> TopDegree {
        let slopes = self.in_plane.quadrature.slopes(u);
        let (stresses, count) = (self.stresses(&slopes, &slopes), space.reference.points.len());
        let energy = |(stresses, areas): (&[Tensor], &[f64])| {
            let top =
                |i: usize| space.reference.top_degree_energy(stresses.iter().zip(areas).map(|(n, area)| n[i] / area));
            4.0 * areas.iter().sum::<f64>() * (top(0) + top(1) + 2.0 * top(2)) / self.modulus
        };
        TopDegree::without_decay(
            stresses.chunks(count).zip(self.in_plane.quadrature.areas.chunks(count)).map(energy).collect(),
        )
    }
}

/// With any negative principal value set to zero.
fn tensile_part([xx, yy, xy]: Tensor) -> Tensor {
    let (mean, radius) = (xx.midpoint(yy), ((xx - yy) / 2.0).hypot(xy));
    match (mean - radius, mean + radius) {
        (least, _) if least >= 0.0 => [xx, yy, xy],
        (_, most) if most <= 0.0 => [0.0; 3],
        (least, most) => [xx - least, yy - least, xy].map(|component| component * most / (2.0 * radius)),
    }
}
