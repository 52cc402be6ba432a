//! A function on a part of a plate, continued evenly across a mirror that bounds that part.

use super::Space;
use crate::geometry::Isometry;
use crate::mesh::{Mesh, Segment};

/// A vertex that a mirror moves by less than this lies on it.
const ON_MIRROR: f64 = 1e-9;

impl Space {
    /// This space together with its image, and `u` on both.
    pub fn unfolded(&self, mirror: &Isometry, u: &[f64]) -> (Self, Vec<f64>) {
        let mut whole = Self::straight(self.unfolded_mesh(mirror), self.reference, self.is_held.clone());
        let (lattice, count) = (&self.reference.basis.lattice, self.element_count());
        // An image has its last two corners swapped, to stay anticlockwise.
        let swapped: Vec<usize> =
            lattice.iter().filter_map(|&[i, j, k]| lattice.iter().position(|&node| node == [i, k, j])).collect();
        let mut values = vec![0.0; whole.node_count()];
        for element in 0..count {
            for (local, &source) in self.nodes_of(element).iter().enumerate() {
                let (position, value) = (self.positions[source as usize], u[source as usize]);
                let [own, image] = [whole.nodes_of(element)[local], whole.nodes_of(count + element)[swapped[local]]];
                (whole.positions[image as usize], values[image as usize]) = (mirror.apply(position), value);
                (whole.positions[own as usize], values[own as usize]) = (position, value);
            }
        }
        whole.is_curved = self.is_curved.repeat(2);
        (whole, values)
    }

    fn unfolded_mesh(&self, mirror: &Isometry) -> Mesh {
        let Mesh { mut vertices, mut triangles, boundary, borders } = self.mesh.clone();
        let stays = |vertex: u32| {
            (mirror.apply(self.mesh.vertices[vertex as usize]) - self.mesh.vertices[vertex as usize]).norm() < ON_MIRROR
        };
        let (cut, mut boundary): (Vec<Segment>, Vec<Segment>) = boundary
            .into_iter()
            .partition(|segment| !self.is_held[segment.side] && segment.ends.into_iter().all(stays));
        let mut images = vec![None; vertices.len()];
        cut.iter().flat_map(|segment| segment.ends).for_each(|vertex| images[vertex as usize] = Some(vertex));
        let mut image = |vertex: u32| {
            *images[vertex as usize].get_or_insert_with(|| {
                vertices.push(mirror.apply(self.mesh.vertices[vertex as usize]));
                vertices.len() as u32 - 1
            })
        };
        triangles.extend(self.mesh.triangles.iter().map(|&[a, b, c]| [a, c, b].map(&mut image)));
        let reflected: Vec<Segment> = boundary
            .iter()
            .map(|segment| Segment { ends: [segment.ends[1], segment.ends[0]].map(&mut image), ..*segment })
            .collect();
        boundary.extend(reflected);
        Mesh { vertices, triangles, boundary, borders }
    }
}
