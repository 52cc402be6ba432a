//! One smooth stretch of edge, γ(t) for t from 0 to 1.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use nalgebra::Matrix2;

use super::{Point, angle_between, distance_to_segment, left_of};
use crate::geometry::quadrature::gauss_legendre;

/// The term `cos · cos kθ + sin · sin kθ` of a polar radius, with k the `order`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Harmonic {
    pub order: u32,
    pub cos: f64,
    pub sin: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Curve {
    Line([Point; 2]),
    /// `center + axes · (cos θ, sin θ)` with θ = `start + sweep · t`: a circular or elliptical arc.
    Arc {
        center: Point,
        axes: Matrix2<f64>,
        start: f64,
        sweep: f64,
    },
    /// A Bézier curve, by its control points.
    Cubic([Point; 4]),
    /// `center + r(θ) (cos θ, sin θ)` with θ = `start + sweep · t` and r the sum of the harmonics.
    Polar {
        center: Point,
        radius: Vec<Harmonic>,
        start: f64,
        sweep: f64,
    },
}

impl Curve {
    /// The circular arc through three points; `None` if they are in line.
    pub fn arc_through(from: Point, through: Point, to: Point) -> Option<Self> {
        let sweep = 2.0 * angle_between(through - from, to - through);
        let bends = (1e-7..TAU - 1e-7).contains(&sweep.abs());
        (bends && from != to).then(|| Self::arc_between(from, to, sweep))
    }

    /// The circular arc between two distinct points that turns by `sweep`, anticlockwise if positive.
    pub fn arc_between(from: Point, to: Point, sweep: f64) -> Self {
        let center = (from + to) / 2.0 + left_of(to - from) / (2.0 * (sweep / 2.0).tan());
        let spoke = from - center;
        Self::Arc { center, axes: Matrix2::from_columns(&[spoke, left_of(spoke)]), start: 0.0, sweep }
    }

    /// γ, γ′ and γ″.
    pub fn jet(&self, t: f64) -> [Point; 3] {
        match self {
            Self::Line([from, to]) => [from.lerp(to, t), to - from, Point::zeros()],
            Self::Arc { center, axes, start, sweep } => {
                let spoke = direction(start + sweep * t);
                [center + axes * spoke, axes * left_of(spoke) * *sweep, axes * spoke * -sweep.powi(2)]
            }
            Self::Cubic([a, b, c, d]) => {
                let (ab, bc, cd) = (a.lerp(b, t), b.lerp(c, t), c.lerp(d, t));
                let (abc, bcd) = (ab.lerp(&bc, t), bc.lerp(&cd, t));
                [abc.lerp(&bcd, t), (bcd - abc) * 3.0, (ab - bc * 2.0 + cd) * 6.0]
            }
            Self::Polar { center, radius, start, sweep } => {
                let angle = start + sweep * t;
                let (mut r, mut slope, mut bend) = (0.0, 0.0, 0.0);
                for term in radius {
                    let order = f64::from(term.order);
                    let (sin, cos) = (order * angle).sin_cos();
                    let value = term.cos * cos + term.sin * sin;
                    r += value;
                    slope += order * (term.sin * cos - term.cos * sin);
                    bend -= order * order * value;
                }
                let (out, along) = (direction(angle), left_of(direction(angle)));
                [
                    center + out * r,
                    (out * slope + along * r) * *sweep,
                    (out * (bend - r) + along * (2.0 * slope)) * sweep.powi(2),
                ]
            }
        }
    }

    pub fn point(&self, t: f64) -> Point {
        self.jet(t)[0]
    }

    /// The unit tangent.
    pub fn tangent(&self, t: f64) -> Point {
        self.moving_jet(t)[1].normalize()
    }

    /// Positive where the curve turns left, so on a convex edge of a plate.
    pub fn curvature(&self, t: f64) -> f64 {
        let [_, velocity, acceleration] = self.moving_jet(t);
        velocity.perp(&acceleration) / velocity.norm().powi(3)
    }

    /// A cubic stands still at an end that doubles as a control point, so look just beside it.
    fn moving_jet(&self, t: f64) -> [Point; 3] {
        let jet = self.jet(t);
        match self {
            Self::Cubic([a, b, c, d]) if jet[1].norm() <= 1e-7 * ((c - a).norm() + (d - b).norm()) => {
                self.jet(if t < 0.5 { t + 1e-5 } else { t - 1e-5 })
            }
            _ => jet,
        }
    }

    /// Exact for a line or an arc, and otherwise to about a percent.
    pub fn rough_length(&self) -> f64 {
        let count = 2 * self.feature_count();
        (0..count).map(|index| self.jet((index as f64 + 0.5) / count as f64)[1].norm()).sum::<f64>() / count as f64
    }

    pub fn is_straight(&self) -> bool {
        matches!(self, Self::Line(_))
    }

    /// The centre and radius, if it is an arc of a circle.
    pub fn circle(&self) -> Option<(Point, f64)> {
        let Self::Arc { center, axes, .. } = self else { return None };
        let [first, second] = [0, 1].map(|k| Point::from(axes.column(k)));
        let misfit = (left_of(first) - second).norm().min((left_of(first) + second).norm());
        (misfit < 1e-9 * first.norm()).then_some((*center, first.norm()))
    }

    /// Into how many equal spans of t to cut the curve so that no feature can hide within one.
    pub fn feature_count(&self) -> usize {
        match self {
            Self::Line(_) => 1,
            Self::Arc { sweep, .. } => (sweep.abs() / (PI / 4.0) - 1e-9).ceil().max(1.0) as usize,
            Self::Cubic(_) => 2,
            Self::Polar { radius, .. } => 8 * radius.iter().map(|term| term.order as usize).fold(1, usize::max),
        }
    }

    /// The parameter of the point that stands square above `fraction` of the chord of `span`.
    /// Unlike t itself, this runs evenly along any short stretch of any curve.
    pub fn above_chord(&self, span: [f64; 2], fraction: f64) -> f64 {
        let from = self.point(span[0]);
        let chord = self.point(span[1]) - from;
        root_within(span, span[0] + fraction * (span[1] - span[0]), |t| {
            let [point, velocity, _] = self.jet(t);
            ((point - from).dot(&chord) - fraction * chord.norm_squared(), velocity.dot(&chord))
        })
    }

    /// The parameter of the point nearest to `target` within a `span` that turns little.
    pub fn nearest_within(&self, span: [f64; 2], target: Point) -> f64 {
        let recedes = |t: f64| (self.point(t) - target).dot(&self.tangent(t));
        if recedes(span[0]) < 0.0 && recedes(span[1]) > 0.0 {
            return root_within(span, span[0].midpoint(span[1]), |t| {
                let [point, velocity, acceleration] = self.jet(t);
                let offset = point - target;
                (offset.dot(&velocity), velocity.norm_squared() + offset.dot(&acceleration))
            });
        }
        let [to_start, to_end] = span.map(|t| (self.point(t) - target).norm_squared());
        if to_start <= to_end { span[0] } else { span[1] }
    }

    pub fn reversed(&self) -> Self {
        self.part([1.0, 0.0])
    }

    /// The stretch from one parameter to another, which may run backwards.
    pub fn part(&self, [from, to]: [f64; 2]) -> Self {
        let mut curve = self.clone();
        match &mut curve {
            Self::Line(ends) => *ends = [self.point(from), self.point(to)],
            Self::Cubic(points) => {
                let ([start, leaving, _], [end, arriving, _]) = (self.jet(from), self.jet(to));
                *points = [start, start + leaving * ((to - from) / 3.0), end - arriving * ((to - from) / 3.0), end];
            }
            Self::Arc { start, sweep, .. } | Self::Polar { start, sweep, .. } => {
                (*start, *sweep) = (*start + *sweep * from, *sweep * (to - from));
            }
        }
        curve
    }

    /// Spans, in order, whose chords stray from the curve by about `flatness` at most.
    pub fn flat_spans(&self, flatness: f64) -> Vec<[f64; 2]> {
        /// Bounds the work on a curve that dwarfs the flatness asked for.
        const MOST_CHORDS: f64 = 4096.0;
        let (count, mut spans) = (self.feature_count(), Vec::new());
        for [from, to] in (0..count).map(|i| [i, i + 1].map(|k| k as f64 / count as f64)) {
            let bend = [from, from.midpoint(to), to].map(|t| self.jet(t)[2].norm()).into_iter().fold(0.0, f64::max);
            let chords = ((to - from) * (bend / (8.0 * flatness)).sqrt()).ceil().clamp(1.0, MOST_CHORDS);
            let at = |k: usize| if k as f64 == chords { to } else { from + (to - from) * k as f64 / chords };
            spans.extend((0..chords as usize).map(|k| [at(k), at(k + 1)]));
        }
        spans
    }

    /// ½ ∫ (γ - origin) × γ′ dt, which sums to the signed area round a closed chain.
    pub fn swept_area(&self, origin: Point) -> f64 {
        static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(6));
        let count = self.feature_count();
        let term = |span: usize, &(x, weight): &(f64, f64)| {
            let [point, velocity, _] = self.jet((span as f64 + x) / count as f64);
            weight * (point - origin).perp(&velocity)
        };
        (0..count).flat_map(|span| RULE.iter().map(move |node| term(span, node))).sum::<f64>() / (2 * count) as f64
    }

    /// Drawing programs write lines as cubics that stand still at their ends, where the curvature is all rounding.
    pub fn straightened(self, within: f64) -> Self {
        match self {
            Self::Cubic([a, b, c, d]) if [b, c].iter().all(|&handle| distance_to_segment([a, d], handle) < within) => {
                Self::Line([a, d])
            }
            curve => curve,
        }
    }

    /// `count + 1` points at equal steps of t.
    pub fn samples(&self, count: usize) -> impl Iterator<Item = Point> + '_ {
        (0..=count).map(move |i| self.point(i as f64 / count as f64))
    }
}

fn direction(angle: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    Point::new(cos, sin)
}

/// Newton's method for a function that rises through zero in `bracket`, bisecting when it strays.
fn root_within(bracket: [f64; 2], start: f64, value_and_slope: impl Fn(f64) -> (f64, f64)) -> f64 {
    let [mut low, mut high] = bracket;
    let mut t = start;
    for _ in 0..60 {
        let (value, slope) = value_and_slope(t);
        *(if value < 0.0 { &mut low } else { &mut high }) = t;
        let newton = t - value / slope;
        let next = if (low..=high).contains(&newton) { newton } else { low.midpoint(high) };
        if (next - t).abs() <= 1e-10 * (bracket[1] - bracket[0]) {
            return next;
        }
        t = next;
    }
    t
}
