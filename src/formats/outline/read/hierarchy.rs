//! Groups that place other groups. Each is read once, and knows what it holds on each layer and where, so that only
//! the part that is asked for need ever be expanded.

use std::collections::BTreeMap;

use super::affine::Affine;
use super::copies::Copies;
use super::group::{Group, Item, Stored};
use super::notes::LayerId;
use super::shape::Shape;

use numerics::geometry::Bounds;

/// A layer as a whole, in the file's units.
#[derive(Debug, Clone)]
pub struct LayerSummary {
    pub(super) id: LayerId,
    pub name: String,
    /// What the file calls a layer that is known by its numbers.
    pub aliases: Vec<String>,
    pub bounds: Bounds,
    pub is_all_dashed: bool,
}

/// What a group holds on one layer, with all that it places.
#[derive(Clone, Copy)]
pub struct Contents {
    pub bounds: Bounds,
    pub curves: usize,
    pub has_open_strokes: bool,
    pub is_all_dashed: bool,
}

impl Contents {
    pub fn of_one(stored: &Stored) -> Self {
        let is_all_dashed = matches!(stored, Stored::Other(shape) if matches!(**shape, Shape::Dashed(_)));
        Self {
            bounds: stored.bounds(),
            curves: stored.curve_count(),
            has_open_strokes: stored.is_open(),
            is_all_dashed,
        }
    }

    pub fn placed(self, map: &Affine, copies: &Copies) -> Self {
        Self {
            bounds: copies.spread(map.bounds(self.bounds)),
            curves: self.curves.saturating_mul(copies.count()),
            ..self
        }
    }

    pub fn with(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            curves: self.curves.saturating_add(other.curves),
            has_open_strokes: self.has_open_strokes || other.has_open_strokes,
            is_all_dashed: self.is_all_dashed && other.is_all_dashed,
        }
    }
}

pub struct Child {
    /// For whatever in it has none of its own.
    pub layer: Option<LayerId>,
    pub node: usize,
    pub map: Affine,
    pub copies: Copies,
}

pub struct Node {
    pub items: Vec<Item>,
    pub children: Vec<Child>,
    pub contents: BTreeMap<Option<LayerId>, Contents>,
    /// Of the deepest chain of placements below it.
    pub height: usize,
}

impl Node {
    pub fn new(items: Vec<Item>) -> Self {
        let mut contents = BTreeMap::new();
        for Item { layer, stored, copies } in &items {
            let copies = copies.as_deref().unwrap_or(&Copies::ONE);
            add(&mut contents, *layer, Contents::of_one(stored).placed(&Affine::identity(), copies));
        }
        Self { items, children: Vec::new(), contents, height: 0 }
    }

    pub fn adopt(&mut self, child: Child, node: &Self) {
        for (layer, contents) in &node.contents {
            add(&mut self.contents, layer.or(child.layer), contents.placed(&child.map, &child.copies));
        }
        self.height = self.height.max(node.height + 1);
        self.children.push(child);
    }
}

fn add(all: &mut BTreeMap<Option<LayerId>, Contents>, layer: Option<LayerId>, contents: Contents) {
    all.entry(layer).and_modify(|known| *known = known.with(contents)).or_insert(contents);
}

pub struct Hierarchy {
    /// The root is the last.
    pub nodes: Vec<Node>,
    /// For whatever has no layer, even at the root.
    pub default_layer: LayerId,
}

impl Hierarchy {
    pub fn flat(group: Group) -> Self {
        Self { nodes: vec![Node::new(group.items)], default_layer: LayerId(0) }
    }

    pub fn root(&self) -> &Node {
        &self.nodes[self.nodes.len() - 1]
    }

    /// Those that have any shapes, in the order in which the file named them.
    pub fn layers(&self, names: &[String], to_file_units: &Affine) -> Vec<LayerSummary> {
        let mut all = BTreeMap::new();
        self.root()
            .contents
            .iter()
            .for_each(|(layer, contents)| add(&mut all, layer.or(Some(self.default_layer)), *contents));
        let summary = |(id, contents): (Option<LayerId>, Contents)| {
            let (bounds, is_all_dashed) = (to_file_units.bounds(contents.bounds), contents.is_all_dashed);
            id.map(|id| LayerSummary { id, name: names[id.0].clone(), aliases: Vec::new(), bounds, is_all_dashed })
        };
        all.into_iter().filter_map(summary).collect()
    }
}
