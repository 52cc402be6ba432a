//! The edges of a mesh, and which triangles meet across them.

use super::{Mesh, Segment};

#[derive(Debug, Clone)]
pub struct Edges {
    /// In the direction that the first of `triangles` runs along it.
    pub ends: Vec<[u32; 2]>,
    pub triangles: Vec<(u32, Option<u32>)>,
    pub of_triangle: Vec<[u32; 3]>,
    /// The edge of each of the mesh's boundary segments.
    pub of_segment: Vec<u32>,
    /// And of each on a border.
    pub of_border: Vec<u32>,
}

impl Edges {
    pub fn new(mesh: &Mesh) -> Self {
        // The edges that start at each vertex form a linked list.
        let (mut last_from, mut earlier) = (vec![None; mesh.vertices.len()], Vec::<Option<u32>>::new());
        let (mut ends, mut triangles) = (Vec::<[u32; 2]>::new(), Vec::<(u32, Option<u32>)>::new());
        let find = |first: Option<u32>, to: u32, earlier: &[Option<u32>], ends: &[[u32; 2]]| {
            std::iter::successors(first, |&edge| earlier[edge as usize]).find(|&edge| ends[edge as usize][1] == to)
        };
        let mut of_triangle = Vec::with_capacity(mesh.triangles.len());
        for (triangle, corners) in (0..).zip(&mesh.triangles) {
            of_triangle.push([0, 1, 2].map(|k| {
                let (from, to) = (corners[k], corners[(k + 1) % 3]);
                if let Some(edge) = find(last_from[to as usize], from, &earlier, &ends) {
                    triangles[edge as usize].1 = Some(triangle);
                    return edge;
                }
                earlier.push(last_from[from as usize].replace(ends.len() as u32));
                ends.push([from, to]);
                triangles.push((triangle, None));
                ends.len() as u32 - 1
            }));
        }
        let starting = |from: u32, to: u32| find(last_from[from as usize], to, &earlier, &ends);
        let edge_of = |&Segment { ends: [from, to], .. }: &Segment| {
            starting(from, to).or_else(|| starting(to, from)).expect("segments are mesh edges")
        };
        let [of_segment, of_border] = [&mesh.boundary, &mesh.borders].map(|own| own.iter().map(edge_of).collect());
        Self { ends, triangles, of_triangle, of_segment, of_border }
    }

    /// The triangle across edge `k` of `triangle`.
    pub fn neighbour(&self, triangle: usize, k: usize) -> Option<usize> {
        let (first, second) = self.triangles[self.of_triangle[triangle][k] as usize];
        if first as usize == triangle { second.map(|other| other as usize) } else { Some(first as usize) }
    }
}
