//! The first cuts, from each hole to its neighbours. Their disks are found through a spatial index, and leave small
//! cells, so that the work grows in step with the number of holes.

use std::collections::BTreeMap;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::edge::{Edge, Site};
use super::partition::Partition;
use super::touching::{Disk, Stretch};
use crate::geometry::Point;

/// Up to so many holes, one cell for the whole plate is quick enough.
const FEW_HOLES: usize = 16;
/// A hole in a square or hexagonal array then reaches most of its neighbours.
const CUTS_PER_HOLE: usize = 6;
/// Its multiples spread evenly and never repeat, so that no two cuts share a disk, however regular the plate.
const GOLDEN_FRACTION: f64 = 0.618_033_988_749_895;

struct Bridges<'a> {
    edge: &'a Edge,
    partition: &'a mut Partition,
    pieces: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    /// By their place along the edge.
    contacts: BTreeMap<(usize, u64), usize>,
}

/// `starts` has a contact on each hole, at its point nearest to one far point. A disk there touches a ring that is
/// nearer still, so those cuts join every hole to the outline.
pub fn cut(edge: &Edge, partition: &mut Partition, starts: &[usize]) {
    let envelope = |(index, piece): (usize, &super::edge::Piece)| {
        let ([from, to], margin) = (piece.chord(), Point::repeat(piece.bulge + edge.slack));
        GeomWithData::new(
            Rectangle::from_corners((from.inf(&to) - margin).into(), (from.sup(&to) + margin).into()),
            index,
        )
    };
    let pieces = RTree::bulk_load(edge.pieces.iter().enumerate().map(envelope).collect());
    let contacts =
        partition.contacts.iter().enumerate().map(|(index, contact)| (place(&contact.site), index)).collect();
    let mut bridges = Bridges { edge, partition, pieces, contacts };
    for &start in starts {
        let site = bridges.partition.contacts[start].site;
        let (disk, touch) =
            bridges.largest_disk(&site, |piece| edge.pieces[piece].ring != edge.pieces[site.piece].ring);
        let partner = bridges.insert(touch);
        bridges.partition.cut(disk, &[start, partner]);
    }
    if starts.len() <= FEW_HOLES {
        return;
    }
    let spread = edge.rings[1..].iter().flat_map(|ring| ring.clone().step_by(ring.len().div_ceil(CUTS_PER_HOLE)));
    for (count, piece) in (1u32..).zip(spread) {
        let site = edge.site(piece, 0.1 + 0.8 * (f64::from(count) * GOLDEN_FRACTION).fract());
        let (disk, touch) = bridges.largest_disk(&site, |other| other != piece);
        // A disk in a hollow of its own hole may touch all round it.
        let is_clear = disk.radius * site.curvature.max(touch.curvature) < 0.99;
        if is_clear && edge.pieces[touch.piece].ring != edge.pieces[piece].ring {
            let contacts = [bridges.insert(site), bridges.insert(touch)];
            bridges.partition.cut(disk, &contacts);
        }
    }
}

fn place(site: &Site) -> (usize, u64) {
    (site.piece, site.along.abs().to_bits())
}

impl Bridges<'_> {
    /// The largest disk at `site` that the `wanted` pieces leave empty, and its other contact.
    fn largest_disk(&self, site: &Site, wanted: impl Fn(usize) -> bool) -> (Disk, Site) {
        // Pieces would lie about this far apart if they were spread evenly.
        let mut reach = (self.edge.pieces.len() as f64).powf(-0.5);
        loop {
            let [low, high] = [-reach, reach].map(|offset| site.inward(reach).add_scalar(offset).into());
            let near = self.pieces.locate_in_envelope_intersecting(AABB::from_corners(low, high));
            let mut near: Vec<usize> = near.map(|piece| piece.data).filter(|&piece| wanted(piece)).collect();
            near.sort_unstable();
            let whole = |&piece: &usize| {
                let [from, to] = &self.edge.pieces[piece].ends;
                Stretch { from, to, joints: 0 }
            };
            let stretches: Vec<Stretch> = near.iter().map(whole).collect();
            let (disk, hit) = self.edge.largest_disk(site, &stretches);
            if disk.radius <= reach && !stretches.is_empty() {
                return (disk, hit.unwrap_or_else(|| self.edge.nearest(&stretches, disk.center)).site);
            }
            reach *= 2.0;
        }
    }

    fn insert(&mut self, site: Site) -> usize {
        let ring = &self.edge.rings[self.edge.pieces[site.piece].ring];
        let earlier = self
            .contacts
            .range((ring.start, 0)..=place(&site))
            .next_back()
            .map(|(at, contact)| (site.piece - at.0, *contact));
        let (step, before) = earlier.unwrap_or_else(|| {
            let (at, &last) = self.contacts.range(..(ring.end, 0)).next_back().expect("each ring has a contact");
            (site.piece + ring.len() - at.0, last)
        });
        let contact = self.partition.insert(before, step, site);
        self.contacts.insert(place(&site), contact);
        contact
    }
}
