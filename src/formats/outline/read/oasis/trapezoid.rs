//! The corners of OASIS trapezoids, within a box whose lower left corner is the origin.

use numerics::geometry::Point;

/// The slanting sides are offset by `a` and `b`: the left and the right one, or if `is_vertical` the lower and the upper.
pub fn corners([width, height]: [f64; 2], [a, b]: [f64; 2], is_vertical: bool) -> Vec<Point> {
    let ([a_in, b_in], [a_out, b_out]) = ([a.max(0.0), b.max(0.0)], [a.min(0.0), b.min(0.0)]);
    let corners = match is_vertical {
        true => [[0.0, a_in], [0.0, height + b_out], [width, height - b_in], [width, -a_out]],
        false => [[a_in, height], [width + b_out, height], [width - b_in, 0.0], [-a_out, 0.0]],
    };
    corners.map(Point::from).into()
}

/// The box of a compact trapezoid. Triangles and the square give only one of its sides.
pub fn compact_size(kind: u64, [width, height]: [Option<f64>; 2]) -> Option<[f64; 2]> {
    Some(match kind {
        16..=19 | 25 => [width?; 2],
        20 | 21 => [2.0 * height?, height?],
        22 | 23 => [width?, 2.0 * width?],
        _ => [width?, height?],
    })
}

/// The 26 kinds whose sides slant at 45°.
pub fn compact_corners(kind: u64, size: [f64; 2]) -> Option<Vec<Point>> {
    let ([a, b], is_vertical) = match kind {
        0 | 16 => ([0.0, -1.0], false),
        1 | 17 => ([0.0, 1.0], false),
        2 | 18 => ([1.0, 0.0], false),
        3 | 19 => ([-1.0, 0.0], false),
        4 | 20 => ([1.0, -1.0], false),
        5 | 21 => ([-1.0, 1.0], false),
        6 => ([1.0, 1.0], false),
        7 => ([-1.0, -1.0], false),
        8 => ([0.0, 1.0], true),
        9 => ([0.0, -1.0], true),
        10 => ([-1.0, 0.0], true),
        11 => ([1.0, 0.0], true),
        12 | 22 => ([-1.0, 1.0], true),
        13 | 23 => ([1.0, -1.0], true),
        14 => ([-1.0, -1.0], true),
        15 => ([1.0, 1.0], true),
        24 | 25 => ([0.0, 0.0], false),
        _ => return None,
    };
    let slant = size[usize::from(!is_vertical)];
    Some(corners(size, [a * slant, b * slant], is_vertical))
}
