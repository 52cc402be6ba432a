//! The moving mesh: Huang and Kamenski's MMPDE in its ξ form.
//!
//! The physical mesh x is held still while a computational mesh ξ, which starts as the reference mesh ξ̂,
//! flows down an energy that is least when x is uniform in the metric. The piecewise linear map from ξ to x,
//! taken at ξ̂, is the next physical mesh.

mod boundary;
mod corners;
mod energy;
mod flow;
mod hessian;
mod holes;
mod interpolate;
mod metric;
#[cfg(test)]
mod tests;

use crate::fem::Space;
use crate::geometry::{Plate, Point};
use crate::mesh::{Mesh, hat_gradients};
use boundary::BoundaryVertices;
use corners::{at_corners, gradient};
use flow::Flow;
use hessian::Patches;
use holes::HoleDistances;

/// The most that one move may deform a triangle, as the norm of the displacement's gradient. Below 1, no
/// triangle can invert at any time on the way.
const MAX_STRAIN: f64 = 0.35;
/// The same for the computational mesh, which only has to stay a mesh.
const MAX_COMPUTATIONAL_STRAIN: f64 = 0.7;
const MAX_SHORTENINGS: usize = 8;

/// A linear space whose nodes are the mesh's vertices, with the same numbers.
pub struct MovingMesh<'a> {
    pub space: Space,
    plate: &'a Plate,
    reference: Vec<Point>,
    boundary: BoundaryVertices,
    patches: Patches,
    holes: HoleDistances,
    flow: Flow,
    /// The last 1 / α_h, from which the next is sought.
    intensity: f64,
}

/// ξ - ξ̂ at each vertex.
pub struct Drift(Vec<Point>);

/// Where a move ends.
pub struct Destination {
    pub vertices: Vec<Point>,
    /// The curve parameter at the start of each boundary segment.
    parameters: Vec<f64>,
}

/// How far one move may carry a vertex: across this many triangles, or this distance if that is further.
#[derive(Clone, Copy)]
pub struct Reach {
    pub triangles: f64,
    pub distance: f64,
}

impl<'a> MovingMesh<'a> {
    /// `mesh` becomes the reference mesh too.
    pub fn new(plate: &'a Plate, mesh: Mesh) -> Self {
        let space = Space::new(plate, in_node_order(plate, mesh), 1);
        let boundary = BoundaryVertices::new(&space);
        Self {
            plate,
            reference: space.positions.clone(),
            patches: Patches::new(&space),
            holes: HoleDistances::default(),
            flow: Flow::new(&space, &boundary),
            intensity: 0.0,
            boundary,
            space,
        }
    }

    /// Integrates the mesh equation for the field `u` over `duration`, which is in units of τ.
    pub fn drift(&mut self, u: &[f64], duration: f64) -> Drift {
        let mesh = &self.space.mesh;
        let mut metrics = metric::from_hessians(mesh, &self.patches.hessians(&mesh.vertices, u), &mut self.intensity);
        if self.plate.rings().len() > 1 {
            metric::add_hole_term(mesh, &self.holes.measure(self.plate, &mesh.vertices), &mut metrics);
        }
        let at_vertices = metric::smooth(mesh, &mut metrics);
        Drift(self.flow.step(mesh, &self.reference, [&metrics, &at_vertices], duration))
    }

    /// The next mesh, for as much of `drift` as is safe, but at most `share` of it.
    pub fn destination(&self, Drift(drift): &Drift, share: f64, reach: Reach) -> Destination {
        let mesh = &self.space.mesh;
        let strains = mesh
            .triangles
            .iter()
            .map(|corners| strain(&hat_gradients(at_corners(&self.reference, corners)), &at_corners(drift, corners)));
        let mut share = share.min(MAX_COMPUTATIONAL_STRAIN / strains.fold(0.0, f64::max));
        for _ in 0..MAX_SHORTENINGS {
            let computational: Vec<Point> = self.reference.iter().zip(drift).map(|(at, by)| at + by * share).collect();
            let mut vertices = interpolate::inner_vertices(&self.space, &computational, &self.reference);
            let parameters = self.boundary.slide(&mesh.boundary, &drift[vertices.len()..], share);
            let on_curves = mesh.boundary.iter().zip(&parameters);
            vertices.extend(on_curves.map(|(segment, &t)| self.plate.sides()[segment.side].curve.point(t)));
            let excess = excess(mesh, &vertices, reach);
            if excess <= 1.0 && vertices.iter().all(|vertex| vertex.sum().is_finite()) {
                return Destination { vertices, parameters };
            }
            share *= 0.9 / excess;
        }
        Destination { vertices: mesh.vertices.clone(), parameters: mesh.boundary.iter().map(|s| s.span[0]).collect() }
    }

    pub fn move_to(&mut self, Destination { vertices, parameters }: Destination) {
        for (index, segment) in self.space.mesh.boundary.iter_mut().enumerate() {
            segment.span = [parameters[index], if segment.span[1] == 1.0 { 1.0 } else { parameters[index + 1] }];
        }
        self.space.positions.clone_from(&vertices);
        self.space.mesh.vertices = vertices;
    }
}

/// Numbers the vertices as a linear space numbers its nodes: the inner ones, then those along each side.
fn in_node_order(plate: &Plate, mut mesh: Mesh) -> Mesh {
    mesh.boundary.sort_by(|a, b| a.side.cmp(&b.side).then(a.span[0].total_cmp(&b.span[0])));
    let Space { mut mesh, nodes, .. } = Space::new(plate, mesh, 1);
    let (mut node_of, mut vertices) = (vec![0; mesh.vertices.len()], mesh.vertices.clone());
    for (vertex, node) in mesh.triangles.as_flattened_mut().iter_mut().zip(nodes) {
        (node_of[*vertex as usize], vertices[node as usize]) = (node, mesh.vertices[*vertex as usize]);
        *vertex = node;
    }
    mesh.boundary.iter_mut().for_each(|segment| segment.ends = segment.ends.map(|end| node_of[end as usize]));
    Mesh { vertices, ..mesh }
}

fn strain(hats: &[Point; 3], moves: &[Point; 3]) -> f64 {
    gradient(hats, moves).norm()
}

/// By what factor the move to `vertices` exceeds what is allowed, at worst.
fn excess(mesh: &Mesh, vertices: &[Point], reach: Reach) -> f64 {
    let of_triangle = |corners: &[u32; 3]| {
        let (from, to) = (at_corners(&mesh.vertices, corners), at_corners(vertices, corners));
        let (hats, moves) = (hat_gradients(from), [to[0] - from[0], to[1] - from[1], to[2] - from[2]]);
        let travel = (moves[0] + moves[1] + moves[2]) / 3.0;
        let crossed = hats.iter().map(|hat| hat.dot(&travel).abs()).fold(0.0, f64::max);
        (strain(&hats, &moves) / MAX_STRAIN).max((crossed / reach.triangles).min(travel.norm() / reach.distance))
    };
    mesh.triangles.iter().map(of_triangle).fold(0.0, f64::max)
}
