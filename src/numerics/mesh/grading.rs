//! Geometric grading: cuts edges close to an end, which puts small elements round a corner and thin ones along a wall.
//! Unlike bisection it adds only a few triangles for each factor in size, and never spreads to their neighbours.

use super::{Edges, Mesh};
use crate::geometry::Point;

/// A vertex on the outline of a triangle.
#[derive(Clone, Copy)]
struct OutlineVertex {
    index: u32,
    /// A bit for each of the triangle's edges that it lies on.
    edges: u8,
}

impl Mesh {
    /// `cut` is given the two ends of an edge, in each order, and the side of the plate that it lies on, if any. It says
    /// at what fraction from the first end to cut, and two cuts must not meet.
    /// Also returns the parent of each new triangle. Vertices keep their numbers.
    pub fn cut_edges(&self, cut: impl Fn([u32; 2], Option<usize>) -> Option<f64>) -> (Self, Vec<usize>) {
        let edges = Edges::new(self);
        let mut sides = vec![None; edges.ends.len()];
        for (segment, &edge) in self.boundary.iter().zip(&edges.of_segment) {
            sides[edge as usize] = Some(segment.side);
        }
        let mut vertices = self.vertices.clone();
        let mut place = |[from, to]: [u32; 2], side: Option<usize>| {
            let fraction = cut([from, to], side)?;
            vertices.push(self.vertices[from as usize].lerp(&self.vertices[to as usize], fraction));
            Some((vertices.len() as u32 - 1, fraction))
        };
        let cuts: Vec<[Option<(u32, f64)>; 2]> =
            edges.ends.iter().zip(sides).map(|(&[a, b], side)| [place([a, b], side), place([b, a], side)]).collect();

        let (mut triangles, mut parents, mut outline) = (Vec::new(), Vec::new(), Vec::new());
        for (parent, corners) in self.triangles.iter().enumerate() {
            outline.clear();
            for (k, &edge) in edges.of_triangle[parent].iter().enumerate() {
                outline.push(OutlineVertex { index: corners[k], edges: 1 << k | 1 << ((k + 2) % 3) });
                let mut along = cuts[edge as usize];
                if edges.ends[edge as usize][0] != corners[k] {
                    along.reverse();
                }
                outline.extend(along.into_iter().flatten().map(|(index, _)| OutlineVertex { index, edges: 1 << k }));
            }
            clip_ears(&mut outline, &vertices, &mut triangles);
            parents.resize(triangles.len(), parent);
        }

        let mut boundary = Vec::new();
        for (&segment, &edge) in self.boundary.iter().zip(&edges.of_segment) {
            let ([near, far], mut rest) = (cuts[edge as usize], segment);
            for (vertex, fraction) in near.into_iter().chain(far.map(|(vertex, fraction)| (vertex, 1.0 - fraction))) {
                let before;
                [before, rest] = rest.split(vertex, segment.span[0] + fraction * (segment.span[1] - segment.span[0]));
                boundary.push(before);
            }
            boundary.push(rest);
        }
        (Self { vertices, triangles, boundary, borders: Vec::new() }, parents)
    }
}

/// Corners that lie between two cuts go first, then the ears with the shortest diagonals.
fn clip_ears(outline: &mut Vec<OutlineVertex>, vertices: &[Point], triangles: &mut Vec<[u32; 3]>) {
    while outline.len() > 3 {
        let ear = |i: usize| [i + outline.len() - 1, i, i + 1].map(|k| outline[k % outline.len()]);
        let rank = |i: usize| {
            let [before, tip, after] = ear(i);
            let is_cut_off = [before, tip, after].map(|vertex| vertex.edges.count_ones()) == [1, 2, 1];
            let diagonal = (vertices[before.index as usize] - vertices[after.index as usize]).norm_squared();
            if is_cut_off { 0.0 } else { diagonal }
        };
        // A diagonal along one of the triangle's edges would leave a part without area.
        let ears = (0..outline.len()).filter(|&i| ear(i)[0].edges & ear(i)[2].edges == 0);
        let best = ears.min_by(|&a, &b| rank(a).total_cmp(&rank(b))).expect("a convex polygon has an ear");
        triangles.push(ear(best).map(|vertex| vertex.index));
        outline.remove(best);
    }
    triangles.push([0, 1, 2].map(|k| outline[k].index));
}
