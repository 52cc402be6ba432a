//! Gives polygons back the lines and arcs that they trace, so that they mesh as cheaply as those.
//!
//! An arc keeps the ends and the area of the sides that it replaces. It strays from them by no more than the sag of
//! the longest, and the rounding of their coordinates.

use std::f64::consts::{PI, TAU};

use numerics::geometry::{Curve, Frame, Point, angle_between, edges_of, outline};

/// A circle of fewer than 20 sides is taken to be meant as a polygon.
const SHARPEST_TURN: f64 = TAU / 19.5;
const FEWEST_SIDES: usize = 4;
/// In radians. A flatter run is better left as it is.
const LEAST_SWEEP: f64 = 0.05;
/// Rounding makes some corners of a small arc sharper than others, but never as sharp as a chamfer.
const SHARPEST_CORNER: f64 = TAU / 9.0;
/// Shapes may be snapped to this many of the file's grid steps. Coarser multiples are the designer's round numbers.
const COARSEST_SNAP: f64 = 10.0;
/// The same for a file without a grid, as a share of an arc's size.
const COARSEST_DIGIT: f64 = 2e-3;
/// So many corners do not lie within their last digit of one arc by chance, however coarse that digit is.
const MANY_SIDES: usize = 32;
/// Of the radius. A smaller arc cannot be told from any other shape.
const COARSEST_ROUNDING: f64 = 0.03;

/// How far rounding may have moved a ring's corners.
#[derive(Clone, Copy)]
struct Rounding {
    last_digit: f64,
    grid: Option<f64>,
}

impl Rounding {
    fn on_arc(self, radius: f64, sweep: f64, sides: usize) -> f64 {
        let credible = match self.grid {
            Some(grid) => COARSEST_SNAP * grid,
            None if sides >= MANY_SIDES => f64::INFINITY,
            None => COARSEST_DIGIT * radius * sweep.min(1.0),
        };
        self.last_digit.max(self.grid.unwrap_or(0.0)).min(credible).min(COARSEST_ROUNDING * radius)
    }
}

/// Makes one line of consecutive ones that run the same way.
pub fn merge_lines(ring: Vec<Curve>) -> Vec<Curve> {
    let merged = |first: &Curve, second: &Curve| match (first, second) {
        (Curve::Line([a, b]), Curve::Line([c, d])) if angle_between(b - a, d - c).abs() < 1e-9 => {
            Some(Curve::Line([*a, *d]))
        }
        _ => None,
    };
    let mut curves: Vec<Curve> = Vec::new();
    for curve in ring {
        match curves.last().and_then(|last| merged(last, &curve)) {
            Some(line) => *curves.last_mut().expect("it was merged with") = line,
            None => curves.push(curve),
        }
    }
    if let [first, _, .., last] = curves.as_slice()
        && let Some(line) = merged(last, first)
    {
        curves.pop();
        curves[0] = line;
    }
    curves
}

/// Adds the place of each new arc to `fitted`.
pub fn fit(mut ring: Vec<Curve>, grid: Option<f64>, fitted: &mut Vec<Point>) -> Vec<Curve> {
    let rounding = Rounding { last_digit: last_digit(&ring), grid };
    if ring.iter().all(Curve::is_straight)
        && let Some(circle) = circle_of(&ring.iter().map(|side| side.point(0.0)).collect::<Vec<_>>(), rounding)
    {
        fitted.push(circle.point(0.0));
        return vec![circle];
    }
    // The longest side is the least likely to be part of an arc, so none is cut in two by starting there.
    let length = |index: &usize| (ring[*index].point(1.0) - ring[*index].point(0.0)).norm();
    let longest = (0..ring.len()).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
    ring.rotate_left(longest);

    let mut curves = Vec::new();
    for run in ring.chunk_by(|a, b| a.is_straight() && b.is_straight()) {
        let vertices: Vec<Point> =
            run.iter().map(|side| side.point(0.0)).chain([run[run.len() - 1].point(1.0)]).collect();
        let mut start = 0;
        while start < run.len() {
            let (sides, arc) = longest_arc(&vertices[start..], rounding).unzip();
            fitted.extend(arc.iter().map(|arc| arc.point(0.5)));
            curves.push(arc.unwrap_or_else(|| run[start].clone()));
            start += sides.unwrap_or(1);
        }
    }
    curves
}

/// The coarsest power of ten of which every coordinate is a multiple, or 0.
fn last_digit(ring: &[Curve]) -> f64 {
    let size = Frame::around(ring.iter().map(|curve| curve.point(0.0))).scale;
    let fits =
        |step: &f64| ring.iter().all(|c| c.point(0.0).iter().all(|x| (x / step - (x / step).round()).abs() < 1e-4));
    (1..7).map(|digits| 10f64.powf(size.log10().ceil() - f64::from(digits))).find(fits).unwrap_or(0.0)
}

/// How many sides from the first make an arc, and the arc. The count grows by leaps, then by halves of one.
fn longest_arc(vertices: &[Point], rounding: Rounding) -> Option<(usize, Curve)> {
    let attempt = |sides: usize| arc_of(vertices.get(..=sides)?, rounding).map(|arc| (sides, arc));
    // Rounding or flatness can spoil a short run of a long arc.
    let mut best = [FEWEST_SIDES, 4 * FEWEST_SIDES, 16 * FEWEST_SIDES].into_iter().find_map(attempt)?;
    let (mut leap, mut is_growing) = (best.0, true);
    while leap > 0 {
        match attempt(best.0 + leap) {
            Some(longer) => best = longer,
            None => is_growing = false,
        }
        leap = if is_growing { 2 * leap } else { leap / 2 };
    }
    Some(best)
}

fn arc_of(vertices: &[Point], rounding: Rounding) -> Option<Curve> {
    let (from, to) = (vertices[0], vertices[vertices.len() - 1]);
    let area: f64 = vertices.windows(2).map(|side| (side[0] - from).perp(&(side[1] - from)) / 2.0).sum();
    // The area between an arc and its chord rises with the sweep.
    let area_at = |sweep: f64| (to - from).norm_squared() * (sweep - sweep.sin()) / (8.0 * (sweep / 2.0).sin().powi(2));
    let bracket = (0..50).fold([0.0, TAU], |[low, high]: [f64; 2], _| {
        let middle = low.midpoint(high);
        if area_at(middle) < area.abs() { [middle, high] } else { [low, middle] }
    });
    let sweep = Some(bracket[0]).filter(|sweep| (LEAST_SWEEP..0.95 * TAU).contains(sweep))?;
    let arc = Curve::arc_between(from, to, sweep.copysign(area));
    let Curve::Arc { center, .. } = arc else { return None };
    let sides: Vec<[Point; 2]> = vertices.windows(2).map(|side| [side[0], side[1]]).collect();
    traces(&sides, center, (from - center).norm(), sweep, rounding).then_some(arc)
}

fn circle_of(vertices: &[Point], rounding: Rounding) -> Option<Curve> {
    let sides: Vec<[Point; 2]> = edges_of(vertices).collect();
    let (origin, fan) = (vertices[0], |[a, b]: &[Point; 2]| (a - vertices[0]).perp(&(b - vertices[0])) / 2.0);
    let area: f64 = sides.iter().map(fan).sum();
    let center =
        origin + sides.iter().map(|side| (side[0] + side[1] - origin * 2.0) * fan(side)).sum::<Point>() / (3.0 * area);
    let radius = (area.abs() / PI).sqrt();
    traces(&sides, center, radius, TAU, rounding)
        .then(|| outline::oriented(outline::circle(center, radius), area < 0.0).remove(0))
}

fn traces(sides: &[[Point; 2]], center: Point, radius: f64, sweep: f64, rounding: Rounding) -> bool {
    let turn = sweep / sides.len() as f64;
    let sag = |turn: f64| radius * (1.0 - (turn / 2.0).cos());
    let longest = sides.iter().map(|[from, to]| (to - from).norm()).fold(0.0, f64::max);
    // A side that is far longer than the rest is no facet.
    let allowed = sag(longest / radius).min(1.5 * sag(turn)) + rounding.on_arc(radius, sweep, sides.len());
    let is_near = |point: Point| ((point - center).norm() - radius).abs() <= allowed;
    let is_smooth =
        |[a, b]: [Point; 2], [c, d]: [Point; 2]| b != c || angle_between(b - a, d - c).abs() <= SHARPEST_CORNER;
    turn <= SHARPEST_TURN
        && sides.iter().all(|&[from, to]| is_near(from) && is_near((from + to) / 2.0))
        && sides.iter().zip(sides.iter().cycle().skip(1)).all(|(&side, &next)| is_smooth(side, next))
}
