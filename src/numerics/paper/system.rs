//! Mixed linear elements on a mesh whose vertices move at the steady velocity Ẋ. For each hat function ψ:
//!
//! ∫ (u̇ - ∇u · Ẋ) ψ - ε² ∫ ∇v · ∇ψ + ∫ ψ / (1 + u)² = 0,   ∫ v ψ + ∫ ∇u · ∇ψ = 0,
//!
//! where u̇ is the rate of change of the nodal values.

use multiversion::multiversion;

use super::stages::Stages;
use crate::geometry::Point;
use crate::mesh::Mesh;

/// The system from time 0, when the vertices are those of `mesh`.
pub struct System<'a> {
    pub mesh: &'a Mesh,
    pub velocities: Vec<Point>,
    pub epsilon: f64,
}

/// One vertex at the stages of a step.
#[derive(Clone, Copy, Default)]
pub struct Values {
    pub u: Stages,
    pub v: Stages,
    pub u_dot: Stages,
}

impl System<'_> {
    pub fn position(&self, vertex: usize, time: f64) -> Point {
        self.mesh.vertices[vertex] + self.velocities[vertex] * time
    }
}

/// The left sides of the two equations at each vertex, at three `times` at once.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx2+fma", "x86_64+avx2+fma"))]
pub fn residuals(system: &System, times: Stages, values: &[Values], sums: &mut [[Stages; 2]]) {
    sums.fill(Default::default());
    for corners in &system.mesh.triangles {
        let corners = three(|k| corners[k] as usize);
        let (at, velocity) = (three(|k| &values[corners[k]]), three(|k| system.velocities[corners[k]]));
        let x = three(|k| times * velocity[k].x + system.mesh.vertices[corners[k]].x);
        let y = three(|k| times * velocity[k].y + system.mesh.vertices[corners[k]].y);
        // Each is twice the area times the gradient of a hat function.
        let normals = three(|k| [y[(k + 1) % 3] - y[(k + 2) % 3], x[(k + 2) % 3] - x[(k + 1) % 3]]);
        let twice_area = normals[0][0] * normals[1][1] - normals[0][1] * normals[1][0];
        let reciprocal = Stages::all(1.0) / twice_area;
        let (u, v) = (three(|k| at[k].u), three(|k| at[k].v));
        let (slope_u, slope_v) = (gradient(u, &normals, reciprocal), gradient(v, &normals, reciprocal));
        let u_t = three(|k| at[k].u_dot - slope_u[0] * velocity[k].x - slope_u[1] * velocity[k].y);
        // The rule with points at (⅔, ⅙, ⅙) favours no corner, so a symmetric mesh stays symmetric.
        let gaps = three(|k| sum(u) * (1.0 / 6.0) + u[k] * 0.5 + 1.0);
        let loads = three(|k| Stages::all(1.0) / (gaps[k] * gaps[k]));
        for k in 0..3 {
            let rate_and_load = (sum(u_t) + u_t[k]) * (1.0 / 24.0) + (sum(loads) + loads[k] * 3.0) * (1.0 / 36.0);
            let bending = (slope_v[0] * normals[k][0] + slope_v[1] * normals[k][1]) * (0.5 * system.epsilon.powi(2));
            let laplacian = (slope_u[0] * normals[k][0] + slope_u[1] * normals[k][1]) * 0.5;
            let [motion, constraint] = &mut sums[corners[k]];
            *motion = *motion + twice_area * rate_and_load - bending;
            *constraint = *constraint + twice_area * (sum(v) + v[k]) * (1.0 / 24.0) + laplacian;
        }
    }
}

#[inline(always)]
fn three<T>(at: impl Fn(usize) -> T) -> [T; 3] {
    [at(0), at(1), at(2)]
}

#[inline(always)]
fn sum([a, b, c]: [Stages; 3]) -> Stages {
    a + b + c
}

#[inline(always)]
fn gradient([a, b, c]: [Stages; 3], normals: &[[Stages; 2]; 3], reciprocal: Stages) -> [Stages; 2] {
    let (along_b, along_c) = ((b - a) * reciprocal, (c - a) * reciprocal);
    [along_b * normals[1][0] + along_c * normals[2][0], along_b * normals[1][1] + along_c * normals[2][1]]
}
