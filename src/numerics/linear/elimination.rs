//! The elimination tree: which unknowns are eliminated together, and in which order.

use std::ops::Range;

use super::ordering::turns;
use super::tile::{WIDTH, tiles_before};

/// A dense subproblem. It sums its elements and what its children left, eliminates its pivots,
/// and leaves a matrix on its update rows. Pivots and update rows are lists of groups.
#[derive(Default)]
pub struct Node {
    pub pivots: Vec<u32>,
    pub update: Vec<u32>,
    pub elements: Vec<u32>,
    pub children: Vec<usize>,
    pivot_count: usize,
    update_count: usize,
}

pub struct Tree {
    /// Runs of unknowns that lie in the same elements, such as those along one edge.
    pub groups: Vec<Range<u32>>,
    pub nodes: Vec<Node>,
    pub roots: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Clique {
    Element(usize),
    Update(usize),
}

/// A stack of cliques for each turn, linked within one list.
struct Waiting {
    last: Vec<Option<u32>>,
    links: Vec<(Clique, Option<u32>)>,
}

impl Waiting {
    fn new(turns: usize) -> Self {
        Self { last: vec![None; turns], links: Vec::new() }
    }

    fn push(&mut self, turn: usize, clique: Clique) {
        let before = self.last[turn].replace(self.links.len() as u32);
        self.links.push((clique, before));
    }

    fn pop(&mut self, turn: usize) -> Option<Clique> {
        let (clique, before) = self.links[self.last[turn]? as usize];
        self.last[turn] = before;
        Some(clique)
    }
}

impl Tree {
    pub fn new(size: usize, unknowns: &[u32], stride: usize) -> Self {
        let (groups, group_of) = group(size, unknowns, stride);
        let (mut members, mut starts) = (Vec::new(), vec![0]);
        for element in unknowns.chunks(stride) {
            let start = members.len();
            for group in element.iter().filter_map(|&unknown| group_of.get(unknown as usize)) {
                if !members[start..].contains(group) {
                    members.push(*group);
                }
            }
            starts.push(members.len());
        }
        let elements: Vec<&[u32]> = starts.windows(2).map(|ends| &members[ends[0]..ends[1]]).collect();
        let mut tree = Self { groups, nodes: Vec::new(), roots: Vec::new() };
        tree.eliminate(&elements);
        tree
    }

    /// Each clique waits under the first of its groups to be eliminated, which unites those that wait.
    fn eliminate(&mut self, elements: &[&[u32]]) {
        let mut cliques_holding = vec![0u32; self.groups.len()];
        elements.iter().copied().flatten().for_each(|&group| cliques_holding[group as usize] += 1);
        let turn_of = turns(elements, &cliques_holding);
        let first_of = |groups: &[u32]| groups.iter().map(|&group| turn_of[group as usize]).min();
        let mut waiting = Waiting::new(turn_of.iter().max().map_or(0, |last| last + 1));
        for (element, groups) in elements.iter().enumerate() {
            if let Some(first) = first_of(groups) {
                waiting.push(first, Clique::Element(element));
            }
        }
        let (mut seen_in, mut union, mut children) = (vec![usize::MAX; turn_of.len()], Vec::new(), Vec::new());
        for turn in 0..waiting.last.len() {
            let mut node = Node::default();
            while let Some(clique) = waiting.pop(turn) {
                let groups = match clique {
                    Clique::Element(element) => {
                        node.elements.push(element as u32);
                        elements[element]
                    }
                    Clique::Update(child) => {
                        children.push(child);
                        &self.nodes[child].update
                    }
                };
                for &group in groups {
                    cliques_holding[group as usize] -= 1;
                    if std::mem::replace(&mut seen_in[group as usize], turn) != turn {
                        union.push(group);
                    }
                }
            }
            if union.is_empty() {
                continue;
            }
            node.update.reserve(union.len());
            for group in union.drain(..) {
                let count = self.groups[group as usize].len();
                if cliques_holding[group as usize] == 0 {
                    node.pivots.push(group);
                    node.pivot_count += count;
                } else {
                    cliques_holding[group as usize] += 1;
                    node.update.push(group);
                    node.update_count += count;
                }
            }
            children.drain(..).for_each(|child| self.adopt(&mut node, child));
            match first_of(&node.update) {
                Some(first) => waiting.push(first, Clique::Update(self.nodes.len())),
                None => self.roots.push(self.nodes.len()),
            }
            self.nodes.push(node);
        }
    }

    /// Merges the child into its parent if that is cheaper than keeping the two apart.
    fn adopt(&mut self, parent: &mut Node, index: usize) {
        let child = &mut self.nodes[index];
        let apart = cost(parent.pivot_count, parent.update_count) + cost(child.pivot_count, child.update_count);
        if cost(parent.pivot_count + child.pivot_count, parent.update_count) <= apart {
            parent.pivot_count += child.pivot_count;
            let child = std::mem::take(child);
            parent.pivots.extend(child.pivots);
            parent.elements.extend(child.elements);
            parent.children.extend(child.children);
        } else {
            parent.children.push(index);
        }
    }
}

/// The work of a node in a solve, in tiles. Gathering and scattering four update entries costs about
/// as much as one tile, and starting a node as much as two.
fn cost(pivot_count: usize, update_count: usize) -> usize {
    let (pivots, update) = (pivot_count.div_ceil(WIDTH), update_count.div_ceil(WIDTH));
    tiles_before(pivots, pivots + update) + update + 2
}

/// A collision of signatures would only join two groups, which costs a few zeros.
fn group(size: usize, unknowns: &[u32], stride: usize) -> (Vec<Range<u32>>, Vec<u32>) {
    let mut signatures = vec![0u64; size];
    for (element, unknowns) in unknowns.chunks(stride).enumerate() {
        let mark = (element as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
        for &unknown in unknowns.iter().filter(|&&unknown| (unknown as usize) < size) {
            signatures[unknown as usize] = signatures[unknown as usize].wrapping_mul(31).wrapping_add(mark);
        }
    }
    let (mut groups, mut group_of) = (Vec::new(), Vec::with_capacity(size));
    for run in signatures.chunk_by(|a, b| a == b) {
        let start = group_of.len();
        group_of.resize(start + run.len(), groups.len() as u32);
        groups.push(start as u32..group_of.len() as u32);
    }
    (groups, group_of)
}
