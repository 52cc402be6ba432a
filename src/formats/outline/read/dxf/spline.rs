//! Rational B-splines, γ(u) = Σ Nᵢ(u) wᵢ Pᵢ / Σ Nᵢ(u) wᵢ, as lines, arcs and cubics.
//!
//! Each knot span is a Bézier curve in the homogeneous points (w P, w). It is kept exactly if it is a polynomial
//! of degree 3 at most or an elliptical arc, and is otherwise halved until cubics fit it.

use nalgebra::{Matrix2, Vector3};

use super::super::shape::quadratic;
use super::super::sheet::too_many_curves;
use numerics::geometry::{Curve, Point};
use study::Refusal;

/// As a share of the spline's size. Half of what is promised, since the error is only sampled.
const TOLERANCE: f64 = 5e-8;
/// The work on a span grows as the cube of the degree. CAD programs stop at 11.
const HIGHEST_DEGREE: usize = 15;
const MOST_HALVINGS: usize = 24;

type Weighted = Vector3<f64>;

pub struct Spline {
    degree: usize,
    controls: Vec<Weighted>,
    knots: Vec<f64>,
    tolerance: f64,
}

impl Spline {
    pub fn new(
        degree: usize,
        points: &[Point],
        mut weights: Vec<f64>,
        mut knots: Vec<f64>,
    ) -> Result<Self, &'static str> {
        let count = points.len();
        if !(1..=HIGHEST_DEGREE).contains(&degree) || count <= degree {
            return Err("its degree is out of range or too high for its control points");
        }
        if weights.is_empty() {
            weights = vec![1.0; count];
        }
        if weights.len() != count || weights.iter().any(|&weight| weight <= 0.0) {
            return Err("it lacks a positive weight for each control point");
        }
        let mut controls: Vec<_> = points.iter().zip(weights).map(|(point, weight)| point.push(1.0) * weight).collect();
        if knots.is_empty() {
            knots = (0..=count + degree).map(|index| index.clamp(degree, count) as f64).collect();
        } else if knots.len() == count + 1 && knots[0] < knots[1] {
            // One period of a periodic spline.
            let period = knots[count] - knots[0];
            controls.extend_from_within(..degree);
            (1..=2 * degree).for_each(|index| knots.push(knots[index] + period));
        } else if knots.len() == count + degree - 1 {
            // Some kernels leave out the outermost knots, which have no effect.
            knots = [&knots[..1], &knots, &knots[knots.len() - 1..]].concat();
        }
        if knots.len() != controls.len() + degree + 1 || !knots.is_sorted() {
            return Err("its knots are out of order or do not match its control points");
        }
        let size = points.iter().map(|point| (point - points[0]).norm()).fold(0.0, f64::max);
        let rounding = 64.0 * f64::EPSILON * points[0].norm();
        Ok(Self { degree, controls, knots, tolerance: (TOLERANCE * size).max(rounding) })
    }

    pub fn curves(&self, max_curves: usize) -> Result<Vec<Curve>, Refusal> {
        let mut curves = Vec::new();
        for span in (self.degree..self.controls.len()).filter(|&span| self.knots[span] < self.knots[span + 1]) {
            let mut pending = vec![((0..=self.degree).map(|index| self.blossom(span, index)).collect::<Vec<_>>(), 0)];
            while let Some((bezier, halvings)) = pending.pop() {
                let fits = |cubic: &Curve| halvings == MOST_HALVINGS || !strays(cubic, &bezier, self.tolerance);
                match exact(&bezier).or_else(|| Some(hermite(&bezier)).filter(fits)) {
                    Some(curve) if curves.len() < max_curves => curves.push(curve),
                    Some(_) => return Err(too_many_curves("A spline", max_curves)),
                    None => pending.extend(cut(&bezier, 0.5).into_iter().rev().map(|half| (half, halvings + 1))),
                }
            }
        }
        Ok(curves)
    }

    /// De Boor's algorithm, fed the span's end `index` times and its start otherwise, gives that Bézier point.
    fn blossom(&self, span: usize, index: usize) -> Weighted {
        let first = span - self.degree;
        let mut points = self.controls[first..=span].to_vec();
        for level in 1..=self.degree {
            let parameter = self.knots[span + usize::from(level <= index)];
            for j in (level..=self.degree).rev() {
                let (low, high) = (self.knots[first + j], self.knots[span + 1 + j - level]);
                points[j] = points[j - 1].lerp(&points[j], (parameter - low) / (high - low));
            }
        }
        points[self.degree]
    }
}

fn plain(point: &Weighted) -> Point {
    point.xy() / point.z
}

fn exact(bezier: &[Weighted]) -> Option<Curve> {
    const SAME_WEIGHT: f64 = 1e-12;
    let is_polynomial = bezier.iter().all(|point| (point.z / bezier[0].z - 1.0).abs() < SAME_WEIGHT);
    match *bezier.iter().map(plain).collect::<Vec<_>>() {
        [a, b] => Some(Curve::Line([a, b])),
        [a, b, c] if is_polynomial => Some(quadratic([a, b, c])),
        [a, b, c] => elliptical_arc([a, b, c], bezier[1].z / (bezier[0].z * bezier[2].z).sqrt()),
        [a, b, c, d] if is_polynomial => Some(Curve::Cubic([a, b, c, d])),
        _ => None,
    }
}

/// With end weights of 1, the middle weight is the cosine of half the sweep.
fn elliptical_arc([from, handle, to]: [Point; 3], cos: f64) -> Option<Curve> {
    /// Closer to a parabola or a line than this, the centre is lost to rounding.
    const DISTINCT: f64 = 1e-6;
    let (middle, half_chord, sin_squared) = ((from + to) / 2.0, (to - from) / 2.0, 1.0 - cos * cos);
    let bends = (handle - middle).perp(&half_chord).abs() > DISTINCT * half_chord.norm_squared();
    (sin_squared > DISTINCT && bends).then(|| {
        let spoke = (handle - middle) * (cos / sin_squared);
        let axes = Matrix2::from_columns(&[spoke, half_chord / sin_squared.sqrt()]);
        Curve::Arc { center: middle - spoke * cos, axes, start: -cos.acos(), sweep: 2.0 * cos.acos() }
    })
}

/// The cubic with the same ends and the same velocities there.
fn hermite(bezier: &[Weighted]) -> Curve {
    let degree = bezier.len() - 1;
    let handle = |end: &Weighted, next: &Weighted| plain(end).lerp(&plain(next), degree as f64 / 3.0 * next.z / end.z);
    let (first, last) = (&bezier[0], &bezier[degree]);
    Curve::Cubic([plain(first), handle(first, &bezier[1]), handle(last, &bezier[degree - 1]), plain(last)])
}

fn strays(cubic: &Curve, bezier: &[Weighted], tolerance: f64) -> bool {
    [0.5, 0.25, 0.75].into_iter().any(|t| (plain(&cut(bezier, t)[1][0]) - cubic.point(t)).norm() > tolerance)
}

/// De Casteljau's algorithm: the parts before and after `t`.
fn cut(bezier: &[Weighted], t: f64) -> [Vec<Weighted>; 2] {
    let (mut before, mut after) = (Vec::with_capacity(bezier.len()), bezier.to_vec());
    for count in (0..bezier.len()).rev() {
        before.push(after[0]);
        (0..count).for_each(|index| after[index] = after[index].lerp(&after[index + 1], t));
    }
    [before, after]
}

/// The C² cubic spline through `points`, by chord length. An end whose tangent is zero is left unbent.
pub fn interpolated(mut points: Vec<Point>, tangents: [Point; 2], is_closed: bool) -> Vec<Curve> {
    /// Each sweep at least halves the error, since the system is diagonally dominant by a factor of two.
    const SWEEPS: usize = 52;
    points.extend(points.first().copied().filter(|_| is_closed));
    points.dedup();
    let Some(last) = points.len().checked_sub(1).filter(|&last| last > 0) else { return Vec::new() };
    let chords: Vec<(f64, Point)> =
        points.windows(2).map(|ends| ends[1] - ends[0]).map(|chord| (chord.norm(), chord.normalize())).collect();
    let mut slopes = vec![Point::zeros(); last + 1];
    for index in (0..SWEEPS).flat_map(|_| 0..=last) {
        slopes[index] = if is_closed || (1..last).contains(&index) {
            let (before, after) = ((index + last - 1) % last, index % last);
            let pull = |chord: usize, neighbour: usize| (chords[chord].1 * 3.0 - slopes[neighbour]) / chords[chord].0;
            (pull(before, before) + pull(after, after + 1)) / (2.0 / chords[before].0 + 2.0 / chords[after].0)
        } else {
            let (tangent, chord, neighbour) =
                if index == 0 { (tangents[0], 0, 1) } else { (tangents[1], last - 1, last - 1) };
            tangent.try_normalize(0.0).unwrap_or((chords[chord].1 * 3.0 - slopes[neighbour]) / 2.0)
        };
    }
    let cubic = |index: usize| {
        let (from, to, third) = (points[index], points[index + 1], chords[index].0 / 3.0);
        Curve::Cubic([from, from + slopes[index] * third, to - slopes[index + 1] * third, to])
    };
    (0..last).map(cubic).collect()
}
