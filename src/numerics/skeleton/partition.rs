//! The plate cut into cells by disks that touch its edge.
//!
//! The spokes from a disk's centre to its contacts are the cuts. Going round a cell, stretches of the edge
//! alternate with disks. The skeleton passes through every centre, and within a cell it joins that cell's disks.

use super::edge::{Edge, Site};
use super::touching::{Disk, Stretch};

/// A place where a disk touches the edge. Its index also names the stretch that starts there.
#[derive(Debug, Clone)]
pub struct Contact {
    pub site: Site,
    /// `None` while the place only waits for its disk.
    pub disk: Option<usize>,
    /// The following contact on the ring, and the number of joints on the way.
    pub next: usize,
    joints: usize,
    /// The contact of the same disk at which a cell that arrives here leaves again.
    across: usize,
}

#[derive(Debug, Clone, Default)]
pub struct Partition {
    pub contacts: Vec<Contact>,
    pub disks: Vec<Disk>,
    /// One contact of each finished cell.
    pub cells: Vec<usize>,
}

impl Partition {
    /// Adds contacts at the sites of one ring, which are in order and have no disks yet.
    pub fn add_ring(&mut self, edge: &Edge, sites: &[Site]) {
        let first = self.contacts.len();
        for (i, &site) in sites.iter().enumerate() {
            let following = (i + 1) % sites.len();
            let lap = if following == 0 { edge.rings[edge.pieces[site.piece].ring].len() } else { 0 };
            let joints = sites[following].piece + lap - site.piece;
            self.contacts.push(Contact { site, disk: None, next: first + following, joints, across: first + i });
        }
    }

    /// Adds a contact `step` joints into the stretch that starts at `contact`.
    pub fn insert(&mut self, contact: usize, step: usize, site: Site) -> usize {
        let new = self.contacts.len();
        let Contact { next, joints, .. } = self.contacts[contact];
        self.contacts.push(Contact { site, disk: None, next, joints: joints - step, across: new });
        (self.contacts[contact].next, self.contacts[contact].joints) = (new, step);
        new
    }

    /// Cuts along a disk's spokes to its `contacts`, given in their order round the cell.
    pub fn cut(&mut self, disk: Disk, contacts: &[usize]) {
        for (i, &contact) in contacts.iter().enumerate() {
            self.contacts[contact].disk = Some(self.disks.len());
            self.contacts[contact].across = contacts[(i + contacts.len() - 1) % contacts.len()];
        }
        self.disks.push(disk);
    }

    pub fn stretch(&self, contact: usize) -> Stretch<'_> {
        let Contact { site, next, joints, .. } = &self.contacts[contact];
        Stretch { from: site, to: &self.contacts[*next].site, joints: *joints }
    }

    pub fn stretches(&self, contacts: &[usize]) -> Vec<Stretch<'_>> {
        contacts.iter().map(|&contact| self.stretch(contact)).collect()
    }

    /// The stretches of a cell in order, from the one that starts at `start`.
    pub fn cell(&self, start: usize) -> impl Iterator<Item = usize> + '_ {
        let following = move |&contact: &usize| Some(self.contacts[self.contacts[contact].next].across);
        std::iter::successors(Some(start), move |contact| following(contact).filter(|&next| next != start))
    }

    pub fn disk_at(&self, contact: usize) -> Disk {
        let Contact { site, disk, .. } = &self.contacts[contact];
        disk.map_or(Disk { center: site.point, radius: 0.0 }, |disk| self.disks[disk])
    }
}
