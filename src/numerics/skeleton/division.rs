//! Cuts a plate until every cell is a thin strip between two disks, which the skeleton crosses in a straight line.
//!
//! The skeleton can only end at a convex corner or a peak of curvature, so those get disks first. Then a cell with
//! three disks or more holds a junction, and one with two holds none. A new disk is sought against its own cell
//! alone: cuts never cross, so rounding cannot change the number of loops.

use super::edge::{Edge, Site};
use super::partition::Partition;
use super::strip::{self, SHORTEST_EXTENT};
use super::touching::{Disk, Hit, Stretch};
use super::{bridges, curvature};
use crate::geometry::Point;

/// Any point well outside the normalised plate, in no direction that a designer would favour.
const FAR_POINT: Point = Point::new(3.1, 7.3);
/// A cell with more disks than this seldom has three chosen stretches that meet at one junction.
const FEW_DISKS: usize = 6;
/// A bound on the work whatever rounding does; plates need a tenth of it or less.
const CONTACTS_PER_PIECE: usize = 2000;

pub fn divide(edge: &Edge) -> Partition {
    let mut division = Division { edge, partition: Partition::default(), open: Vec::new() };
    division.seed();
    while let Some(start) = division.open.pop() {
        let cell: Vec<usize> = division.partition.cell(start).collect();
        let waiting: Vec<usize> =
            (0..cell.len()).filter(|&i| division.partition.contacts[cell[i]].disk.is_none()).collect();
        if let Some(&middle) = waiting.get(waiting.len() / 2) {
            division.give_disk(cell[middle], &cell);
        } else if !division.split(&cell) {
            division.partition.cells.push(start);
        }
    }
    division.partition
}

struct Division<'a> {
    edge: &'a Edge,
    partition: Partition,
    /// One contact of each cell that is still to be looked at.
    open: Vec<usize>,
}

impl Division<'_> {
    /// Marks corners and peaks, and cuts from each hole to another ring, which leaves cells without holes.
    fn seed(&mut self) {
        let edge = self.edge;
        let mut ring_starts = Vec::new();
        for (ring, range) in edge.rings.iter().enumerate() {
            let corners = edge.pieces[range.clone()].iter().filter(|piece| piece.corner > 0.0);
            let mut sites: Vec<Site> = corners.map(|piece| piece.ends[0]).collect();
            sites.extend(curvature::peaks(edge, ring, 0.0, |site| site.curvature));
            if ring > 0 {
                let [from, to] = [&edge.pieces[range.start].ends[0], &edge.pieces[range.end - 1].ends[1]];
                sites.push(edge.nearest(&[Stretch { from, to, joints: range.len() - 1 }], FAR_POINT).site);
            } else if sites.is_empty() {
                sites.push(edge.site(range.start, 0.5));
            }
            let place = |site: &Site| site.piece as f64 + site.along;
            let last = place(&sites[sites.len() - 1]);
            sites.sort_by(|a, b| place(a).total_cmp(&place(b)));
            ring_starts.push(self.partition.contacts.len() + sites.partition_point(|site| place(site) < last));
            self.partition.add_ring(edge, &sites);
        }
        for contact in 0..self.partition.contacts.len() {
            let site = self.partition.contacts[contact].site;
            if site.along == 0.0 && edge.pieces[site.piece].corner > 0.0 && !ring_starts[1..].contains(&contact) {
                self.partition.cut(Disk { center: site.point, radius: 0.0 }, &[contact]);
            }
        }
        bridges::cut(edge, &mut self.partition, &ring_starts[1..]);
        let mut is_seen = vec![false; self.partition.contacts.len()];
        for start in 0..is_seen.len() {
            if !is_seen[start] {
                self.partition.cell(start).for_each(|contact| is_seen[contact] = true);
                self.open.push(start);
            }
        }
    }

    /// The disk at a peak of curvature, where the skeleton ends unless the edge gets in the way elsewhere.
    fn give_disk(&mut self, contact: usize, cell: &[usize]) {
        let (disk, hit) =
            self.edge.largest_disk(&self.partition.contacts[contact].site, &self.partition.stretches(cell));
        let partner = hit.map(|hit| self.partition.insert(cell[hit.stretch], hit.step, hit.site));
        self.cut(disk, &std::iter::once(contact).chain(partner).collect::<Vec<_>>());
    }

    fn cut(&mut self, disk: Disk, contacts: &[usize]) {
        self.partition.cut(disk, contacts);
        self.open.extend(contacts);
    }

    fn disk_against(&self, site: &Site, others: &[usize]) -> (Disk, Hit) {
        let stretches = self.partition.stretches(others);
        let (disk, hit) = self.edge.largest_disk(site, &stretches);
        (disk, hit.unwrap_or_else(|| self.edge.nearest(&stretches, disk.center)))
    }

    /// False if the cell is finished.
    fn split(&mut self, cell: &[usize]) -> bool {
        match cell {
            _ if self.partition.contacts.len() > CONTACTS_PER_PIECE * self.edge.pieces.len() => false,
            [_] => false,
            &[first, second] => self.split_strip([first, second]),
            _ => (cell.len() <= FEW_DISKS && self.split_at_junction(cell)) || self.split_across(cell),
        }
    }

    fn split_at_junction(&mut self, cell: &[usize]) -> bool {
        let chosen = [0, 1, 2].map(|i| cell[i * cell.len() / 3]);
        let guess =
            cell.iter().map(|&contact| self.partition.disk_at(contact).center).sum::<Point>() / cell.len() as f64;
        let Some((disk, hits)) = self.edge.disk_between(chosen.map(|contact| self.partition.stretch(contact)), guess)
        else {
            return false;
        };
        let cuts_in = |&contact: &usize| {
            let nearest = self.edge.nearest(&[self.partition.stretch(contact)], disk.center);
            (nearest.site.point - disk.center).norm() < disk.radius - 10.0 * self.edge.slack
        };
        if cell.iter().filter(|contact| !chosen.contains(contact)).any(cuts_in) {
            return false;
        }
        let contacts = [0, 1, 2].map(|i| self.partition.insert(chosen[i], hits[i].step, hits[i].site));
        self.cut(disk, &contacts);
        true
    }

    /// Cuts from the middle of a long stretch, which parts the cell's junctions or closes in on one.
    fn split_across(&mut self, cell: &[usize]) -> bool {
        let count = cell.len();
        let extent = |i: usize| self.partition.stretch(cell[i]).extent();
        let longest = (0..count).map(extent).fold(0.0, f64::max);
        // Among the long ones, start far from the last cut, so that large cells tend to halve.
        let chosen = (0..count).map(|i| (i + count / 3) % count).find(|&i| extent(i) >= longest / 2.0);
        let Some(chosen) = chosen.filter(|_| longest > SHORTEST_EXTENT) else { return false };
        // Of equally near stretches the first wins, so begin opposite.
        let others: Vec<usize> =
            (0..count).map(|i| (chosen + count / 2 + i) % count).filter(|&i| i != chosen).map(|i| cell[i]).collect();
        let (step, site) = self.partition.stretch(cell[chosen]).at(self.edge, 0.5);
        let (disk, hit) = self.disk_against(&site, &others);
        let contacts = [
            self.partition.insert(cell[chosen], step, site),
            self.partition.insert(others[hit.stretch], hit.step, hit.site),
        ];
        self.cut(disk, &contacts);
        true
    }

    fn split_strip(&mut self, cell: [usize; 2]) -> bool {
        let (sides, ends) =
            (cell.map(|contact| self.partition.stretch(contact)), cell.map(|contact| self.partition.disk_at(contact)));
        let Some(Hit { stretch, step, site }) = strip::next_cut(self.edge, sides, ends) else { return false };
        let (own, opposite) = (cell[stretch], cell[1 - stretch]);
        let (disk, hit) = self.disk_against(&site, &[opposite]);
        let contacts = [self.partition.insert(own, step, site), self.partition.insert(opposite, hit.step, hit.site)];
        self.cut(disk, &contacts);
        true
    }
}
