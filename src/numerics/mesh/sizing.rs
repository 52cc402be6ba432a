//! How fine a mesh is wanted.

use crate::geometry::Point;
use crate::run::SolveError;

pub struct Sizing<'a> {
    /// The wanted length of edges at a point.
    pub size: &'a dyn Fn(Point) -> f64,
    /// The most that the plate's edge may turn along one segment, in radians.
    pub max_turn: f64,
    pub max_triangles: usize,
}

impl Sizing<'_> {
    pub(super) fn allow(&self, triangles: usize) -> Result<(), SolveError> {
        match triangles <= self.max_triangles {
            true => Ok(()),
            false => Err(SolveError::TooManyTriangles { limit: self.max_triangles }),
        }
    }
}
