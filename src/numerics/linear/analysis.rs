//! The symbolic step: the elimination tree laid out as flat index lists, once for each mesh.

use std::ops::Range;

use super::elimination::Tree;
use super::tile::{WIDTH, tiles_before};

/// A node of the tree. Its rows are its pivots, then its update rows, each padded to whole tiles.
pub(super) struct Front {
    /// Its pivots' columns in the solution vector.
    pub pivots: Range<usize>,
    pub pivot_count: usize,
    /// Into `Analysis::update_slots` and `Analysis::update_rows`.
    pub update: Range<usize>,
    /// Into `Analysis::elements`.
    pub elements: Range<usize>,
    pub child_count: usize,
}

impl Front {
    /// In tiles.
    pub fn height(&self) -> usize {
        self.pivots.len() + self.update.len().div_ceil(WIDTH)
    }

    pub fn factor_tiles(&self) -> usize {
        tiles_before(self.pivots.len(), self.height())
    }
}

pub struct Analysis {
    pub(super) stride: usize,
    /// Children before their parent.
    pub(super) fronts: Vec<Front>,
    /// Where each unknown sits in the solution vector, which is in elimination order, with padding.
    pub(super) slots: Vec<u32>,
    pub(super) update_slots: Vec<u32>,
    /// The row of the parent's front that each update entry adds to.
    pub(super) update_rows: Vec<u32>,
    /// An element, and its range of `element_rows`.
    pub(super) elements: Vec<(usize, Range<usize>)>,
    /// A row of the front, rising, and the element's own index for it.
    pub(super) element_rows: Vec<(u32, u32)>,
}

impl Analysis {
    /// `unknowns` lists `stride` indices for each element. Those from `size` up are held at zero.
    pub fn new(size: usize, unknowns: &[u32], stride: usize) -> Self {
        let tree = Tree::new(size, unknowns, stride);
        let order = postorder(&tree);
        let unknowns_of = |group: &u32| tree.groups[*group as usize].clone();
        let (mut slots, mut pivots, mut columns) = (vec![0; size], Vec::new(), 0);
        for &node in &order {
            let mut count = 0;
            for unknown in tree.nodes[node].pivots.iter().flat_map(unknowns_of) {
                slots[unknown as usize] = (columns * WIDTH + count) as u32;
                count += 1;
            }
            pivots.push((columns..columns + count.div_ceil(WIDTH), count));
            columns += count.div_ceil(WIDTH);
        }

        let (mut fronts, mut update_slots, mut update_rows) = (Vec::<Front>::new(), Vec::new(), Vec::new());
        let (mut elements, mut element_rows) = (Vec::new(), Vec::with_capacity(unknowns.len()));
        let (mut row_of, mut orphans) = (vec![0u32; columns * WIDTH], Vec::<usize>::new());
        for (node, (pivots, pivot_count)) in order.iter().map(|&node| &tree.nodes[node]).zip(pivots) {
            let update_start = update_slots.len();
            let mut update = node.update.clone();
            update.sort_unstable_by_key(|group| slots[unknowns_of(group).start as usize]);
            update_slots.extend(update.iter().flat_map(unknowns_of).map(|unknown| slots[unknown as usize]));
            update_rows.resize(update_slots.len(), 0);
            let pivot_slots = pivots.start * WIDTH..pivots.end * WIDTH;
            for (row, slot) in
                pivot_slots.chain(update_slots[update_start..].iter().map(|&slot| slot as usize)).enumerate()
            {
                row_of[slot] = row as u32;
            }
            for child in orphans.drain(orphans.len() - node.children.len()..) {
                fronts[child]
                    .update
                    .clone()
                    .for_each(|entry| update_rows[entry] = row_of[update_slots[entry] as usize]);
            }
            let first_element = elements.len();
            for &element in &node.elements {
                let start = element_rows.len();
                for (local, &unknown) in unknowns[element as usize * stride..][..stride].iter().enumerate() {
                    element_rows.extend(slots.get(unknown as usize).map(|&slot| (row_of[slot as usize], local as u32)));
                }
                element_rows[start..].sort_unstable();
                elements.push((element as usize, start..element_rows.len()));
            }
            orphans.push(fronts.len());
            fronts.push(Front {
                pivots,
                pivot_count,
                update: update_start..update_slots.len(),
                elements: first_element..elements.len(),
                child_count: node.children.len(),
            });
        }
        Self { stride, fronts, slots, update_slots, update_rows, elements, element_rows }
    }
}

fn postorder(tree: &Tree) -> Vec<usize> {
    let (mut pending, mut order) = (tree.roots.clone(), Vec::new());
    while let Some(node) = pending.pop() {
        order.push(node);
        pending.extend(&tree.nodes[node].children);
    }
    order.reverse();
    order
}
