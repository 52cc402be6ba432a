//! The firefront ω = {x : dist(x, ∂Ω) = d}.
//!
//! The offset of a site is on ω as long as the site's disk has a radius above d. Where the radius falls to d the
//! front meets the skeleton, and carries on along the other side of that strip.

use super::edge::Edge;
use super::partition::Partition;
use super::polyline;
use super::touching::Disk;
use crate::geometry::{Point, left_of};

/// As a fraction of a stretch.
const SHORTEST_STEP: f64 = 1e-5;

/// Closed curves, each ending on its first point.
pub fn trace(edge: &Edge, partition: &Partition, distance: f64) -> Vec<Vec<Point>> {
    let front = Front { edge, partition, distance };
    let mut is_traced = vec![false; partition.contacts.len()];
    let mut curves = Vec::new();
    for start in (0..partition.contacts.len()).filter(|&contact| front.is_ahead(contact)) {
        let (mut contact, mut points) = (start, Vec::new());
        while !std::mem::replace(&mut is_traced[contact], true) {
            contact = front.advance(contact, &mut points);
        }
        // Thinning keeps the first point, so make that an outermost one, which it would keep anyway.
        let outermost =
            (0..points.len()).max_by(|&a, &b| points[a].norm_squared().total_cmp(&points[b].norm_squared()));
        points.rotate_left(outermost.unwrap_or(0));
        if let Some(&first) = points.first() {
            let disks: Vec<Disk> =
                points.into_iter().chain([first]).map(|center| Disk { center, radius: distance }).collect();
            curves.push(polyline::thinned(&disks).iter().map(|disk| disk.center).collect());
        }
    }
    curves
}

struct Front<'a> {
    edge: &'a Edge,
    partition: &'a Partition,
    distance: f64,
}

impl Front<'_> {
    /// Whether the front has yet to reach the centre of the contact's disk.
    fn is_ahead(&self, contact: usize) -> bool {
        self.partition.disk_at(contact).radius > self.distance
    }

    /// Adds the front's way through one cell, and returns the contact at which it leaves.
    fn advance(&self, contact: usize, points: &mut Vec<Point>) -> usize {
        let end_of = |contact: usize| self.partition.contacts[contact].next;
        let exit = self.partition.cell(contact).find(|&other| self.is_ahead(end_of(other))).unwrap_or(contact);
        if exit == contact {
            self.offset(contact, [0.0, 1.0], points);
        } else {
            let [wide, narrow] = [contact, end_of(contact)].map(|end| self.partition.disk_at(end));
            let corner =
                wide.center.lerp(&narrow.center, (wide.radius - self.distance) / (wide.radius - narrow.radius));
            let corner = self.polished(corner, [contact, exit], (wide.center - narrow.center).norm());
            self.offset(contact, [0.0, self.fraction_facing(contact, corner)], points);
            self.offset(exit, [self.fraction_facing(exit, corner), 1.0], points);
        }
        end_of(exit)
    }

    /// One Newton step to the point at the front's distance from both sides, unless it is longer than `limit`.
    fn polished(&self, corner: Point, sides: [usize; 2], limit: f64) -> Point {
        let [a, b] = sides.map(|side| self.edge.nearest(&[self.partition.stretch(side)], corner).site);
        let [short_a, short_b] = [a, b].map(|site| self.distance - site.normal.dot(&(corner - site.point)));
        let step = left_of(a.normal * short_b - b.normal * short_a) / a.normal.perp(&b.normal);
        if step.norm() < limit { corner + step } else { corner }
    }

    fn fraction_facing(&self, contact: usize, point: Point) -> f64 {
        let stretch = self.partition.stretch(contact);
        let hit = self.edge.nearest(&[stretch], point);
        (hit.step as f64 + hit.site.along - stretch.from.along) / stretch.extent().max(f64::MIN_POSITIVE)
    }

    /// Adds the offset of a part of a stretch, without its last point.
    fn offset(&self, contact: usize, [from, to]: [f64; 2], points: &mut Vec<Point>) {
        let stretch = self.partition.stretch(contact);
        let site = |fraction: f64| stretch.at(self.edge, fraction).1;
        // No step is longer than a piece, so none can hide a bend.
        let count = (stretch.extent() * (to - from)).ceil().max(1.0);
        let step = |i: usize| [i, i + 1].map(|end| from + (to - from) * end as f64 / count);
        let mut pending: Vec<[f64; 2]> = (0..count as usize).rev().map(step).collect();
        while let Some([start, end]) = pending.pop() {
            // Just short of the end, which may be a corner.
            let [a, b] = [site(start), site(end - SHORTEST_STEP * (end - start))];
            let chord = b.inward(self.distance) - a.inward(self.distance);
            let sag = a.normal.dot(&chord).abs().max(b.normal.dot(&chord).abs()) / 2.0;
            if sag > polyline::tolerance(self.distance) && end - start > SHORTEST_STEP {
                pending.extend([[start.midpoint(end), end], [start, start.midpoint(end)]]);
            } else {
                points.push(a.inward(self.distance));
            }
        }
    }
}
