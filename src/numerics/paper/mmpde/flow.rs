//! The mesh equation, dξᵢ/dt = (Pᵢ / τ) Σ |K| vᵢ with Pᵢ = det 𝕄(xᵢ)^¼, by a linearly implicit Euler step:
//!
//! (τ / (P Δt) + ∂²I/∂ξ²) Δξ = Σ |K| v.
//!
//! An inner vertex has two unknowns, a sliding one has its move along the edge, and a pinned one has none.

use nalgebra::Matrix2;

use super::boundary::BoundaryVertices;
use super::corners::at_corners;
use super::energy::Energy;
use super::metric::Metric;
use crate::fem::Space;
use crate::geometry::Point;
use crate::linear::{Analysis, Factor};
use crate::mesh::Mesh;

const HELD: u32 = u32::MAX;
/// The unknowns of a triangle.
const STRIDE: usize = 6;

pub struct Flow {
    /// The vertex that each unknown moves, and in which direction.
    unknowns: Vec<(usize, Point)>,
    /// The same directions as columns, for each vertex on the edge.
    edge_axes: Vec<Matrix2<f64>>,
    /// [`BoundaryVertices::hollows`] for every vertex.
    hollows: Vec<Point>,
    /// How many triangles meet at each vertex.
    valences: Vec<f64>,
    analysis: Analysis,
    factor: Factor<1>,
}

impl Flow {
    pub fn new(space: &Space, boundary: &BoundaryVertices) -> Self {
        let inner = (0..space.free_count).flat_map(|vertex| [(vertex, Point::x()), (vertex, Point::y())]);
        let sliding =
            (space.free_count..).zip(&boundary.tangents).filter_map(|(vertex, tangent)| Some((vertex, (*tangent)?)));
        let unknowns: Vec<(usize, Point)> = inner.chain(sliding).collect();
        let mut of_vertex = vec![[HELD; 2]; space.node_count()];
        for (unknown, &(vertex, _)) in (0..).zip(&unknowns) {
            let is_second = of_vertex[vertex][0] != HELD;
            of_vertex[vertex][usize::from(is_second)] = unknown;
        }
        let of_triangles: Vec<u32> = space.nodes.iter().flat_map(|&vertex| of_vertex[vertex as usize]).collect();
        let mut valences = vec![0.0; space.node_count()];
        space.nodes.iter().for_each(|&vertex| valences[vertex as usize] += 1.0);
        let axes = |tangent: &Option<Point>| Matrix2::from_columns(&[tangent.unwrap_or_default(), Point::zeros()]);
        Self {
            analysis: Analysis::new(unknowns.len(), &of_triangles, STRIDE),
            edge_axes: boundary.tangents.iter().map(axes).collect(),
            hollows: [&vec![Point::zeros(); space.free_count][..], &boundary.hollows].concat(),
            factor: Factor::default(),
            unknowns,
            valences,
        }
    }

    /// Δξ from the `reference` mesh after Δt / τ = `duration`, given the metric on triangles and at vertices.
    pub fn step(&mut self, mesh: &Mesh, reference: &[Point], metrics: [&[Metric]; 2], duration: f64) -> Vec<Point> {
        let drag = |(metric, valence): (&Metric, &f64)| 1.0 / (metric.determinant().sqrt().sqrt() * duration * valence);
        let drags: Vec<f64> = metrics[1].iter().zip(&self.valences).map(drag).collect();
        let inner_count = reference.len() - self.edge_axes.len();
        let edge_axes = |vertex: u32| self.edge_axes.get((vertex as usize).wrapping_sub(inner_count));
        let mut velocities = vec![Point::zeros(); reference.len()];
        // Triangles that this skips have only pinned corners.
        self.factor.compute(&self.analysis, |triangle, matrix| {
            let corners = &mesh.triangles[triangle];
            let energy = Energy::new(mesh.corners(triangle), at_corners(reference, corners), &metrics[0][triangle]);
            for i in 0..3 {
                let (vertex, velocity) = (corners[i] as usize, energy.velocity(i));
                velocities[vertex] += velocity;
                // A vertex that slides round a hole works against the mesh's pull. Left out, it would overshoot.
                let resistance = drags[vertex] - velocity.dot(&self.hollows[vertex]);
                for j in 0..=i {
                    let mut block = energy.stiffness(i, j);
                    if i == j {
                        block += Matrix2::identity() * resistance;
                    }
                    block = edge_axes(corners[i]).map_or(block, |axes| axes.transpose() * block);
                    block = edge_axes(corners[j]).map_or(block, |axes| block * axes);
                    for (row, column) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                        matrix[(2 * i + row) * STRIDE + 2 * j + column] = block[(row, column)];
                        matrix[(2 * j + column) * STRIDE + 2 * i + row] = block[(row, column)];
                    }
                }
            }
        });
        let mut drift = vec![Point::zeros(); reference.len()];
        self.factor.solve(
            &self.analysis,
            |unknown| [velocities[self.unknowns[unknown].0].dot(&self.unknowns[unknown].1)],
            |unknown, [length]| drift[self.unknowns[unknown].0] += self.unknowns[unknown].1 * length,
        );
        drift
    }
}
