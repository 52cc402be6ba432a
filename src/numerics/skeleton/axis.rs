//! The skeleton as a graph: disks, joined by straight links.

use super::edge::Edge;
use super::partition::Partition;
use super::touching::Disk;

/// Disks whose centres are within this fraction of their radius are one.
const COINCIDENT: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub ends: [usize; 2],
    /// At each end, the mean curvature of the two edges that the link runs between.
    pub curvatures: [f64; 2],
}

#[derive(Debug, Clone)]
pub struct Axis {
    disks: Vec<Disk>,
    pub links: Vec<Link>,
    /// The links that are still attached at each disk.
    pub attached: Vec<Vec<usize>>,
    /// The disk of greatest radius, which is all that is left of a round plate.
    pub widest: usize,
}

impl Axis {
    pub fn new(edge: &Edge, partition: &Partition) -> Self {
        let disks = partition.disks.clone();
        let mut links = links_across_cells(edge, partition);
        let mut merged_into: Vec<usize> = (0..disks.len()).collect();
        links.retain(|link| {
            let [a, b] = link.ends.map(|disk| survivor(&mut merged_into, disk));
            let is_apart = (disks[a].center - disks[b].center).norm() > COINCIDENT * disks[a].radius;
            if !is_apart {
                merged_into[a.max(b)] = a.min(b);
            }
            is_apart
        });
        let mut attached = vec![Vec::new(); disks.len()];
        for (index, link) in links.iter_mut().enumerate() {
            link.ends = link.ends.map(|disk| survivor(&mut merged_into, disk));
            link.ends.iter().for_each(|&disk| attached[disk].push(index));
        }
        let widest = (0..disks.len()).max_by(|&a, &b| disks[a].radius.total_cmp(&disks[b].radius)).unwrap_or(0);
        Self { widest: survivor(&mut merged_into, widest), disks, links, attached }
    }

    pub fn disk(&self, index: usize) -> Disk {
        self.disks[index]
    }

    /// The disks that are on the skeleton.
    pub fn nodes(&self) -> impl Iterator<Item = usize> + '_ {
        let is_point = self.attached.iter().all(Vec::is_empty);
        (0..self.disks.len()).filter(move |&i| !self.attached[i].is_empty() || (is_point && i == self.widest))
    }

    pub fn beyond(&self, link: usize, node: usize) -> usize {
        let [a, b] = self.links[link].ends;
        if a == node { b } else { a }
    }

    /// Each link and the node that it leads to, from `start` by `link` to the next junction or end.
    pub fn follow(&self, start: usize, link: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        std::iter::successors(Some((link, self.beyond(link, start))), move |&(link, node)| {
            match self.attached[node][..] {
                [a, b] if node != start => {
                    Some(if a == link { b } else { a }).map(|next| (next, self.beyond(next, node)))
                }
                _ => None,
            }
        })
    }

    /// The nodes of each branch in order.
    pub fn branches(&self) -> Vec<Vec<usize>> {
        let (passing, terminal): (Vec<usize>, Vec<usize>) =
            self.nodes().partition(|&node| self.attached[node].len() == 2);
        let mut is_drawn = vec![false; self.links.len()];
        let mut branches = Vec::new();
        for start in terminal.into_iter().chain(passing) {
            for &first in &self.attached[start] {
                if !is_drawn[first] {
                    let mut branch = vec![start];
                    for (link, node) in self.follow(start, first) {
                        is_drawn[link] = true;
                        branch.push(node);
                    }
                    branches.push(branch);
                }
            }
        }
        if branches.is_empty() { vec![vec![self.widest]] } else { branches }
    }
}

/// A strip gives one link. A cell that shrank to a point with more disks joins them all to its first.
fn links_across_cells(edge: &Edge, partition: &Partition) -> Vec<Link> {
    // Just inside each end, since the curvature may jump at a joint.
    let curvatures =
        |contact: usize| [0.01, 0.99].map(|f| edge.felt_curvature(&partition.stretch(contact).at(edge, f).1));
    let mut links = Vec::new();
    for &first in &partition.cells {
        for other in partition.cell(first).skip(1) {
            if let [Some(a), Some(b)] = [first, other].map(|contact| partition.contacts[contact].disk) {
                let (out, back) = (curvatures(first), curvatures(other));
                links.push(Link { ends: [a, b], curvatures: [out[0].midpoint(back[1]), out[1].midpoint(back[0])] });
            }
        }
    }
    links
}

fn survivor(merged_into: &mut [usize], mut disk: usize) -> usize {
    while merged_into[disk] != disk {
        merged_into[disk] = merged_into[merged_into[disk]];
        disk = merged_into[disk];
    }
    disk
}
