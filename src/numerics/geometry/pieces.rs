//! The edge cut into nearly straight pieces, which a spatial index can hold.

use rstar::{AABB, PointDistance, RTreeObject};

use super::{Curve, Point, angle_between, distance_to_segment};

/// Edges closer than this, on the normalised plate, touch.
pub const CONTACT: f64 = 1e-7;
/// The most that a tangent leans from its piece's chord, in radians.
const MAX_LEAN: f64 = 0.1;
/// Cusps never become straight, so halving has to stop.
const SHORTEST_SPAN: f64 = 1e-7;

/// A place on the edge: the parameter `t` along `plate.sides()[side]`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EdgePoint {
    pub side: usize,
    pub t: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Piece {
    pub side: usize,
    pub span: [f64; 2],
    pub ends: [Point; 2],
    /// The largest angle between the chord and a tangent.
    pub lean: f64,
}

impl Piece {
    pub fn new(curve: &Curve, side: usize, span: [f64; 2]) -> Self {
        let ends = span.map(|t| curve.point(t));
        let lean_at = |fraction: f64| {
            let tangent = curve.tangent(span[0] + fraction * (span[1] - span[0]));
            angle_between(ends[1] - ends[0], tangent).abs()
        };
        let lean = match curve.is_straight() {
            true => 0.0,
            false => [0.0, 0.3, 0.7, 1.0].map(lean_at).into_iter().fold(0.0, f64::max),
        };
        Self { side, span, ends, lean }
    }

    pub fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).norm()
    }

    /// A bound on how far the curve strays from the chord.
    pub fn bulge(&self) -> f64 {
        0.5 * self.length() * self.lean
    }

    pub fn halves(&self, curve: &Curve) -> [Self; 2] {
        let [from, to] = self.span;
        [[from, from.midpoint(to)], [from.midpoint(to), to]].map(|span| Self::new(curve, self.side, span))
    }

    /// The pieces of a whole curve, in order.
    pub fn cut(curve: &Curve, side: usize) -> Vec<Self> {
        let count = curve.feature_count();
        let span = |i: usize| [i, i + 1].map(|k| k as f64 / count as f64);
        let mut pending: Vec<Self> = (0..count).rev().map(|i| Self::new(curve, side, span(i))).collect();
        let mut pieces = Vec::new();
        while let Some(piece) = pending.pop() {
            if piece.lean > MAX_LEAN && piece.span[1] - piece.span[0] > SHORTEST_SPAN {
                pending.extend(piece.halves(curve).into_iter().rev());
            } else {
                pieces.push(piece);
            }
        }
        pieces
    }
}

impl RTreeObject for Piece {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        let [from, to] = self.ends;
        let margin = Point::repeat(self.bulge() + CONTACT);
        AABB::from_corners((from.inf(&to) - margin).into(), (from.sup(&to) + margin).into())
    }
}

impl PointDistance for Piece {
    /// A lower bound on the squared distance to the curve.
    fn distance_2(&self, point: &[f64; 2]) -> f64 {
        (distance_to_segment(self.ends, Point::from(*point)) - self.bulge()).max(0.0).powi(2)
    }
}
