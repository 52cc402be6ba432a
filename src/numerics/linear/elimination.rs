//! The elimination tree: which unknowns are eliminated together, and in which order.

use std::ops::Range;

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
        let rank = minimum_degree_ranks(elements, &cliques_holding);
        let first_of = |groups: &[u32]| groups.iter().map(|&group| rank[group as usize]).min();
        let mut waiting: Vec<Vec<Clique>> = vec![Vec::new(); rank.len()];
        for (element, groups) in elements.iter().enumerate() {
            if let Some(first) = first_of(groups) {
                waiting[first].push(Clique::Element(element));
            }
        }
        let (mut seen_in, mut union) = (vec![usize::MAX; rank.len()], Vec::new());
        for turn in 0..rank.len() {
            let (mut node, mut children) = (Node::default(), Vec::new());
            for clique in std::mem::take(&mut waiting[turn]) {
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
            children.into_iter().for_each(|child| self.adopt(&mut node, child));
            match first_of(&node.update) {
                Some(first) => waiting[first].push(Clique::Update(self.nodes.len())),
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
            parent.pivots.append(&mut child.pivots);
            parent.elements.append(&mut child.elements);
            parent.children.append(&mut child.children);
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

/// Groups inside one element go first, which is static condensation; approximate minimum degree orders the rest.
fn minimum_degree_ranks(elements: &[&[u32]], cliques_holding: &[u32]) -> Vec<usize> {
    let (shared, inner): (Vec<usize>, Vec<usize>) = (0..cliques_holding.len()).partition(|&g| cliques_holding[g] > 1);
    let mut vertex_of = vec![None; cliques_holding.len()];
    shared.iter().enumerate().for_each(|(vertex, &group)| vertex_of[group] = Some(vertex));
    let mut graph = sprs::TriMat::new((shared.len(), shared.len()));
    for groups in elements {
        let vertices = || groups.iter().filter_map(|&group| vertex_of[group as usize]);
        for row in vertices() {
            vertices().filter(|&column| row <= column).for_each(|column| graph.add_triplet(row, column, 1u32));
        }
    }
    let (column_starts, rows, _) = graph.to_csc::<usize>().into_raw_storage();
    let (order, ..) = amd::order::<usize>(shared.len(), &column_starts, &rows, &amd::Control::default())
        .expect("the columns are sorted and in range");
    let mut rank = vec![0; cliques_holding.len()];
    for (turn, group) in inner.into_iter().chain(order.into_iter().map(|vertex| shared[vertex])).enumerate() {
        rank[group] = turn;
    }
    rank
}
