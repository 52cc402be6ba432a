//! The room that a plate has for the holes that are to be placed.

use super::blank::Blank;
use super::result::Layout;
use crate::Refusal;
use crate::refusal::coordinates;
use crate::request::steer::SteerRequest;
use numerics::geometry::{Bounds, Plate, Point};

/// Of the plate's size. A narrower bridge could not be meshed well.
const LEAST_CLEARANCE: f64 = 2e-3;
const PUSHES: usize = 60;

/// What the holes must keep clear of. A hole counts as the circle round it.
pub struct Room<'a> {
    pub plate: &'a Plate,
    /// In the user's units, as all else is.
    pub bounds: Bounds,
    pub targets: Vec<Point>,
    radii: Vec<f64>,
    clearance: f64,
    clearance_of_targets: f64,
}

impl<'a> Room<'a> {
    pub fn new(plate: &'a Plate, blank: &Blank, wanted: &SteerRequest) -> Result<Self, Refusal> {
        let size = 2.0 * plate.frame().scale;
        let corners = Bounds::of_curves(plate.sides().iter().map(|side| &side.curve)).corners();
        let room = Self {
            plate,
            bounds: Bounds::around(corners.map(|corner| plate.frame().restore(corner).into())),
            targets: wanted.to.iter().map(|&target| target.into()).collect(),
            radii: blank.holes.iter().map(|hole| hole.radius - blank.bias).collect(),
            clearance: wanted.clearance(size).max(LEAST_CLEARANCE * size),
            clearance_of_targets: wanted.clearance_of_targets(size),
        };
        // A free edge can land, and a point on it may have been rounded.
        match room.targets.iter().position(|&target| room.depth(target).0 < -wanted.within(size) / 10.0) {
            Some(index) => {
                let place = wanted.to[index];
                let message = format!(
                    "{} lies outside the plate, in a hole or under an anchor. Move it onto what can land.",
                    coordinates(place)
                );
                Err(Refusal { place: Some(place), ..Refusal::new(message) }.within(index).within("to"))
            }
            None => Ok(room),
        }
    }

    pub fn size(&self) -> f64 {
        2.0 * self.plate.frame().scale
    }

    /// How far within the plate a point is, and the way in which that grows.
    fn depth(&self, point: Point) -> (f64, Point) {
        let point = self.plate.frame().normalise(point);
        let (nearest, distance) = self.plate.nearest_edge(point);
        let sign = if self.plate.is_inward_of(nearest, point) { 1.0 } else { -1.0 };
        (sign * distance * self.plate.frame().scale, sign * direction(point - self.plate.point_at(nearest)))
    }

    /// For each hole and all that it must clear: the hole, by how much it is too near, and the way out.
    pub fn intrusions(&self, centers: &[[f64; 2]]) -> Vec<(usize, f64, Point)> {
        let mut all = Vec::new();
        for (hole, (&center, radius)) in centers.iter().zip(&self.radii).enumerate() {
            let (center, needed) = (Point::from(center), radius + self.clearance);
            let others = centers.iter().zip(&self.radii).enumerate().filter(|(other, _)| *other != hole);
            let disks = others
                .map(|(_, (&other, &radius))| (Point::from(other), radius))
                .chain(self.targets.iter().map(|&target| (target, self.clearance_of_targets - self.clearance)));
            let gaps = disks.map(|(other, radius)| ((center - other).norm() - radius, direction(center - other)));
            all.extend(gaps.chain([self.depth(center)]).map(|(gap, way)| (hole, (needed - gap).max(0.0), way)));
        }
        all
    }

    /// With its holes pushed clear along its motions, if they can be.
    pub fn cleared(&self, mut layout: Layout) -> Option<Layout> {
        for _ in 0..PUSHES {
            let worst = self.intrusions(&layout.centers).into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
            let Some((hole, depth, way)) = worst.filter(|(_, depth, _)| *depth > 0.0) else { return Some(layout) };
            // A little more than is needed, so that rounding leaves it clear.
            let push = way * (depth + 1e-4 * self.size());
            layout =
                layout.moved(&Vec::from_iter(layout.motions.iter().map(|motion| push.dot(&Point::from(motion[hole])))));
        }
        None
    }
}

fn direction(offset: Point) -> Point {
    offset.try_normalize(0.0).unwrap_or(Point::x())
}

impl Layout {
    /// By so much along each of its motions.
    pub fn moved(&self, amounts: &[f64]) -> Self {
        let mut moved = self.clone();
        for (motion, amount) in self.motions.iter().zip(amounts) {
            for (center, shift) in moved.centers.iter_mut().zip(motion) {
                *center = [center[0] + amount * shift[0], center[1] + amount * shift[1]];
            }
        }
        moved
    }

    /// Each hole moves on its own.
    pub fn free(centers: Vec<[f64; 2]>) -> Self {
        let count = centers.len();
        let motion = |hole: usize, shift: [f64; 2]| {
            (0..count).map(|other| if other == hole { shift } else { [0.0; 2] }).collect()
        };
        let motions = (0..count).flat_map(|hole| [motion(hole, [1.0, 0.0]), motion(hole, [0.0, 1.0])]).collect();
        Self { centers, motions, ties_targets: false }
    }
}
