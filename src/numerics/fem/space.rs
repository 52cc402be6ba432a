//! The nodes of a mesh for one degree. A function is the list of its values at them.

use nalgebra::Matrix2;

use super::reference::Reference;
use crate::geometry::{Frame, Plate, Point, Support};
use crate::mesh::{Edges, Mesh};
use crate::run::{Field, Work};

#[derive(Clone)]
pub struct Space {
    pub mesh: Mesh,
    pub edges: Edges,
    pub reference: &'static Reference,
    /// The nodes of each element in turn, in the order of the basis.
    pub nodes: Vec<u32>,
    /// The nodes on held edges, where u = 0, are numbered from here on. If every edge is held, they follow
    /// the mesh's boundary segments.
    pub free_count: usize,
    /// These also define the shape of curved elements, which are isoparametric.
    pub positions: Vec<Point>,
    pub is_curved: Vec<bool>,
    /// For each element, the region of the plate that it lies in.
    pub regions: Vec<usize>,
    /// For each element, the triangle of the first mesh that it lies in.
    pub(super) ancestors: Vec<usize>,
    /// For each side of the plate.
    pub(super) is_held: Vec<bool>,
}

impl Space {
    pub fn new(plate: &Plate, mesh: Mesh, degree: usize) -> Self {
        let is_held = plate.sides().iter().map(|side| side.support != Support::Free).collect();
        let mut space = Self::straight(mesh, Reference::of_degree(degree), is_held);
        if degree > 1 {
            space.bend_to(plate);
        }
        let centre = |element: usize| space.mesh.corners(element).iter().sum::<Point>() / 3.0;
        space.regions = (0..space.element_count()).map(|element| plate.division.region_at(centre(element))).collect();
        space
    }

    pub(super) fn straight(mesh: Mesh, reference: &'static Reference, is_held: Vec<bool>) -> Self {
        let edges = Edges::new(&mesh);
        let per_edge = reference.basis.degree as u32 - 1;
        let per_interior = reference.node_count() as u32 - 3 * (per_edge + 1);
        let count = mesh.vertices.len() as u32
            + edges.ends.len() as u32 * per_edge
            + mesh.triangles.len() as u32 * per_interior;

        let (mut of_vertex, mut of_edge) = (vec![None; mesh.vertices.len()], vec![None; edges.ends.len()]);
        let mut free_count = count;
        let held = || mesh.boundary.iter().zip(&edges.of_segment).filter(|(segment, _)| is_held[segment.side]);
        for (segment, &edge) in held().rev() {
            free_count -= per_edge + 1;
            (of_vertex[segment.ends[0] as usize], of_edge[edge as usize]) = (Some(free_count), Some(free_count + 1));
        }
        for (segment, _) in held() {
            of_vertex[segment.ends[1] as usize].get_or_insert_with(|| {
                free_count -= 1;
                free_count
            });
        }
        let mut next = 0;
        let mut take = |count: u32| {
            next += count;
            next - count
        };
        let mut nodes = Vec::with_capacity(mesh.triangles.len() * reference.node_count());
        let mut positions = vec![Point::zeros(); count as usize];
        let lattice: Vec<[f64; 3]> = (0..reference.node_count()).map(|node| reference.basis.node(node)).collect();
        for (element, (corners, sides)) in mesh.triangles.iter().zip(&edges.of_triangle).enumerate() {
            nodes.extend(corners.map(|vertex| *of_vertex[vertex as usize].get_or_insert_with(|| take(1))));
            for (&from, &edge) in corners.iter().zip(sides) {
                let first = *of_edge[edge as usize].get_or_insert_with(|| take(per_edge));
                let forward = edges.ends[edge as usize][0] == from;
                nodes.extend((0..per_edge).map(|i| first + if forward { i } else { per_edge - 1 - i }));
            }
            let first = take(per_interior);
            nodes.extend(first..first + per_interior);
            let [a, b, c] = mesh.corners(element);
            for (&node, at) in nodes[element * lattice.len()..].iter().zip(&lattice) {
                positions[node as usize] = a * at[0] + b * at[1] + c * at[2];
            }
        }
        let (is_curved, regions) = (vec![false; mesh.triangles.len()], vec![0; mesh.triangles.len()]);
        let (free_count, ancestors) = (free_count as usize, (0..mesh.triangles.len()).collect());
        Self { mesh, edges, reference, nodes, free_count, positions, is_curved, regions, ancestors, is_held }
    }

    /// Moves edge nodes onto the true curve. Inner nodes follow by Szabó's blending, which is smooth
    /// enough to keep the full order of convergence.
    fn bend_to(&mut self, plate: &Plate) {
        let basis = &self.reference.basis;
        let on_borders = self.mesh.borders.iter().zip(&self.edges.of_border);
        for (segment, &edge) in self.mesh.boundary.iter().zip(&self.edges.of_segment).chain(on_borders) {
            let (curve, (first, second)) = (plate.curve(segment.side), self.edges.triangles[edge as usize]);
            if curve.is_straight() {
                continue;
            }
            let [from, to] = segment.ends.map(|vertex| self.mesh.vertices[vertex as usize]);
            for element in [first].into_iter().chain(second).map(|element| element as usize) {
                let corner_of = |end: u32| self.mesh.triangles[element].iter().position(|&corner| corner == end);
                let corners = segment.ends.map(|end| corner_of(end).expect("it is its triangle's edge"));
                self.is_curved[element] = true;
                for local in 3..basis.lattice.len() {
                    let [near, far] = corners.map(|corner| basis.node(local)[corner]);
                    let is_shared = basis.lattice[local][3 - corners[0] - corners[1]] == 0;
                    if near * far > 0.0 && (element == first as usize || !is_shared) {
                        let s = (1.0 + far - near) / 2.0;
                        let bulge = curve.point(curve.above_chord(segment.span, s)) - from.lerp(&to, s);
                        let node = self.nodes[element * basis.lattice.len() + local];
                        self.positions[node as usize] += bulge * (near * far / (s * (1.0 - s)));
                    }
                }
            }
        }
    }

    pub fn degree(&self) -> usize {
        self.reference.basis.degree
    }

    pub fn element_count(&self) -> usize {
        self.mesh.triangles.len()
    }

    pub fn node_count(&self) -> usize {
        self.positions.len()
    }

    pub fn nodes_of(&self, element: usize) -> &[u32] {
        &self.nodes[element * self.reference.node_count()..][..self.reference.node_count()]
    }

    /// The derivative of the map from the reference triangle, given the basis's gradients at a point.
    pub fn jacobian(&self, element: usize, gradients: impl Iterator<Item = Point>) -> Matrix2<f64> {
        let nodes = self.nodes_of(element);
        let from_corner = |node: u32| self.positions[node as usize] - self.positions[nodes[0] as usize];
        match self.is_curved[element] {
            true => nodes.iter().zip(gradients).map(|(&node, gradient)| from_corner(node) * gradient.transpose()).sum(),
            false => self.flat_jacobian(element),
        }
    }

    /// The Jacobian at each quadrature point.
    pub fn jacobians(&self, element: usize) -> impl Iterator<Item = Matrix2<f64>> + use<> {
        let (nodes, count) = (self.nodes_of(element), self.reference.points.len());
        let slopes = self.is_curved[element].then(|| {
            [0, 1].map(|axis| {
                let from_corner =
                    |&node: &u32| self.positions[node as usize][axis] - self.positions[nodes[0] as usize][axis];
                let mut slopes = vec![0.0; 2 * count];
                self.reference.gradients_of(&nodes.iter().map(from_corner).collect::<Vec<_>>(), &mut slopes);
                slopes
            })
        });
        let flat = self.flat_jacobian(element);
        (0..count).map(move |point| match &slopes {
            Some([x, y]) => Matrix2::new(x[2 * point], x[2 * point + 1], y[2 * point], y[2 * point + 1]),
            None => flat,
        })
    }

    /// Writes ∫ ∇φᵢ · A ∇φⱼ on one element, for a constant `tensor` A.
    pub fn gradient_product(&self, element: usize, tensor: Matrix2<f64>, matrix: &mut [f64]) {
        let in_reference = |jacobian: Matrix2<f64>| {
            let inverse = jacobian.try_inverse().unwrap_or_default();
            inverse * tensor * inverse.transpose() * jacobian.determinant()
        };
        if self.is_curved[element] {
            let points = self.jacobians(element).zip(&self.reference.weights);
            let tensors: Vec<_> = points.map(|(jacobian, weight)| in_reference(jacobian) * *weight).collect();
            matrix.fill(0.0);
            self.reference.add_gradient_product(&tensors, matrix);
        } else {
            self.reference.uniform_gradient_product(in_reference(self.flat_jacobian(element)), matrix);
        }
    }

    /// That of the straight triangle through the element's corners.
    pub fn flat_jacobian(&self, element: usize) -> Matrix2<f64> {
        let [a, b, c] = [0, 1, 2].map(|corner| self.positions[self.nodes_of(element)[corner] as usize]);
        Matrix2::from_columns(&[b - a, c - a])
    }

    /// `work` with this space's own sizes.
    pub fn work(&self, work: Work) -> Work {
        Work { triangles: self.element_count(), degree: self.degree(), unknowns: self.free_count, ..work }
    }

    /// `u` in the user's coordinates.
    pub fn field(&self, frame: &Frame, u: &[f64], time: f64) -> Field {
        let points = self.positions.iter().map(|&position| frame.restore(position)).collect();
        Field { time, degree: self.degree(), points, cells: self.nodes.clone(), u: u.to_vec(), arrays: Vec::new() }
    }
}
