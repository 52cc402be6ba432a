//! The metric on each triangle, from the Hessian H of u and the distance d to the nearest hole:
//!
//! 𝕄 = det(I + |H| / α_h)^(-1/6) (I + |H| / α_h) + β I,   β = 1 / (e^{4d} - 1 + 2 / max √det 𝕄).
//!
//! α_h makes Σ |K| √det 𝕄 twice the area before β is added, so half of the vertices follow the Hessian.

use nalgebra::Matrix2;

use super::corners::at_corners;
use crate::mesh::{Mesh, signed_area};

pub type Metric = Matrix2<f64>;

const MEAN_DENSITY: f64 = 2.0;
const DENSITY_TOLERANCE: f64 = 1e-2;
const MAX_NEWTON_STEPS: usize = 50;
const HOLE_DECAY: f64 = 4.0;
const SMOOTHING_PASSES: usize = 3;

/// The metric without β. `intensity` is 1 / α_h: a guess on the way in, or 0 if there is none.
pub fn from_hessians(mesh: &Mesh, at_vertices: &[Matrix2<f64>], intensity: &mut f64) -> Vec<Metric> {
    let bends: Vec<_> = mesh.triangles.iter().map(|corners| absolute(mean(at_vertices, corners))).collect();
    let largest = bends.iter().map(Matrix2::trace).fold(0.0, f64::max);
    if largest == 0.0 {
        return vec![Metric::identity(); bends.len()];
    }
    *intensity = balanced_intensity(mesh, &bends, intensity.max(1.0 / largest));
    let metric = |bend: &Matrix2<f64>| {
        let stretch = Metric::identity() + bend * *intensity;
        stretch / stretch.determinant().cbrt().sqrt()
    };
    bends.iter().map(metric).collect()
}

/// The logarithm of the mean density is convex and rising in that of the intensity, so Newton's method
/// converges from any start.
fn balanced_intensity(mesh: &Mesh, bends: &[Matrix2<f64>], mut intensity: f64) -> f64 {
    for _ in 0..MAX_NEWTON_STEPS {
        let (mut whole, mut volume, mut slope) = (0.0, 0.0, 0.0);
        for (triangle, bend) in bends.iter().enumerate() {
            let (linear, quadratic) = (bend.trace() * intensity, bend.determinant() * intensity * intensity);
            let (area, determinant) = (signed_area(mesh.corners(triangle)), 1.0 + linear + quadratic);
            let share = area * determinant.cbrt();
            whole += area;
            volume += share;
            slope += share * (linear + 2.0 * quadratic) / (3.0 * determinant);
        }
        let misfit = (volume / (MEAN_DENSITY * whole)).ln();
        // From a nearly flat start, a full step could overflow.
        intensity *= (-misfit * volume / slope).min(5.0).exp();
        if misfit.abs() < DENSITY_TOLERANCE {
            break;
        }
    }
    intensity
}

/// The symmetric matrix with the same eigenvectors and the absolute eigenvalues: √(H²).
fn absolute(hessian: Matrix2<f64>) -> Matrix2<f64> {
    let (square, determinant) = (hessian * hessian, hessian.determinant().abs());
    let trace = (square.trace() + 2.0 * determinant).sqrt();
    (square + Matrix2::identity() * determinant) / trace.max(f64::MIN_POSITIVE)
}

/// `distances` are those of the vertices.
pub fn add_hole_term(mesh: &Mesh, distances: &[f64], metrics: &mut [Metric]) {
    let densest = metrics.iter().map(Metric::determinant).fold(0.0, f64::max).sqrt();
    for (metric, corners) in metrics.iter_mut().zip(&mesh.triangles) {
        let distance = at_corners(distances, corners).iter().sum::<f64>() / 3.0;
        *metric += Metric::identity() / ((HOLE_DECAY * distance).exp() - 1.0 + 2.0 / densest);
    }
}

/// Averages to the vertices and back, and returns the last values at the vertices.
pub fn smooth(mesh: &Mesh, metrics: &mut [Metric]) -> Vec<Metric> {
    let areas: Vec<f64> = (0..metrics.len()).map(|triangle| signed_area(mesh.corners(triangle))).collect();
    let (mut at_vertices, mut patches) = (vec![Metric::zeros(); mesh.vertices.len()], vec![0.0; mesh.vertices.len()]);
    for (corners, area) in mesh.triangles.iter().zip(&areas) {
        corners.iter().for_each(|&vertex| patches[vertex as usize] += area);
    }
    for _ in 0..SMOOTHING_PASSES {
        at_vertices.fill(Metric::zeros());
        for ((corners, &area), metric) in mesh.triangles.iter().zip(&areas).zip(metrics.iter()) {
            corners.iter().for_each(|&vertex| at_vertices[vertex as usize] += metric * area);
        }
        at_vertices.iter_mut().zip(&patches).for_each(|(sum, patch)| *sum *= 1.0 / patch);
        metrics.iter_mut().zip(&mesh.triangles).for_each(|(metric, corners)| *metric = mean(&at_vertices, corners));
    }
    at_vertices
}

#[inline]
fn mean(at_vertices: &[Matrix2<f64>], corners: &[u32; 3]) -> Matrix2<f64> {
    let [a, b, c] = at_corners(at_vertices, corners);
    (a + b + c) * (1.0 / 3.0)
}
