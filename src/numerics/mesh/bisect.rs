//! Nested refinement by Rivara's longest-edge bisection, which at worst halves the smallest angle.

use super::{Edges, Mesh, Segment, edge_lengths};

impl Mesh {
    /// Halves the `marked` triangles, and as many others as keep the mesh conforming.
    /// Also returns the parent of each new triangle.
    pub fn bisect(&self, edges: &Edges, marked: &[usize]) -> (Self, Vec<usize>) {
        let longest = |triangle: usize| {
            let lengths = edge_lengths(self.corners(triangle));
            (0..3).fold(0, |best, k| if lengths[k] > lengths[best] { k } else { best })
        };
        let mut vertices = self.vertices.clone();
        let mut midpoints: Vec<Option<u32>> = vec![None; edges.ends.len()];
        let mut pending = marked.to_vec();
        while let Some(triangle) = pending.pop() {
            let k = longest(triangle);
            let edge = edges.of_triangle[triangle][k] as usize;
            if midpoints[edge].is_none() {
                let [from, to] = edges.ends[edge].map(|vertex| vertices[vertex as usize]);
                midpoints[edge] = Some(vertices.len() as u32);
                vertices.push((from + to) / 2.0);
                pending.extend(edges.neighbour(triangle, k));
            }
        }

        let (mut triangles, mut parents) = (Vec::new(), Vec::new());
        for (parent, &corners) in self.triangles.iter().enumerate() {
            let mut splits = edges.of_triangle[parent].map(|edge| midpoints[edge as usize]);
            let mut corners = corners;
            if splits != [None; 3] {
                let first = longest(parent);
                corners.rotate_left(first);
                splits.rotate_left(first);
            }
            let [a, b, c] = corners;
            match splits {
                [None, ..] => triangles.push(corners),
                [Some(ab), None, None] => triangles.extend([[a, ab, c], [ab, b, c]]),
                [Some(ab), Some(bc), None] => triangles.extend([[a, ab, c], [ab, b, bc], [ab, bc, c]]),
                [Some(ab), None, Some(ca)] => triangles.extend([[a, ab, ca], [ca, ab, c], [ab, b, c]]),
                [Some(ab), Some(bc), Some(ca)] => {
                    triangles.extend([[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]])
                }
            }
            parents.resize(triangles.len(), parent);
        }

        let mut boundary = Vec::new();
        for (&segment, &edge) in self.boundary.iter().zip(&edges.of_segment) {
            match midpoints[edge as usize] {
                Some(vertex) => boundary.extend(segment.split(vertex, segment.span[0].midpoint(segment.span[1]))),
                None => boundary.push(segment),
            }
        }
        (Self { vertices, triangles, boundary, borders: Vec::new() }, parents)
    }
}

impl Segment {
    /// The two parts on either side of a new `vertex` at parameter `t`.
    pub(super) fn split(self, vertex: u32, t: f64) -> [Self; 2] {
        [
            Self { ends: [self.ends[0], vertex], span: [self.span[0], t], ..self },
            Self { ends: [vertex, self.ends[1]], span: [t, self.span[1]], ..self },
        ]
    }
}
