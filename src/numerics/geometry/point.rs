//! Points and vectors in the plane of the plate.

pub type Point = nalgebra::Vector2<f64>;

/// `vector` turned a quarter turn anticlockwise.
pub fn left_of(vector: Point) -> Point {
    Point::new(-vector.y, vector.x)
}

/// The signed angle from one direction to another, in (-π, π].
pub fn angle_between(from: Point, to: Point) -> f64 {
    from.perp(&to).atan2(from.dot(&to))
}

/// How far along the segment `ends` its point nearest to `point` lies, from 0 to 1.
pub fn fraction_along(ends: [Point; 2], point: Point) -> f64 {
    let chord = ends[1] - ends[0];
    ((point - ends[0]).dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

pub fn distance_to_segment(ends: [Point; 2], point: Point) -> f64 {
    (ends[0].lerp(&ends[1], fraction_along(ends, point)) - point).norm()
}

pub fn circumcentre([a, b, c]: [Point; 3]) -> Point {
    let (b, c) = (b - a, c - a);
    a + left_of(b * c.norm_squared() - c * b.norm_squared()) / (2.0 * b.perp(&c))
}
