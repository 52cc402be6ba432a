//! The floor of the valley round a minimum: the line along which u rises most slowly.

use std::f64::consts::{PI, TAU};

use crate::fem::{Function, Minimum};
use crate::geometry::{Point, distance_to_segment};
use crate::mesh::edge_lengths;
use crate::model::load_law::clock;

const FIRST_DIRECTIONS: usize = 12;
/// The most that the floor may turn in one stride, in radians.
const MAX_TURN: f64 = PI / 3.0;

pub struct Valley {
    pub floor: Vec<Point>,
    pub is_closed: bool,
    /// Whether the floor goes below its start anywhere, and whether it ends there.
    dips: bool,
    ends_lower: bool,
    pub stride: f64,
}

/// Where a walk stands.
#[derive(Clone, Copy)]
struct Waypoint {
    point: Point,
    element: usize,
    heading: f64,
    u: f64,
}

impl Valley {
    /// Follows the floor both ways from `start`, for as long as the load law's clock stays below `level`.
    pub fn trace(function: Function, start: &Minimum, level: f64) -> Self {
        let origin = Waypoint { point: start.point, element: start.place.element, heading: 0.0, u: start.u };
        let stride = origin.stride(function);
        let mut valley = Self { floor: vec![start.point], is_closed: false, dips: false, ends_lower: false, stride };
        let headings = (0..FIRST_DIRECTIONS).map(|i| TAU * i as f64 / FIRST_DIRECTIONS as f64);
        let lowest =
            headings.map(|heading| origin.toward(function, heading, stride)).min_by(|a, b| a.u.total_cmp(&b.u));
        let heading = lowest.map_or(0.0, |waypoint| waypoint.heading);
        let is_lower = |waypoint: &Waypoint| waypoint.u < start.u - 1e-9;
        for heading in [heading, heading + PI] {
            valley.floor.reverse();
            let mut waypoint = Waypoint { heading, ..origin };
            for strides in 0..function.u.len() {
                let stride = waypoint.stride(function);
                match waypoint.next(function, stride) {
                    Some(next) if clock(1.0 + next.u) <= level => waypoint = next,
                    _ => break,
                }
                valley.dips |= is_lower(&waypoint);
                valley.stride = valley.stride.max(stride);
                valley.floor.push(waypoint.point);
                valley.is_closed = strides > 4 && (waypoint.point - valley.floor[0]).norm() < stride;
                if valley.is_closed {
                    return valley;
                }
            }
            valley.ends_lower |= is_lower(&waypoint);
        }
        valley
    }

    /// Whether the floor leads down to one of the `deeper` minima. A dip alone does not show that: just before two
    /// troughs merge, the deeper one may have no lowest node of its own, and so be missing from the list.
    pub fn drains_to(&self, deeper: &[Minimum]) -> bool {
        self.dips && deeper.iter().any(|minimum| self.ends_lower || self.holds(minimum.point))
    }

    pub fn length(&self) -> f64 {
        self.floor.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
    }

    /// The middle of a floor so flat that the minimum could lie anywhere along it.
    pub fn middle(&self) -> Option<Point> {
        let count = self.floor.len();
        (count > 4 && !self.is_closed).then(|| (self.floor[count / 2] + self.floor[(count - 1) / 2]) / 2.0)
    }

    pub fn holds(&self, point: Point) -> bool {
        let ahead = self.floor.iter().skip(1).chain(self.floor.last());
        self.floor.iter().zip(ahead).any(|(&from, &to)| distance_to_segment([from, to], point) < 1.5 * self.stride)
    }
}

impl Waypoint {
    /// Half the spacing of the nodes here.
    fn stride(&self, function: Function) -> f64 {
        edge_lengths(function.space.mesh.corners(self.element)).iter().sum::<f64>()
            / (6 * function.space.degree()) as f64
    }

    fn toward(&self, function: Function, heading: f64, stride: f64) -> Self {
        let point = self.point + Point::new(heading.cos(), heading.sin()) * stride;
        match function.space.locate(point, self.element) {
            Some(place) => Self { point, element: place.element, heading, u: function.value(place) },
            None => Self { heading, u: f64::INFINITY, ..*self },
        }
    }

    /// The lowest point one stride ahead, by repeatedly halving the range of headings.
    /// `None` if it lies hard to one side, as on the wall of a bowl.
    fn next(&self, function: Function, stride: f64) -> Option<Self> {
        let mut best = self.toward(function, self.heading, stride);
        for halvings in 1..=8 {
            let turn = MAX_TURN / f64::from(1 << halvings);
            let trials =
                [best.heading - turn, best.heading + turn].map(|heading| self.toward(function, heading, stride));
            best = trials.into_iter().fold(best, |best, trial| if trial.u < best.u { trial } else { best });
        }
        ((best.heading - self.heading).abs() < 0.95 * MAX_TURN).then_some(best)
    }
}
