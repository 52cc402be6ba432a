//! Nearest points and largest disks, against stretches of the edge.
//!
//! The disk tangent at p, with normal n, that passes through q has radius |q - p|² / (2 n·(q - p)). Shrinking a
//! disk to pass through the point nearest its centre, over and over, is Newton's method for the largest empty one.

use nalgebra::Matrix2;

use super::edge::{Edge, Shape, Site};
use crate::geometry::{Point, angle_between, fraction_along};

/// No disk of this radius fits a normalised plate.
const OVERSIZE: f64 = 1.1;
/// A smaller disk between three stretches is only the corner at which they all end.
const SMALLEST: f64 = 1e-8;
/// A normal that misses a disk's centre by more than this fraction of the radius is not where the disk touches.
const MISALIGNED: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Disk {
    pub center: Point,
    pub radius: f64,
}

/// The edge from one site to a later one of the same ring.
#[derive(Debug, Clone, Copy)]
pub struct Stretch<'a> {
    pub from: &'a Site,
    pub to: &'a Site,
    /// How many times it passes from a piece to the next.
    pub joints: usize,
}

/// A site on stretch number `stretch` of those searched, `step` joints after its start.
#[derive(Debug, Clone, Copy)]
pub struct Hit {
    pub stretch: usize,
    pub step: usize,
    pub site: Site,
}

impl<'a> Stretch<'a> {
    /// Its length in pieces.
    pub fn extent(&self) -> f64 {
        self.joints as f64 + self.to.along - self.from.along
    }

    /// Its part of each piece, by its ends.
    pub fn parts(self, edge: &'a Edge) -> impl Iterator<Item = (usize, [&'a Site; 2])> {
        // A stretch that ends at a corner has no part of the side beyond.
        let last = self.joints - usize::from(self.joints > 0 && self.to.along == 0.0);
        (0..=last).map(move |step| {
            let [start, end] = &edge.pieces[edge.after(self.from.piece, step)].ends;
            (step, [if step == 0 { self.from } else { start }, if step == self.joints { self.to } else { end }])
        })
    }

    /// The step and site at `fraction` of its extent.
    pub fn at(&self, edge: &Edge, fraction: f64) -> (usize, Site) {
        let place = self.from.along + fraction * self.extent();
        let step = (place as usize).min(self.joints);
        (step, edge.site(edge.after(self.from.piece, step), place - step as f64))
    }
}

impl Edge {
    /// The site between `ends`, of one piece, whose normal's line meets `target`. Their recessions differ in sign.
    pub fn foot(&self, ends: [&Site; 2], target: Point) -> Site {
        let piece = &self.pieces[ends[0].piece];
        let at = |along: f64| self.site(ends[0].piece, along.max(ends[0].along).min(ends[1].along));
        match piece.shape {
            Shape::Line => at(fraction_along(piece.chord(), target)),
            Shape::Fan { turn } => at(angle_between(piece.ends[0].normal, target - ends[0].point) / turn),
            Shape::Curved { .. } => {
                let [first, last] = ends.map(|end| end.recession(target));
                let [mut low, mut high] = ends.map(|end| end.along);
                let mut site = at(low + (high - low) * first / (first - last));
                for _ in 0..40 {
                    let recession = site.recession(target);
                    *(if (recession < 0.0) == (first < 0.0) { &mut low } else { &mut high }) = site.along;
                    let newton = site.along - recession / (site.speed * focus(&site, target));
                    if recession.abs() < 1e-14 || (newton - site.along).abs() < 1e-9 {
                        break;
                    }
                    site = at(if (low..=high).contains(&newton) { newton } else { low.midpoint(high) });
                }
                site
            }
        }
    }

    fn nearest_between(&self, ends: [&Site; 2], target: Point) -> Site {
        if ends[0].recession(target) < 0.0 && ends[1].recession(target) > 0.0 {
            return self.foot(ends, target);
        }
        let nearer = |a: Site, b: Site| if remoteness(&a, target) <= remoteness(&b, target) { a } else { b };
        // Near a centre of curvature, a nearest and a farthest point can hide together between the ends.
        if focus(ends[0], target) * focus(ends[1], target) < -1e-12 && ends[1].along - ends[0].along > 1e-3 {
            let middle = self.site(ends[0].piece, ends[0].along.midpoint(ends[1].along));
            return nearer(
                self.nearest_between([ends[0], &middle], target),
                self.nearest_between([&middle, ends[1]], target),
            );
        }
        nearer(*ends[0], *ends[1])
    }

    /// The site nearest to `target`. There must be a stretch.
    pub fn nearest(&self, stretches: &[Stretch], target: Point) -> Hit {
        self.nearest_from(stretches, target, Hit { stretch: 0, step: 0, site: *stretches[0].from }, |_| true)
    }

    fn nearest_from(&self, stretches: &[Stretch], target: Point, mut best: Hit, wanted: impl Fn(usize) -> bool) -> Hit {
        let mut least = remoteness(&best.site, target);
        for (stretch, step, ends) in parts_of(self, stretches) {
            if self.pieces[ends[0].piece].may_reach(target, least) && wanted(ends[0].piece) {
                let site = self.nearest_between(ends, target);
                if remoteness(&site, target) < least {
                    (best, least) = (Hit { stretch, step, site }, remoteness(&site, target));
                }
            }
        }
        best
    }

    /// The largest disk tangent at `site` that the stretches leave empty, and where it touches them: nowhere if
    /// the curvature at `site` is what limits it.
    pub fn largest_disk(&self, site: &Site, stretches: &[Stretch]) -> (Disk, Option<Hit>) {
        let radius = 1.0 / site.curvature.max(1.0 / OVERSIZE);
        let (mut disk, mut touch) = (Disk { center: site.inward(radius), radius }, None);
        let shrink = |disk: &mut Disk, point: Point| {
            let cuts_in = (point - disk.center).norm_squared() < (disk.radius - self.slack).max(0.0).powi(2);
            if cuts_in {
                let chord = point - site.point;
                let radius = chord.norm_squared() / (2.0 * site.normal.dot(&chord));
                *disk = Disk { center: site.inward(radius), radius };
            }
            cuts_in
        };
        // The ends of the pieces cost little, and leave few pieces to be searched.
        for (stretch, step, ends) in parts_of(self, stretches) {
            if shrink(&mut disk, ends[0].point) {
                touch = Some(Hit { stretch, step, site: *ends[0] });
            }
        }
        for (stretch, step, ends) in parts_of(self, stretches) {
            if self.pieces[ends[0].piece].may_reach(disk.center, disk.radius - self.slack) {
                for round in 0..60 {
                    let nearest = self.nearest_between(ends, disk.center);
                    let shrank = shrink(&mut disk, nearest.point);
                    if shrank || round > 0 {
                        touch = Some(Hit { stretch, step, site: nearest });
                    }
                    if !shrank {
                        break;
                    }
                }
            }
        }
        // All the sites of a fan are equally near, but the disk touches only one.
        let aligned = |hit: Hit| {
            let is_there = |piece: usize| self.pieces[piece].may_reach(hit.site.point, 2.0 * self.slack);
            if is_touching(&hit.site, disk) { hit } else { self.nearest_from(stretches, disk.center, hit, is_there) }
        };
        (disk, touch.map(aligned))
    }

    /// The disk that touches all three stretches, if Newton's method finds it from `guess`.
    pub fn disk_between(&self, stretches: [Stretch; 3], guess: Point) -> Option<(Disk, [Hit; 3])> {
        let mut center = guess;
        for _ in 0..10 {
            let hits = stretches.map(|stretch| self.nearest(&[stretch], center));
            let [a, b, c] = hits.map(|hit| hit.site);
            let height = |site: Site| site.normal.dot(&(center - site.point));
            let slopes = Matrix2::from_columns(&[b.normal - a.normal, c.normal - a.normal]).transpose();
            let step = slopes.try_inverse()? * Point::new(height(a) - height(b), height(a) - height(c));
            let disk = Disk { center: center + step, radius: height(a) + a.normal.dot(&step) };
            if step.norm() < 1e-9 * disk.radius + self.slack {
                return (disk.radius > SMALLEST && hits.iter().all(|hit| is_touching(&hit.site, disk)))
                    .then_some((disk, hits));
            }
            center = Some(disk.center).filter(|center| center.amax() < 2.0 * OVERSIZE)?;
        }
        None
    }
}

fn parts_of<'a>(edge: &'a Edge, stretches: &'a [Stretch]) -> impl Iterator<Item = (usize, usize, [&'a Site; 2])> {
    let numbered = stretches.iter().enumerate();
    numbered.flat_map(move |(index, stretch)| stretch.parts(edge).map(move |(step, ends)| (index, step, ends)))
}

fn is_touching(site: &Site, disk: Disk) -> bool {
    (site.inward(disk.radius) - disk.center).norm() < MISALIGNED * disk.radius
}

/// 1 - κ h at height h above the site: it changes sign at the centre of curvature.
fn focus(site: &Site, target: Point) -> f64 {
    1.0 - site.curvature * site.normal.dot(&(target - site.point))
}

/// The distance, and a little more if the normal misses `target`, which decides between the sites of a corner.
fn remoteness(site: &Site, target: Point) -> f64 {
    let distance = (target - site.point).norm();
    distance + 1e-6 * (site.inward(distance) - target).norm()
}
