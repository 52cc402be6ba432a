//! Makes a checked plate from edges and anchors, and says how it is held.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::boolean::{self, Part};
use super::check::{self, GeometryError, GeometryFault};
use super::outline::runs_backwards;
use super::pieces::CONTACT;
use super::{Curve, Edge, Frame, Plate, Point, Region, Support, encloses};

/// A smaller share of the plate than this is only rounding.
const LEAST_OVERLAP: f64 = 1e-9;
/// What rounding can do to a normalised coordinate.
const ROUNDING: f64 = 1e-12;

impl Plate {
    /// Takes closed chains of edges in the user's coordinates, each in either direction: the outline, then the
    /// holes. Curves of no length are dropped. Faults that lie under `anchors` are let pass, for [`Self::anchored`] to
    /// cut away.
    pub fn supported(rings: Vec<Vec<Edge>>, anchors: &[Vec<Curve>]) -> Result<Self, GeometryError> {
        let curves_of = |edges: &[Edge]| edges.iter().map(|edge| edge.curve.clone()).collect::<Vec<_>>();
        let outer = curves_of(&rings[0]);
        let frame = Frame::around(outer.iter().flat_map(|curve| curve.samples(8 * curve.feature_count())));
        check::frame(&frame, &outer)?;
        let mut normalised = Vec::new();
        for (ring, mut edges) in rings.into_iter().enumerate() {
            let place = edges.first().map_or(Point::zeros(), |edge| edge.curve.point(0.0));
            let refuse = |fault| GeometryError { fault, ring, place: place.into() };
            edges.iter_mut().for_each(|edge| edge.curve = edge.curve.normalised(&frame).straightened(ROUNDING));
            if !edges.iter().all(|edge| edge.curve.samples(8).all(|point| point.norm() < 1e6)) {
                return Err(refuse(GeometryFault::HoleOutside));
            }
            edges.retain(|Edge { curve, .. }| curve.samples(3).any(|p| (p - curve.point(0.0)).norm() > 4.0 * CONTACT));
            let curves = curves_of(&edges);
            if check::is_flat(&curves) {
                return Err(refuse(GeometryFault::NoArea));
            }
            if runs_backwards(&curves, ring > 0) {
                edges.reverse();
                edges.iter_mut().for_each(|edge| edge.curve = edge.curve.reversed());
            }
            normalised.push(edges);
        }
        let mut plate = Self::assemble(frame, normalised, 1);
        let covered = OnceCell::new();
        let is_under_anchor = |place: Point| {
            let (covered, place) =
                (covered.get_or_init(|| Region::new(&frame.normalise_chains(anchors))), frame.normalise(place));
            covered.holds(place) || covered.distance_to_edge(place) < boolean::FLATNESS
        };
        check::edges(&plate, &is_under_anchor).and_then(|()| check::holes(&plate, &is_under_anchor))?;
        plate.has_flaws = covered.get().is_some();
        Ok(plate)
    }

    /// What is left to move outside the anchors, clamped where it meets them. It may be several pieces.
    /// The anchors are chains in the user's coordinates, with their material on the left.
    pub fn anchored(&self, anchors: &[Vec<Curve>]) -> Result<Self, GeometryError> {
        let pieces = self.less(anchors);
        if pieces.is_empty() {
            let place = self.frame().restore(self.sides()[0].curve.point(0.0));
            return Err(GeometryError { fault: GeometryFault::NoArea, ring: 0, place });
        }
        let edge = |Part { curve, source }| Edge {
            curve,
            support: self.sides().get(source).map_or(Support::Clamped, |side| side.support),
        };
        let idle_anchors =
            self.idle_among(anchors, &pieces.iter().flatten().flatten().map(|part| part.source).collect());
        let count = pieces.len();
        let rings = pieces.into_iter().flatten().map(|ring| ring.into_iter().map(edge).collect()).collect();
        let mut plate = Self::assemble(*self.frame(), rings, count).with_corners_parted();
        plate.idle_anchors = idle_anchors;
        check::edges(&plate, &|_| false).map(|()| plate)
    }

    /// A point of each anchor that neither cuts the plate, nor lies in it, nor surrounds it.
    fn idle_among(&self, anchors: &[Vec<Curve>], sources: &BTreeSet<usize>) -> Vec<Point> {
        let on_plate = Point::from(self.frame().restore(self.sides()[0].curve.point(0.0)));
        let surrounds = |chain: &[Curve]| {
            let polygon: Vec<Point> = chain.iter().flat_map(|curve| curve.samples(4 * curve.feature_count())).collect();
            encloses(&polygon, on_plate)
        };
        let (mut idle, mut first) = (Vec::new(), self.sides().len());
        for chain in anchors {
            let point = self.frame().normalise(chain[0].point(0.0));
            let is_idle = sources.range(first..first + chain.len()).next().is_none()
                && !runs_backwards(chain, false)
                && !self.is_inward_of(self.nearest_edge(point).0, point)
                && !surrounds(chain);
            idle.extend(is_idle.then_some(point));
            first += chain.len();
        }
        idle
    }

    /// Whether any of the plate lies within `region`, which is given as anchors are.
    pub fn overlaps(&self, region: &[Vec<Curve>]) -> bool {
        let chains = self.frame().normalise_chains(region);
        let is_well_under = |point: Point| self.holds(point) && self.nearest_edge(point).1 > LEAST_OVERLAP.sqrt();
        // A place on the region's own edge settles it for a stop, without the work of uniting anything.
        if chains.iter().flatten().take(64).flat_map(|curve| curve.samples(8)).any(is_well_under) {
            return true;
        }
        let loaded = Region::new(&chains);
        let is_well_inside =
            |point: Point| loaded.holds(point) && loaded.distance_to_edge(point) > LEAST_OVERLAP.sqrt();
        // A few places on the edge nearly always settle it.
        let mut sides = self.sides().iter().step_by(self.sides().len().div_ceil(64));
        sides.any(|side| is_well_inside(side.curve.point(0.5))) || {
            let outside = self.less(region).into_iter().flatten().flatten();
            outside.map(|part| part.curve.swept_area(Point::zeros())).sum::<f64>() < (1.0 - LEAST_OVERLAP) * self.area()
        }
    }

    /// Whether the region's area is only rounding beside its own.
    pub fn dwarfs(&self, region: &[Vec<Curve>]) -> bool {
        let area: f64 = self.frame().normalise_chains(region).iter().map(super::outline::enclosed_area).sum();
        area < LEAST_OVERLAP * self.area()
    }

    /// Whether two regions, which are given as anchors are, share more than an edge.
    pub fn sees_overlap(&self, first: &[Vec<Curve>], second: &[Vec<Curve>]) -> bool {
        /// Of the plate's area. Edges that are flush within a union's precision share less.
        const LEAST_SHARED: f64 = 1e-4;
        let area = |removed: &[Vec<Curve>]| {
            let parts = boolean::difference(first, removed).into_iter().flatten().flatten();
            parts.map(|part| part.curve.normalised(self.frame()).swept_area(Point::zeros())).sum::<f64>()
        };
        !second.is_empty() && area(&[]) - area(second) > LEAST_SHARED * self.area().min(area(&[]))
    }

    pub(super) fn less(&self, region: &[Vec<Curve>]) -> Vec<Vec<Vec<Part>>> {
        let ring =
            |sides: &std::ops::Range<usize>| self.sides()[sides.clone()].iter().map(|s| s.curve.clone()).collect();
        boolean::difference(&self.rings().iter().map(ring).collect::<Vec<_>>(), &self.frame().normalise_chains(region))
    }

    /// The kind of edge, if all are the same.
    pub fn only_support(&self) -> Option<Support> {
        let first = self.sides()[0].support;
        self.sides().iter().all(|side| side.support == first).then_some(first)
    }

    pub fn has(&self, support: Support) -> bool {
        self.sides().iter().any(|side| side.support == support)
    }

    /// Whether it can neither fall, nor swing about one straight hinge.
    pub fn is_held(&self) -> bool {
        let held = self.sides().iter().filter(|side| side.support != Support::Free);
        self.has(Support::Clamped) || !check::is_flat(&held.map(|side| side.curve.clone()).collect::<Vec<_>>())
    }
}
