//! Values at a triangle's corners.

use nalgebra::Matrix2;

use crate::geometry::Point;

#[inline]
pub fn at_corners<T: Copy>(values: &[T], &[a, b, c]: &[u32; 3]) -> [T; 3] {
    [values[a as usize], values[b as usize], values[c as usize]]
}

/// The gradient of the linear vector field that has these `values` at a triangle's corners.
#[inline]
pub fn gradient(hats: &[Point; 3], values: &[Point; 3]) -> Matrix2<f64> {
    (values[1] - values[0]) * hats[1].transpose() + (values[2] - values[0]) * hats[2].transpose()
}
