//! Reads the groups that a root places, each once, into a hierarchy.

use std::collections::HashMap;

use super::affine::Affine;
use super::group::{Group, Placement};
use super::hierarchy::{Child, Contents, Hierarchy, Node};
use super::notes::{LayerId, Remark};
use super::sheet::Sheet;
use study::refusal::{Refusal, quoted};

/// Bounds the recursion. Whole chips nest about twenty deep.
const DEEPEST: usize = 64;

/// A file's groups, which are read only if they are used.
pub trait Library {
    /// What the format calls a group.
    const NOUN: &str;
    /// Whether shapes can be without a layer of their own.
    const HAS_DEFAULT_LAYER: bool = false;

    /// Says whether there is such a group.
    fn fill(&mut self, name: &str, group: &mut Group, sheet: &mut Sheet) -> Result<bool, Refusal>;
}

/// Groups that have all been read already.
impl Library for HashMap<String, Group> {
    const NOUN: &str = "cell";

    fn fill(&mut self, name: &str, group: &mut Group, _: &mut Sheet) -> Result<bool, Refusal> {
        Ok(self.remove(name).map(|known| *group = Group { room: group.room, ..known }).is_some())
    }
}

/// A root without a name stands for the whole drawing.
pub fn survey<L: Library>(
    library: L,
    root: &str,
    default_layer: LayerId,
    sheet: &mut Sheet,
) -> Result<Hierarchy, Refusal> {
    let room = Group::first(sheet.max_curves).room;
    let mut survey = Survey { library, sheet, nodes: Vec::new(), indices: HashMap::new(), path: Vec::new(), room };
    if survey.visit(root, Affine::identity(), L::HAS_DEFAULT_LAYER.then_some(default_layer))?.is_none() {
        survey.nodes.push(Node::new(Vec::new()));
    }
    Ok(Hierarchy { nodes: survey.nodes, default_layer })
}

struct Survey<'a, L> {
    library: L,
    sheet: &'a mut Sheet,
    nodes: Vec<Node>,
    indices: HashMap<String, usize>,
    path: Vec<String>,
    room: usize,
}

impl<L: Library> Survey<'_, L> {
    /// A group's notes take their places from this first copy.
    fn visit(&mut self, name: &str, map: Affine, layer: Option<LayerId>) -> Result<Option<usize>, Refusal> {
        let known = self.indices.get(name).copied();
        self.check_nesting(name, known.map_or(0, |index| self.nodes[index].height))?;
        if known.is_some() {
            return Ok(known);
        }
        let mut group = Group::with_room(self.room);
        if !self.library.fill(name, &mut group, self.sheet)? {
            let message =
                format!("The {} {} is placed but is not in the file, so it was skipped", L::NOUN, quoted(name));
            self.sheet.note(None, Remark::skipped(message).at(map.shift));
            return Ok(None);
        }
        let Group { items, remarks, placements, room } = group;
        self.room = room;
        for (own, remark) in remarks {
            let place = remark.place.map(|place| map.point(place));
            self.sheet.note(own.or(layer), remark.at(place));
        }
        self.path.push(name.to_owned());
        let mut node = Node::new(items);
        for (own, Placement { name, map: first, copies }) in placements {
            let Some(index) = self.visit(&name, map * first, own.or(layer))? else { continue };
            let layers = node.contents.len();
            if !self.nodes[index].contents.is_empty() {
                node.adopt(Child { layer: own, node: index, map: first, copies }, &self.nodes[index]);
            }
            // A byte for each layer that was looked at bounds the work too.
            let mut budget = Group::with_room(self.room);
            budget.take_room(
                (node.contents.len() - layers) * 2 * size_of::<Contents>() + self.nodes[index].contents.len(),
            )?;
            self.room = budget.room;
        }
        self.path.pop();
        self.indices.insert(name.to_owned(), self.nodes.len());
        self.nodes.push(node);
        Ok(Some(self.nodes.len() - 1))
    }

    fn check_nesting(&self, name: &str, height: usize) -> Result<(), Refusal> {
        let noun = L::NOUN;
        if let Some(first) = self.path.iter().position(|outer| outer == name) {
            let cycle: String = self.path[first..].iter().map(|outer| quoted(outer) + " → ").collect();
            let name = quoted(name);
            return Err(Refusal::new(format!("The {noun} {name} contains itself: {cycle}{name}. Break the cycle.")));
        }
        if self.path.len() + height > DEEPEST {
            let message = format!("References nest over {DEEPEST} deep at the {noun} {}. Flatten them.", quoted(name));
            return Err(Refusal::new(message));
        }
        Ok(())
    }
}
