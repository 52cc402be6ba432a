//! Union and difference of regions that keep their curves.
//!
//! The curves are flattened, i_overlay combines the polygons, and each edge of the outcome is traced back to the
//! curve that it came from. The joints are then moved onto the true intersections.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::float::overlay::{FloatOverlay, OverlayOptions};
use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree};

use super::outline::enclosed_area;
use super::{Curve, Frame, Point, edges_of, fraction_along, left_of};

/// How far a chord may stray from its curve, relative to half the size of what is kept.
pub const FLATNESS: f64 = 1e-6;
/// What is removed grows by this many times the flatness more than the join, so that flush edges leave no sliver.
const GROWTH: f64 = 3.0;
/// Parts shorter than this many times the flatness are only the traces of that growth.
const SHORTEST_PART: f64 = 20.0;
/// A cusp is cut off where it is this many times the flatness wide.
const BLUNT_TIP: f64 = 300.0;
/// The sine of the smallest angle at which two curves still cross at a well-defined point.
const CROSSING_SINE: f64 = 0.02;

/// A stretch of an input curve. `source` counts the curves that are kept, then those removed.
#[derive(Debug, Clone)]
pub struct Part {
    pub curve: Curve,
    pub source: usize,
}

#[derive(Clone, Copy)]
struct Stretch {
    source: usize,
    span: [f64; 2],
}

type Chord = GeomWithData<Line<[f64; 2]>, Stretch>;

/// How finely shapes are told apart.
#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    /// How far a chord may stray from its curve.
    pub flatness: f64,
    /// Gaps of up to this width between kept shapes are closed.
    pub join: f64,
}

impl Tolerance {
    fn kept_growth(&self) -> f64 {
        // A gap of exactly that width is closed too.
        0.505 * self.join
    }

    fn removed_growth(&self) -> f64 {
        self.join + GROWTH * self.flatness
    }

    pub fn shortest_part(&self) -> f64 {
        (SHORTEST_PART * self.flatness).max(1.5 * self.join)
    }
}

/// What lies in any of `kept` and in none of `removed`, to a millionth of the size of what is kept.
pub fn difference(kept: &[Vec<Curve>], removed: &[Vec<Curve>]) -> Vec<Vec<Vec<Part>>> {
    let extent = Frame::around(kept.iter().flatten().flat_map(|curve| curve.samples(2 * curve.feature_count())));
    difference_within(kept, removed, Tolerance { flatness: FLATNESS * extent.scale, join: 0.0 })
}

/// Both are closed chains with their material on the left. Each connected piece comes as its outline, then its holes.
pub fn difference_within(kept: &[Vec<Curve>], removed: &[Vec<Curve>], tolerance: Tolerance) -> Vec<Vec<Vec<Part>>> {
    combined(kept, removed, tolerance, tolerance.kept_growth(), FillRule::NonZero)
}

/// What normalised chains, which may cross themselves, wind round anticlockwise.
pub(super) fn wound_positively(chains: &[Vec<Curve>]) -> Vec<Vec<Vec<Part>>> {
    wound_positively_within(chains, FLATNESS, 0.0)
}

/// The same for chains of any size. A negative `join` opens necks of up to that width, as a positive one closes gaps.
pub fn wound_positively_within(chains: &[Vec<Curve>], flatness: f64, join: f64) -> Vec<Vec<Vec<Part>>> {
    let tolerance = Tolerance { flatness, join: join.abs() };
    combined(chains, &[], tolerance, tolerance.kept_growth().copysign(join), FillRule::Positive)
}

fn combined(
    kept: &[Vec<Curve>],
    removed: &[Vec<Curve>],
    tolerance: Tolerance,
    kept_growth: f64,
    fill: FillRule,
) -> Vec<Vec<Vec<Part>>> {
    let (curves, flatness): (Vec<&Curve>, _) = (kept.iter().chain(removed).flatten().collect(), tolerance.flatness);
    if !flatness.is_normal() {
        return Vec::new();
    }
    let (mut chords, mut first) = (Vec::new(), 0);
    let [subject, clip] = [(kept, kept_growth), (removed, tolerance.removed_growth())].map(|(chains, growth)| {
        let polygon = |chain: &Vec<Curve>| {
            first += chain.len();
            flattened(chain, first - chain.len(), flatness, growth, &mut chords)
        };
        chains.iter().map(polygon).collect::<Vec<_>>()
    });
    let mut options = OverlayOptions::ogc();
    (options.preserve_input_collinear, options.preserve_output_collinear, options.clean_result) = (true, true, false);
    let mut overlay =
        FloatOverlay::<[f64; 2], i64>::from_subj_and_clip_custom(&subject, &clip, options, Solver::default());
    let chords = RTree::bulk_load(chords);
    let restore = |contour: &Vec<[f64; 2]>| {
        let parts = joined(traced(contour, &chords, 1e-3 * flatness), &curves, tolerance);
        let polygon: Vec<Point> = contour.iter().map(|&point| Point::from(point) - Point::from(contour[0])).collect();
        let [flat_area, length] =
            edges_of(&polygon).fold([0.0; 2], |[a, l], [p, q]| [a + p.perp(&q) / 2.0, l + (q - p).norm()]);
        let area = enclosed_area(parts.iter().map(|part| &part.curve));
        // A ring about as thin as the growth is an artefact, and its curves may even enclose a negative area.
        ((area * flat_area.signum()).min(flat_area.abs()) > GROWTH * flatness * length).then_some(parts)
    };
    let pieces = overlay.overlay(OverlayRule::Difference, fill);
    let piece = |rings: &Vec<Vec<[f64; 2]>>| {
        Some([restore(rings.first()?)?].into_iter().chain(rings[1..].iter().filter_map(restore)).collect())
    };
    pieces.iter().filter_map(piece).collect()
}

/// The chain as a polygon, moved out by `growth`. Its edges are added to `chords`.
fn flattened(chain: &[Curve], first: usize, flatness: f64, growth: f64, chords: &mut Vec<Chord>) -> Vec<[f64; 2]> {
    let mut corners: Vec<(Point, Stretch)> = Vec::new();
    for (source, curve) in (first..).zip(chain) {
        let spans = curve.flat_spans(flatness).into_iter();
        let has_length = |&[from, to]: &[f64; 2]| curve.point(from) != curve.point(to);
        corners.extend(spans.filter(has_length).map(|span| (curve.point(span[0]), Stretch { source, span })));
    }
    let count = corners.len();
    let outward = |i: usize| -left_of(corners[(i + 1) % count].0 - corners[i % count].0).normalize();
    // Corners that only rounding has parted come together on this grid.
    let grid = (1e-4 * flatness).log2().floor().exp2();
    let moved = |i: usize| {
        let (before, after) = (outward(i + count - 1), outward(i));
        let mitre = (before + after) / (1.0 + before.dot(&after)).max(0.1);
        let point = corners[i].0 + if mitre.norm().is_finite() { mitre * growth } else { Point::zeros() };
        point.map(|x| (x / grid).round() * grid).into()
    };
    let polygon: Vec<[f64; 2]> = (0..count).map(moved).collect();
    chords.extend((0..count).map(|i| Chord::new(Line::new(polygon[i], polygon[(i + 1) % count]), corners[i].1)));
    polygon
}

/// The stretches of the input that a contour runs along.
fn traced(contour: &[[f64; 2]], chords: &RTree<Chord>, snap: f64) -> Vec<Stretch> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (i, &from) in contour.iter().enumerate() {
        let ends = [from, contour[(i + 1) % contour.len()]].map(Point::from);
        let Some(chord) = chord_under(ends, chords, snap) else { continue };
        let Stretch { source, span: [start, end] } = chord.data;
        let span = ends.map(|point| match fraction_along([chord.geom().from.into(), chord.geom().to.into()], point) {
            _ if (point - Point::from(chord.geom().from)).norm() < snap => start,
            _ if (point - Point::from(chord.geom().to)).norm() < snap => end,
            fraction => start + fraction * (end - start),
        });
        match stretches.last_mut() {
            Some(last) if last.is_continued_by(source, span) => last.span[1] = span[1],
            _ => stretches.push(Stretch { source, span }),
        }
    }
    if let [first, .., last] = stretches[..]
        && last.is_continued_by(first.source, first.span)
    {
        stretches[0].span[0] = last.span[0];
        stretches.pop();
    }
    stretches
}

/// Other chords may touch the edge at its middle, so those that pass there are judged by its ends.
fn chord_under(ends: [Point; 2], chords: &RTree<Chord>, snap: f64) -> Option<&Chord> {
    let misfit = |chord: &&Chord| ends.iter().map(|&end| chord.geom().distance_2(&end.into())).sum::<f64>();
    let middle = ((ends[0] + ends[1]) / 2.0).into();
    let passing = chords.locate_within_distance(middle, snap * snap);
    passing.min_by(|a, b| misfit(a).total_cmp(&misfit(b))).or_else(|| chords.nearest_neighbor(middle))
}

impl Stretch {
    fn is_continued_by(&self, source: usize, span: [f64; 2]) -> bool {
        self.source == source && (self.span[1] - span[0]).abs() < 1e-9
    }
}

fn joined(mut stretches: Vec<Stretch>, curves: &[&Curve], tolerance: Tolerance) -> Vec<Part> {
    let flatness = tolerance.flatness;
    let curve_of = |stretch: &Stretch| curves[stretch.source].part(stretch.span);
    stretches.retain(|stretch| {
        let curve = curve_of(stretch);
        // A whole side was drawn so, however short.
        let shortest =
            if stretch.span == [0.0, 1.0] && tolerance.join > 0.0 { flatness } else { tolerance.shortest_part() };
        curve.samples(3).any(|point| (point - curve.point(0.0)).norm() > shortest)
    });
    for i in 0..stretches.len() {
        let next = (i + 1) % stretches.len();
        let meeting = [curves[stretches[i].source], curves[stretches[next].source]];
        [stretches[i].span[1], stretches[next].span[0]] =
            joint(meeting, [stretches[i].span[1], stretches[next].span[0]], tolerance);
    }
    let mut bridges = Vec::new();
    for i in 0..stretches.len() {
        let next = (i + 1) % stretches.len();
        let [arriving, leaving] = [i, next].map(|k| curve_of(&stretches[k]));
        bridges.push(blunting([&arriving, &leaving], flatness).map(|[end, start]| {
            let [[a, b], [c, d]] = [stretches[i].span, stretches[next].span];
            (stretches[i].span[1], stretches[next].span[0]) = (a + end * (b - a), c + start * (d - c));
            let source = stretches[i].source.max(stretches[next].source);
            Part { curve: Curve::Line([arriving.point(end), leaving.point(start)]), source }
        }));
    }
    let parts = stretches.iter().map(|stretch| Part { curve: curve_of(stretch), source: stretch.source });
    parts.zip(bridges).flat_map(|(part, bridge)| [part].into_iter().chain(bridge)).collect()
}

/// Where curves touch they leave a cusp, which cannot be meshed. Gives the parameters at which to cut off its tip.
fn blunting([arriving, leaving]: [&Curve; 2], flatness: f64) -> Option<[f64; 2]> {
    let [back, on] = [-arriving.tangent(1.0), leaving.tangent(0.0)];
    if back.dot(&on) < 0.0 || back.perp(&on).abs() > CROSSING_SINE || (arriving.is_straight() && leaving.is_straight())
    {
        return None;
    }
    let speeds = [arriving.jet(0.99)[1].norm(), leaving.jet(0.01)[1].norm()];
    let lengths = std::iter::successors(Some(BLUNT_TIP * flatness), |length| Some(1.3 * length));
    let mut cuts = lengths.map(|length| speeds.map(|speed| length / speed)).take_while(|[a, b]| a.max(*b) < 0.4);
    let is_wide =
        |[a, b]: &[f64; 2]| (leaving.point(*b) - arriving.point(1.0 - a)).perp(&on).abs() > BLUNT_TIP * flatness;
    cuts.find(is_wide).map(|[a, b]| [1.0 - a, b])
}

/// The parameters near `start` at which two curves meet.
fn joint(curves: [&Curve; 2], start: [f64; 2], tolerance: Tolerance) -> [f64; 2] {
    let jets = |t: [f64; 2]| [0, 1].map(|k| curves[k].jet(t[k]));
    let gap = |t: [f64; 2]| (curves[1].point(t[1]) - curves[0].point(t[0])).norm();
    let mut t = start;
    for _ in 0..if gap(start) > 1e-6 * tolerance.flatness { 4 } else { 0 } {
        let [[a, da, _], [b, db, _]] = jets(t);
        if da.perp(&db).abs() > CROSSING_SINE * da.norm() * db.norm() {
            t = [t[0] + (b - a).perp(&db) / da.perp(&db), t[1] + (b - a).perp(&da) / da.perp(&db)];
        } else if start[0] == 0.0 || start[0] == 1.0 {
            t[1] += (a - b).dot(&db) / db.norm_squared();
        } else {
            t[0] += (b - a).dot(&da) / da.norm_squared();
        }
    }
    let moved = (curves[0].point(t[0]) - curves[0].point(start[0])).norm();
    if gap(t) < gap(start) && moved < tolerance.shortest_part() / CROSSING_SINE { t } else { start }
}
