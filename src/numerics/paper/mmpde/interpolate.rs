//! The next physical mesh: the piecewise linear map from the computational mesh to the physical, at ξ̂.

use super::corners::at_corners;
use crate::fem::Space;
use crate::geometry::Point;
use crate::mesh::barycentric;

/// A point this far outside a triangle, in barycentric terms, counts as on its edge.
const ROUNDING: f64 = 1e-12;
/// A walk can circle in a mesh that is not Delaunay. The move that results is then refused as too large.
const LONGEST_WALK: usize = 200;

pub fn inner_vertices(space: &Space, computational: &[Point], reference: &[Point]) -> Vec<Point> {
    let triangles = &space.mesh.triangles;
    let mut homes = vec![0; reference.len()];
    space.nodes.iter().enumerate().for_each(|(entry, &vertex)| homes[vertex as usize] = entry / 3);
    let image = |(&point, mut triangle): (&Point, usize)| {
        let mut at = barycentric(at_corners(computational, &triangles[triangle]), point);
        for _ in 0..LONGEST_WALK {
            let outside = (0..3).filter(|&corner| at[corner] < -ROUNDING);
            let exits =
                outside.filter_map(|corner| Some((at[corner], space.edges.neighbour(triangle, (corner + 1) % 3)?)));
            // Just beyond a chord of a curved edge there is no exit, and the map is extended.
            let Some((_, next)) = exits.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            (triangle, at) = (next, barycentric(at_corners(computational, &triangles[next]), point));
        }
        let [a, b, c] = space.mesh.corners(triangle);
        a * at[0] + b * at[1] + c * at[2]
    };
    reference[..space.free_count].iter().zip(homes).map(image).collect()
}
