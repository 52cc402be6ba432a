//! One triangle's share |K| G of the mesh energy, as a function of its computational corners ξ:
//!
//! G = ⅓ ρ T^(3/2) + ⅓ 2^(3/2) ρ (D / ρ)^(3/2),
//!
//! with J = ∂ξ/∂x, the density ρ = √det 𝕄, T = tr(J 𝕄⁻¹ Jᵀ) and D = det J. The first term aligns the
//! triangle with the metric and the second gives it its share of the volume.

use std::f64::consts::SQRT_2;

use nalgebra::Matrix2;

use super::corners::gradient;
use super::metric::Metric;
use crate::geometry::Point;
use crate::mesh::{hat_gradients, signed_area};

pub struct Energy {
    hats: [Point; 3],
    inverse_metric: Metric,
    /// ½ ∂T/∂ξ and ∂D/∂ξ at each corner.
    trace_slopes: [Point; 3],
    determinant_slopes: [Point; 3],
    /// The first and second derivative of |K| G by ½ T, and by D.
    by_trace: [f64; 2],
    by_determinant: [f64; 2],
}

impl Energy {
    #[inline]
    pub fn new(physical: [Point; 3], computational: [Point; 3], metric: &Metric) -> Self {
        let (area, hats) = (signed_area(physical), hat_gradients(physical));
        let (jacobian, density) = (gradient(&hats, &computational), metric.determinant().sqrt());
        let inverse_metric = cofactors(metric) * density.powi(-2);
        let pulled = jacobian * inverse_metric;
        let (trace, determinant) = (pulled.dot(&jacobian), jacobian.determinant());
        let (alignment, volume) = (area * density * trace.sqrt(), area * SQRT_2 * (determinant / density).sqrt());
        let times_hats = |matrix: Matrix2<f64>| [matrix * hats[0], matrix * hats[1], matrix * hats[2]];
        Self {
            hats,
            inverse_metric,
            trace_slopes: times_hats(pulled),
            determinant_slopes: times_hats(cofactors(&jacobian)),
            by_trace: [alignment, alignment / trace],
            by_determinant: [volume, volume / (2.0 * determinant)],
        }
    }

    /// The paper's |K| v: minus the derivative by one corner.
    #[inline]
    pub fn velocity(&self, corner: usize) -> Point {
        -(self.trace_slopes[corner] * self.by_trace[0] + self.determinant_slopes[corner] * self.by_determinant[0])
    }

    /// The second derivative by two corners, less the term in ∂²D/∂ξ². That term is indefinite, and it
    /// cancels between triangles once the mesh is equidistributed.
    #[inline]
    pub fn stiffness(&self, i: usize, j: usize) -> Matrix2<f64> {
        Matrix2::identity() * (self.by_trace[0] * self.hats[i].dot(&(self.inverse_metric * self.hats[j])))
            + self.trace_slopes[i] * self.by_trace[1] * self.trace_slopes[j].transpose()
            + self.determinant_slopes[i] * self.by_determinant[1] * self.determinant_slopes[j].transpose()
    }
}

#[inline]
fn cofactors(matrix: &Matrix2<f64>) -> Matrix2<f64> {
    Matrix2::new(matrix.m22, -matrix.m21, -matrix.m12, matrix.m11)
}
