//! The edges of a mesh, and which triangles meet across them.

use super::Mesh;

#[derive(Debug, Clone)]
pub struct Edges {
    /// In the direction that the first of `triangles` runs along it.
    pub ends: Vec<[u32; 2]>,
    pub triangles: Vec<(u32, Option<u32>)>,
    pub of_triangle: Vec<[u32; 3]>,
    /// The edge of each of the mesh's boundary segments.
    pub of_segment: Vec<u32>,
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
        let edge_of = |[from, to]: [u32; 2]| find(last_from[from as usize], to, &earlier, &ends);
        let of_segment = mesh.boundary.iter().map(|s| edge_of(s.ends).expect("segments are mesh edges")).collect();
        Self { ends, triangles, of_triangle, of_segment }
    }

    /// The triangle across edge `k` of `triangle`.
    pub fn neighbour(&self, triangle: usize, k: usize) -> Option<usize> {
        let (first, second) = self.triangles[self.of_triangle[triangle][k] as usize];
        if first as usize == triangle { second.map(|other| other as usize) } else { Some(first as usize) }
    }
}
