//! The plate and its skeleton as polylines.

mod describe;
pub mod result;

use crate::design::Design;
use crate::request::edges::EdgeKind;
pub use describe::describe;
use numerics::geometry::{Curve, Plate, Point, Region, Side};
use numerics::skeleton::Skeleton;
use result::{Branch, Constants, EdgeRun};

/// An eighth of a circle is drawn as this many chords, which stray from it by 3e-4 of its radius.
const CHORDS_PER_FEATURE: usize = 16;
/// A region's outline is thinned to points this far apart on the normalised plate, and its corners.
const REGION_SPACING: f64 = 0.01;
const CORNER_TURN: f64 = 0.1;

impl Design {
    /// Of what can move, or of the plate as drawn if anchors part that.
    pub(super) fn skeleton(&self) -> &Skeleton {
        self.skeleton.get_or_init(|| match (self.model.plate.is_connected(), self.drawn.has_flaws) {
            (true, _) => Skeleton::new(&self.model.plate),
            (false, false) => Skeleton::new(&self.drawn),
            (false, true) => Skeleton::new(&self.model.plate.first_part()),
        })
    }

    pub fn skeleton_result(&self) -> result::Skeleton {
        let (branches, constants) = (self.skeleton().branches(), self.skeleton().constants());
        let stretches = rings(&self.model.plate).flat_map(|ring| ring.chunk_by(|a, b| a.support == b.support));
        let plate = &*self.model.plate;
        let restored = |curve: &Curve| curve.samples(chords(curve)).map(|point| plate.frame().restore(point)).collect();
        result::Skeleton {
            branches: branches
                .into_iter()
                .map(|branch| Branch { points: branch.points, radii: branch.radii })
                .collect(),
            constants: Constants { z0: constants.z0, w0: constants.w0, w1: constants.w1, alpha: constants.alpha },
            outline_notes: self.outline_notes(),
            outline: rings(&self.drawn).map(|ring| polyline(&self.drawn, ring)).collect(),
            edges: stretches
                .map(|sides| EdgeRun {
                    kind: EdgeKind::of(sides[0].support),
                    points: polyline(&self.model.plate, sides),
                })
                .collect(),
            electrode: self
                .model
                .electrode_regions()
                .flat_map(|electrode| drawn(&self.model.plate, electrode))
                .collect(),
            stops: self.model.stops.iter().flat_map(|stop| drawn(&self.model.plate, &stop.region)).collect(),
            section: self.device().map(|device| device.sketch(&self.model)).unwrap_or_default(),
            borders: plate.division.borders.iter().map(|border| restored(&border.curve)).collect(),
        }
    }
}

fn rings(plate: &Plate) -> impl Iterator<Item = &[Side]> {
    plate.rings().iter().map(|ring| &plate.sides()[ring.clone()])
}

fn chords(curve: &Curve) -> usize {
    if curve.is_straight() { 1 } else { CHORDS_PER_FEATURE * curve.feature_count() }
}

/// A whole ring ends exactly on its first point.
fn polyline(plate: &Plate, sides: &[Side]) -> Vec<[f64; 2]> {
    let mut points = Vec::new();
    for Side { curve, .. } in sides {
        points.extend(curve.samples(chords(curve)).take(chords(curve)));
    }
    points.push(plate.sides()[sides[sides.len() - 1].next].curve.point(0.0));
    points.into_iter().map(|point| plate.frame().restore(point)).collect()
}

fn drawn(plate: &Plate, region: &Region) -> Vec<Vec<[f64; 2]>> {
    region.rings.iter().map(|ring| thinned(ring).map(|point| plate.frame().restore(point)).collect()).collect()
}

fn thinned(ring: &[Point]) -> impl Iterator<Item = Point> + '_ {
    let mut last = Point::repeat(f64::INFINITY);
    let is_kept = move |&i: &usize| {
        let (point, next) = (ring[i], ring[(i + 1) % ring.len()]);
        let is_kept = (point - last).norm() > REGION_SPACING || (point - last).angle(&(next - point)) > CORNER_TURN;
        last = if is_kept { point } else { last };
        is_kept
    };
    (0..ring.len()).filter(is_kept).chain([0]).map(|i| ring[i])
}
