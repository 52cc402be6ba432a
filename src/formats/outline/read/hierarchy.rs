//! GDSII cells and DXF blocks: groups that place other groups. They are counted first and expanded after.

use std::collections::HashMap;

use super::affine::Affine;
use super::shape::Shape;
use super::sheet::{LayerId, NO_SIZE, Remark, Sheet, too_many_curves};
use crate::numerics::geometry::Point;
use crate::study::refusal::{Refusal, quoted};

/// Bounds the recursion. Whole chips nest about twenty deep.
const DEEPEST: usize = 64;

/// A grid of copies of a group.
pub struct Placement {
    pub name: String,
    /// Places the first copy.
    pub map: Affine,
    pub counts: [usize; 2],
    /// From one column to the next, and from one row to the next.
    pub steps: [Point; 2],
}

/// Whatever has no layer takes that of the placement.
pub struct Group {
    shapes: Vec<(Option<LayerId>, Shape)>,
    remarks: Vec<(Option<LayerId>, Remark)>,
    placements: Vec<(Option<LayerId>, Placement)>,
    title: String,
    curve_count: usize,
    max_curves: usize,
}

impl Group {
    pub fn draw(&mut self, layer: Option<LayerId>, shape: Shape) -> Result<(), Refusal> {
        match shape.curve_count() {
            0 => self.note(layer, Remark::skipped(NO_SIZE)),
            count => {
                self.count(count)?;
                self.shapes.push((layer, shape));
            }
        }
        Ok(())
    }

    pub fn note(&mut self, layer: Option<LayerId>, remark: Remark) {
        self.remarks.push((layer, remark));
    }

    pub fn place(&mut self, layer: Option<LayerId>, placement: Placement) {
        self.placements.push((layer, placement));
    }

    fn count(&mut self, curves: usize) -> Result<(), Refusal> {
        self.curve_count = self.curve_count.saturating_add(curves);
        if self.curve_count > self.max_curves { Err(too_many_curves(&self.title, self.max_curves)) } else { Ok(()) }
    }
}

/// A file's groups, which are read only if they are used.
pub trait Library {
    /// What the format calls a group.
    const NOUN: &str;

    /// Says whether there is such a group.
    fn fill(&mut self, name: &str, group: &mut Group, sheet: &mut Sheet) -> Result<bool, Refusal>;
}

/// Draws the group `root`, with all that it places. A root without a name stands for the whole drawing.
pub fn flatten(library: impl Library, root: &str, layer: Option<LayerId>, sheet: &mut Sheet) -> Result<(), Refusal> {
    let mut survey = Survey { library, sheet, nodes: Vec::new(), indices: HashMap::new(), path: Vec::new(), held: 0 };
    let root = survey.visit(root, Affine::identity(), layer)?;
    let nodes = survey.nodes;
    root.map_or(Ok(()), |root| expand(&nodes, &nodes[root], (Affine::identity(), layer), sheet))
}

struct Node {
    group: Group,
    /// The placements that draw something, each with the index of its node.
    children: Vec<(Option<LayerId>, Placement, usize)>,
    height: usize,
}

struct Survey<'a, L> {
    library: L,
    sheet: &'a mut Sheet,
    nodes: Vec<Node>,
    indices: HashMap<String, usize>,
    path: Vec<String>,
    /// The curves in memory, each of which will be drawn at least once.
    held: usize,
}

impl<L: Library> Survey<'_, L> {
    /// Reads and counts a group, once. Its notes take their places from this first copy.
    fn visit(&mut self, name: &str, map: Affine, layer: Option<LayerId>) -> Result<Option<usize>, Refusal> {
        let known = self.indices.get(name).copied();
        self.check_nesting(name, known.map_or(0, |index| self.nodes[index].height))?;
        if known.is_some() {
            return Ok(known);
        }
        let title =
            if name.is_empty() { "The drawing".to_owned() } else { format!("The {} {}", L::NOUN, quoted(name)) };
        let (shapes, remarks, placements, max_curves) = (Vec::new(), Vec::new(), Vec::new(), self.sheet.max_curves);
        let mut group = Group { shapes, remarks, placements, title, curve_count: 0, max_curves };
        if !self.library.fill(name, &mut group, self.sheet)? {
            let message = format!("{} is placed but is not in the file, so it was skipped", group.title);
            self.sheet.note(None, Remark::skipped(message).at(map.shift));
            return Ok(None);
        }
        self.held += group.curve_count;
        if self.held > max_curves {
            return Err(too_many_curves("The drawing", max_curves));
        }
        for (own, remark) in std::mem::take(&mut group.remarks) {
            let place = remark.place.map(|place| map.point(place));
            self.sheet.note(own.or(layer), remark.at(place));
        }
        self.path.push(name.to_owned());
        let (mut children, mut height) = (Vec::new(), 0);
        for (own, placement) in std::mem::take(&mut group.placements) {
            let Some(index) = self.visit(&placement.name, map * placement.map, own.or(layer))? else { continue };
            let child = &self.nodes[index];
            if child.group.curve_count > 0 {
                group.count(placement.counts.into_iter().fold(child.group.curve_count, usize::saturating_mul))?;
                height = height.max(child.height + 1);
                children.push((own, placement, index));
            }
        }
        self.path.pop();
        self.indices.insert(name.to_owned(), self.nodes.len());
        self.nodes.push(Node { group, children, height });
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

fn expand(
    nodes: &[Node],
    node: &Node,
    (map, layer): (Affine, Option<LayerId>),
    sheet: &mut Sheet,
) -> Result<(), Refusal> {
    for (own, shape) in &node.group.shapes {
        let layer = own.or(layer).unwrap_or_else(|| sheet.layer(""));
        sheet.draw(layer, shape, &map)?;
    }
    for (own, Placement { map: first, counts: [columns, rows], steps, .. }, index) in &node.children {
        for copy in 0..columns * rows {
            let shift = steps[0] * (copy % columns) as f64 + steps[1] * (copy / columns) as f64;
            expand(nodes, &nodes[*index], (map * Affine::translation(shift) * *first, own.or(layer)), sheet)?;
        }
    }
    Ok(())
}
