//! The composite expansion u(x, t) = -f + f Σⱼ (1 + w₀(zⱼ) + φ κⱼ w̄₁(zⱼ)), with zⱼ = |x - yⱼ| / φ.
//!
//! f = 1 - (1 - 3t)^⅓ is the `sag` of the flat middle and φ = √ε f^¼ the `width` of the layer. The feet yⱼ are the
//! edge points whose normals reach x without leaving the plate, and before their centre of curvature, where the
//! coordinates of the layer end. So they are the local minima of the distance from x.

use super::curvature::SHALLOW_TURN;
use super::edge::{Edge, Site};
use super::profile::{Constants, LAYER_END, Profiles};
use crate::geometry::Point;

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

    /// The factor φκ of w̄₁, at z from the edge. It is the first term of the spreading 2 ((1 - φκz)^-½ - 1) / z, which
    /// round a small hole is needed whole, or the trough would turn into a ridge. On a convex edge the spreading has
    /// a pole at the centre of curvature, so there the first term stays, up to 1.
    fn bend(&self, curvature: f64, z: f64) -> f64 {
        let bend = self.width * curvature;
        let spread = (1.0 - bend.min(0.0) * z).sqrt();
        2.0 * bend.min(1.0) / (spread * (1.0 + spread))
    }

    /// φ (z₀ + α φ κ): how far the trough is from an edge of this curvature.
    pub fn trough_distance(&self, curvature: f64) -> f64 {
        let Constants { z0, alpha, .. } = self.profiles.constants;
        self.width * (z0 + alpha * self.bend(curvature, z0))
    }

    /// Troughs nearer to each other than this have no ridge between them.
    pub fn resolution(&self) -> f64 {
        2.0 * self.width * (self.profiles.inflection - self.profiles.constants.z0)
    }

    pub fn deflection(&self, edge: &Edge, point: Point) -> f64 {
        let reach = LAYER_END * self.width;
        let near: Vec<usize> = (0..edge.pieces.len()).filter(|&i| edge.pieces[i].may_reach(point, reach)).collect();
        let rings = near.chunk_by(|&a, &b| edge.pieces[a].ring == edge.pieces[b].ring);
        let feet = rings.flat_map(|pieces| minima(turning_points(edge, pieces, point)));
        let lifts = feet.filter(|foot| is_in_sight(edge, &near, &foot.site, point));
        let lift = |foot: Turning| {
            let z = foot.distance / self.width;
            self.profiles.lift(z, self.bend(edge.felt_curvature(&foot.site), z))
        };
        self.sag * (lifts.map(lift).sum::<f64>() - 1.0)
    }
}

/// A place where the distance from a point, taken along the edge, stops falling or rising.
#[derive(Clone, Copy)]
struct Turning {
    site: Site,
    distance: f64,
    is_minimum: bool,
}

fn turning_points(edge: &Edge, pieces: &[usize], point: Point) -> Vec<Turning> {
    let turning = |site: Site, is_minimum: bool| Turning { site, distance: (point - site.point).norm(), is_minimum };
    let mut found = Vec::new();
    for &index in pieces {
        let ([start, end], following) = (&edge.pieces[index].ends, &edge.pieces[edge.after(index, 1)]);
        let recedes = [start, end, &following.ends[0]].map(|site| site.recession(point) > 0.0);
        if recedes[0] != recedes[1] {
            found.push(turning(edge.foot([start, end], point), recedes[1]));
        }
        if recedes[1] != recedes[2] {
            found.push(turning(*end, recedes[2]));
        }
    }
    // From the centre of a circle, rounding may leave none.
    if found.is_empty() && pieces.len() == edge.rings[edge.pieces[pieces[0]].ring].len() {
        found.push(turning(edge.pieces[pieces[0]].ends[0], true));
    }
    found
}

/// The minima. A run of turning points at almost one distance is one minimum if it starts and ends with one.
fn minima(mut points: Vec<Turning>) -> Vec<Turning> {
    let is_ripple = |a: &Turning, b: &Turning| (a.distance - b.distance).abs() < RIPPLE * a.distance;
    let count = points.len();
    let first_break = (0..count).find(|&i| !is_ripple(&points[(i + count - 1) % count], &points[i]));
    points.rotate_left(first_break.unwrap_or(0));
    let runs = points
        .chunk_by(is_ripple)
        .filter(|run| first_break.is_none() || (run[0].is_minimum && run[run.len() - 1].is_minimum));
    runs.filter_map(|run| run.iter().min_by(|a, b| a.distance.total_cmp(&b.distance)).copied()).collect()
}

/// Whether `site` faces `point`, and the way between them crosses none of the `pieces`, taken as their chords.
fn is_in_sight(edge: &Edge, pieces: &[usize], site: &Site, point: Point) -> bool {
    let way = site.point - point;
    site.normal.dot(&way) < 0.0
        && !pieces.iter().any(|&index| {
            let [from, to] = edge.pieces[index].chord().map(|end| end - point);
            let leaves_plate = way.perp(&from) <= 0.0 && way.perp(&to) > 0.0;
            leaves_plate
                && (0.0..1.0 - RIPPLE).contains(&(from.perp(&to) / way.perp(&(to - from))))
                && !edge.pieces[index].may_reach(site.point, edge.slack)
        })
}
