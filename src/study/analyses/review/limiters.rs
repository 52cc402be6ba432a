//! A few disks of one radius that cover every touchdown point and every trough that runs close.
//!
//! Each disk starts from the outermost point not yet covered, and takes in the nearest others while they fit.
//! Along a track of points that is optimal.

use std::collections::BTreeSet;

use super::result::Limiter;
use crate::analyses::runs::result::Run;
use numerics::geometry::{Point, circumcentre};

/// Points are thinned to one in each square of this many radii, so that a long sweep costs no more than a short one.
const GRAIN: f64 = 0.005;

struct Contact {
    point: Point,
    epsilon: f64,
    is_touchdown: bool,
}

pub fn sites(runs: &[Run], radius: f64, lag: f64) -> Vec<Limiter> {
    let contacts = contacts(runs, lag);
    let mut cells = BTreeSet::new();
    let cell_is_new =
        |point: &Point| cells.insert([point.x, point.y].map(|x| (x / (GRAIN * radius)).floor().to_bits()));
    let mut open: Vec<Point> = contacts.iter().map(|contact| contact.point).filter(cell_is_new).collect();
    let reach = radius * (1.0 - 2.0 * GRAIN);

    let mut limiters = Vec::new();
    while !open.is_empty() {
        let middle = open.iter().sum::<Point>() / open.len() as f64;
        let start =
            open.iter().fold(middle, |far, &p| if (p - middle).norm() >= (far - middle).norm() { p } else { far });
        let centre = fullest_disk(start, &open, reach);
        open.retain(|&point| point != start && (point - centre).norm() > reach * (1.0 + GRAIN / 4.0));
        let served = || contacts.iter().filter(|contact| (contact.point - centre).norm() <= radius);
        let range = served().fold([f64::INFINITY, 0.0], |[low, high], c| [low.min(c.epsilon), high.max(c.epsilon)]);
        let covers_touchdown = served().any(|contact| contact.is_touchdown);
        limiters.push(Limiter { point: centre.into(), epsilon_range: range, voltage_range: None, covers_touchdown });
    }
    limiters.sort_by(|a, b| a.epsilon_range[0].total_cmp(&b.epsilon_range[0]));
    limiters
}

fn contacts(runs: &[Run], lag: f64) -> Vec<Contact> {
    let mut contacts = Vec::new();
    for run in runs.iter().filter(|run| run.stops_met.is_empty()) {
        let set = run.touchdown_set.iter().flat_map(|set| &set.points).map(|&point| (point, true));
        let close = run.troughs.iter().filter(|t| t.lag.is_some_and(|its| its <= lag)).map(|t| (t.point, false));
        contacts.extend(set.chain(close).map(|(p, is_touchdown)| Contact {
            point: p.into(),
            epsilon: run.epsilon,
            is_touchdown,
        }));
    }
    contacts
}

/// The centre of the least circle round `start` and as many of its neighbours as fit within `reach`.
fn fullest_disk(start: Point, open: &[Point], reach: f64) -> Point {
    let mut near: Vec<Point> = open.iter().copied().filter(|point| (point - start).norm() <= 2.0 * reach).collect();
    near.sort_by(|a, b| (a - start).norm().total_cmp(&(b - start).norm()));
    let (mut taken, mut circle) = (Vec::new(), Circle { centre: start, radius: 0.0 });
    for point in near {
        let wider = if circle.holds(point) { circle } else { Circle::least_through(point, &taken) };
        if wider.radius <= reach && taken.iter().all(|&earlier| wider.holds(earlier)) {
            circle = wider;
            taken.push(point);
        }
    }
    circle.centre
}

#[derive(Clone, Copy)]
struct Circle {
    centre: Point,
    radius: f64,
}

impl Circle {
    fn holds(&self, point: Point) -> bool {
        (point - self.centre).norm() <= self.radius * (1.0 + 1e-6)
    }

    /// The least circle round `points` that passes through `rim`, by Welzl's incremental method.
    fn least_through(rim: Point, points: &[Point]) -> Self {
        let about = |centre: Point| Self { centre, radius: (rim - centre).norm() };
        let mut circle = about(rim);
        for (i, &second) in points.iter().enumerate() {
            if !circle.holds(second) {
                circle = about((rim + second) / 2.0);
                for &third in &points[..i] {
                    if !circle.holds(third) {
                        circle = about(circumcentre([rim, second, third]));
                    }
                }
            }
        }
        circle
    }
}
