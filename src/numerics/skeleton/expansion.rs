//! The composite expansion u(x, t) = -f + f Σⱼ (1 + w₀(zⱼ) + φ κⱼ w̄₁(zⱼ)), with zⱼ = |x - yⱼ| / φ.
//!
//! f = 1 - (1 - 3t)^⅓ is the `sag` of the flat middle and φ = √ε f^¼ the `width` of the layer. The feet yⱼ are the
//! edge points whose normals reach x without leaving the plate.

use super::curvature::SHALLOW_TURN;
use super::edge::{Edge, Site};
use super::profile::{LAYER_END, Profiles};
use crate::numerics::geometry::Point;

/// Neighbouring feet whose distances differ by less than this fraction are one foot, split by a shallow corner.
const RIPPLE: f64 = SHALLOW_TURN * SHALLOW_TURN / 2.0;

/// The boundary layer at one time, on the normalised plate.
#[derive(Debug, Clone, Copy)]
pub struct Layer {
    pub profiles: &'static Profiles,
    pub sag: f64,
    pub width: f64,
}

impl Layer {
    /// For a time below 1/3.
    pub fn new(profiles: &'static Profiles, epsilon: f64, time: f64) -> Self {
        let sag = 1.0 - (1.0 - 3.0 * time).cbrt();
        Self { profiles, sag, width: epsilon.sqrt() * sag.powf(0.25) }
    }

    /// When the firefront has come `distance` from the edge, if it ever does.
    pub fn time_at(profiles: &Profiles, epsilon: f64, distance: f64) -> Option<f64> {
        let sag = (distance / profiles.constants.z0 / epsilon.sqrt()).powi(4);
        (sag <= 1.0).then(|| (1.0 - (1.0 - sag).powi(3)) / 3.0)
    }

    /// φκ. The expansion takes it to be small, so beyond 1 it is held there.
    fn bend(&self, curvature: f64) -> f64 {
        (self.width * curvature).clamp(-1.0, 1.0)
    }

    /// φ (z₀ + α φ κ): how far the trough is from an edge of this curvature.
    pub fn trough_distance(&self, curvature: f64) -> f64 {
        self.width * (self.profiles.constants.z0 + self.profiles.constants.alpha * self.bend(curvature))
    }

    /// Troughs nearer to each other than this have no ridge between them.
    pub fn resolution(&self) -> f64 {
        2.0 * self.width * (self.profiles.inflection - self.profiles.constants.z0)
    }

    pub fn deflection(&self, edge: &Edge, point: Point) -> f64 {
        let reach = LAYER_END * self.width;
        let near: Vec<usize> = (0..edge.pieces.len()).filter(|&i| edge.pieces[i].may_reach(point, reach)).collect();
        let rings = near.chunk_by(|&a, &b| edge.pieces[a].ring == edge.pieces[b].ring);
        let feet = rings.flat_map(|pieces| without_ripples(turning_points(edge, pieces, point)));
        let lifts = feet.filter(|foot| foot.faces && is_in_sight(edge, &near, &foot.site, point));
        let lift =
            |foot: Turning| self.profiles.lift(foot.distance / self.width, self.bend(edge.felt_curvature(&foot.site)));
        self.sag * (lifts.map(lift).sum::<f64>() - 1.0)
    }
}

/// A place where the distance from a point, taken along the edge, stops falling or rising.
#[derive(Clone, Copy)]
struct Turning {
    site: Site,
    distance: f64,
    /// Whether an inward normal there meets the point.
    faces: bool,
}

fn turning_points(edge: &Edge, pieces: &[usize], point: Point) -> Vec<Turning> {
    let turning = |site: Site, is_smooth: bool| {
        let offset = point - site.point;
        Turning { site, distance: offset.norm(), faces: is_smooth && site.normal.dot(&offset) > 0.0 }
    };
    let mut found = Vec::new();
    for &index in pieces {
        let ([start, end], following) = (&edge.pieces[index].ends, &edge.pieces[edge.after(index, 1)]);
        let recedes = [start, end, &following.ends[0]].map(|site| site.recession(point) > 0.0);
        if recedes[0] != recedes[1] {
            found.push(turning(edge.foot([start, end], point), true));
        }
        if recedes[1] != recedes[2] {
            found.push(turning(*end, following.corner < SHALLOW_TURN));
        }
    }
    // From the centre of a circle, rounding may leave none.
    if found.is_empty() && pieces.len() == edge.rings[edge.pieces[pieces[0]].ring].len() {
        found.push(turning(edge.pieces[pieces[0]].ends[0], true));
    }
    found
}

/// Of a run of turning points at almost one distance, pairs cancel and the nearest stands for the odd one out.
fn without_ripples(mut points: Vec<Turning>) -> Vec<Turning> {
    let is_ripple = |a: &Turning, b: &Turning| (a.distance - b.distance).abs() < RIPPLE * a.distance;
    let count = points.len();
    let first_break = (0..count).find(|&i| !is_ripple(&points[(i + count - 1) % count], &points[i]));
    points.rotate_left(first_break.unwrap_or(0));
    let runs = points.chunk_by(is_ripple).filter(|run| run.len() % 2 == 1 || first_break.is_none());
    runs.filter_map(|run| run.iter().min_by(|a, b| a.distance.total_cmp(&b.distance)).copied()).collect()
}

/// Whether the way from `point` to `site` crosses none of the `pieces`, taken as their chords.
fn is_in_sight(edge: &Edge, pieces: &[usize], site: &Site, point: Point) -> bool {
    let way = site.point - point;
    !pieces.iter().any(|&index| {
        let [from, to] = edge.pieces[index].chord().map(|end| end - point);
        let leaves_plate = way.perp(&from) <= 0.0 && way.perp(&to) > 0.0;
        leaves_plate
            && (0.0..1.0 - RIPPLE).contains(&(from.perp(&to) / way.perp(&(to - from))))
            && !edge.pieces[index].may_reach(site.point, edge.slack)
    })
}
