//! Hessian recovery: at each vertex, the quadratic through its value that fits its patch by least squares.

use nalgebra::{Matrix2, Matrix5, Vector5};

use crate::fem::Space;
use crate::geometry::Point;

/// A patch grows by whole rings until it has this many vertices for the five coefficients.
const SMALLEST_PATCH: usize = 8;
/// Keeps the fit defined where a patch lies on two lines, as in a neck one triangle wide.
const RIDGE: f64 = 1e-12;

pub struct Patches {
    starts: Vec<usize>,
    members: Vec<u32>,
}

impl Patches {
    pub fn new(space: &Space) -> Self {
        let mut neighbours = vec![Vec::new(); space.node_count()];
        for &[a, b] in &space.edges.ends {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
        }
        let (mut starts, mut members) = (vec![0], Vec::new());
        for vertex in 0..neighbours.len() as u32 {
            let (mut patch, mut ring) = (vec![vertex], 0..1);
            while patch.len() <= SMALLEST_PATCH && !ring.is_empty() {
                for member in ring.clone() {
                    for &next in &neighbours[patch[member] as usize] {
                        if !patch.contains(&next) {
                            patch.push(next);
                        }
                    }
                }
                ring = ring.end..patch.len();
            }
            members.extend(&patch[1..]);
            starts.push(members.len());
        }
        Self { starts, members }
    }

    pub fn hessians(&self, vertices: &[Point], u: &[f64]) -> Vec<Matrix2<f64>> {
        let fit = |vertex: usize| {
            let (mut normal, mut right_side) = ([[0.0; 5]; 5], [0.0; 5]);
            for &member in &self.members[self.starts[vertex]..self.starts[vertex + 1]] {
                let [x, y] = (vertices[member as usize] - vertices[vertex]).into();
                let terms = [x, y, x * x / 2.0, x * y, y * y / 2.0];
                for i in 0..5 {
                    right_side[i] += terms[i] * (u[member as usize] - u[vertex]);
                    (i..5).for_each(|j| normal[i][j] += terms[i] * terms[j]);
                }
            }
            let ridge = RIDGE * (normal[2][2] + normal[4][4]);
            (2..5).for_each(|i| normal[i][i] += ridge);
            let best = Matrix5::from(normal).cholesky()?.solve(&Vector5::from(right_side));
            Some(Matrix2::new(best[2], best[3], best[3], best[4]))
        };
        (0..vertices.len()).map(|vertex| fit(vertex).unwrap_or_default()).collect()
    }
}
