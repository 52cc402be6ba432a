//! The distance from each vertex to the nearest hole, without a new search for every small move.

use crate::geometry::{Plate, Point};

/// A vertex keeps its nearest point until it has moved by this share of the distance to it. The error is
/// of second order in the share, unless another hole has become the nearest.
const STALE_SHARE: f64 = 0.15;

#[derive(Default)]
pub struct HoleDistances {
    searches: Vec<Search>,
}

struct Search {
    from: Point,
    nearest: Point,
}

impl HoleDistances {
    /// The plate must have a hole.
    pub fn measure(&mut self, plate: &Plate, vertices: &[Point]) -> Vec<f64> {
        let search = |from: Point| {
            let (place, _) = plate.nearest_edge_where(from, |side| side.ring > 0).expect("the plate has a hole");
            Search { from, nearest: plate.point_at(place) }
        };
        self.searches.extend(vertices[self.searches.len()..].iter().copied().map(search));
        let distance = |(last, &vertex): (&mut Search, &Point)| {
            if (vertex - last.from).norm() > STALE_SHARE * (last.nearest - last.from).norm() {
                *last = search(vertex);
            }
            (last.nearest - vertex).norm()
        };
        self.searches.iter_mut().zip(vertices).map(distance).collect()
    }
}
