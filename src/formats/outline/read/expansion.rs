//! The shapes of one layer within a window. Groups and copies that lie outside it are never looked into.

use super::LayoutFile;
use super::affine::Affine;
use super::copies::Copies;
use super::hierarchy::{Contents, LayerSummary, Node};
use super::notes::LayerId;
use super::shape::{Painted, Shape};
use numerics::geometry::{Bounds, Curve, outline};
use study::refusal::{Refusal, quoted};

/// Beyond any drawing in any unit, and small enough that products of coordinates stay finite.
const LARGEST_COORDINATE: f64 = 1e18;
/// Shapes and copies that may be looked at, for each curve that may be drawn. That is about a second's work.
const VISITS_PER_CURVE: usize = 500;

/// In the file's units.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Layer {
    pub name: String,
    /// Connected chains. A closed one ends where it starts.
    pub strokes: Vec<Vec<Curve>>,
    pub dashed: Vec<Vec<Curve>>,
    /// Filled shapes, each of closed rings that nest by even-odd and run either way.
    pub solids: Vec<Vec<Vec<Curve>>>,
    pub painted: Vec<Painted>,
}

struct Expansion<'a> {
    file: &'a LayoutFile,
    wanted: LayerId,
    window: Bounds,
    layer: Layer,
    curves_left: usize,
    visits_left: usize,
    /// In a sketch: the boxes that stand for what has too many curves.
    boxes: Option<Vec<Vec<Curve>>>,
}

impl LayoutFile {
    /// Every shape of the layer that meets `window`, whole, and perhaps a few more.
    pub fn expand(&self, layer: &LayerSummary, window: Bounds) -> Result<Layer, Refusal> {
        let mut expansion = self.expansion(layer, window, self.max_curves, None);
        if !window.is_empty() {
            expansion.node(self.hierarchy.root(), Affine::identity(), self.hierarchy.default_layer)?;
        }
        Ok(expansion.layer)
    }

    /// The same within about `most_curves`, with a box round each cell or array that would take more.
    pub fn sketch(&self, layer: &LayerSummary, window: Bounds, most_curves: usize) -> (Layer, Vec<Vec<Curve>>) {
        let mut expansion = self.expansion(layer, window, most_curves, Some(Vec::new()));
        let is_whole = expansion.node(self.hierarchy.root(), Affine::identity(), self.hierarchy.default_layer).is_ok();
        let rest = (!is_whole).then(|| outline::polygon(&layer.bounds.corners()));
        (expansion.layer, expansion.boxes.into_iter().flatten().chain(rest).collect())
    }

    fn expansion(
        &self,
        layer: &LayerSummary,
        window: Bounds,
        curves: usize,
        boxes: Option<Vec<Vec<Curve>>>,
    ) -> Expansion<'_> {
        Expansion {
            file: self,
            wanted: layer.id,
            window,
            layer: Layer { name: layer.name.clone(), ..Layer::default() },
            curves_left: curves,
            visits_left: self.max_curves.saturating_mul(VISITS_PER_CURVE),
            boxes,
        }
    }
}

impl Expansion<'_> {
    fn node(&mut self, node: &Node, map: Affine, layer: LayerId) -> Result<(), Refusal> {
        let window =
            (self.file.to_file_units * map).inverse().map_or(Bounds::ALL, |inverse| inverse.bounds(self.window));
        for item in &node.items {
            self.visit()?;
            if item.layer.unwrap_or(layer) == self.wanted {
                let contents = Contents::of_one(&item.stored);
                let copies = item.copies.as_deref().unwrap_or(&Copies::ONE);
                self.copies(contents, copies, (map, window), |this, map| this.draw(item.stored.shape().mapped(&map)))?;
            }
        }
        for child in &node.children {
            self.visit()?;
            let (layer, placed) = (child.layer.unwrap_or(layer), &self.file.hierarchy.nodes[child.node]);
            let inherited = placed.contents.get(&None).filter(|_| layer == self.wanted);
            let contents =
                placed.contents.get(&Some(self.wanted)).into_iter().chain(inherited).copied().reduce(Contents::with);
            if let Some(contents) = contents.map(|contents| contents.placed(&child.map, &Copies::ONE)) {
                self.copies(contents, &child.copies, (map, window), |this, map| {
                    this.node(placed, map * child.map, layer)
                })?;
            }
        }
        Ok(())
    }

    /// Calls `expand` with the map of each copy that meets the window, which is in the same frame as `first`.
    fn copies(
        &mut self,
        first: Contents,
        copies: &Copies,
        (map, window): (Affine, Bounds),
        mut expand: impl FnMut(&mut Self, Affine) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        let window = if first.has_open_strokes { Bounds::ALL } else { window };
        let all = copies.spread(first.bounds);
        if all.is_empty() || !all.low.iter().chain(&all.high).all(|x| x.is_finite()) {
            return Err(self.out_of_range());
        }
        if !all.meets(window) {
            return Ok(());
        }
        // In a sketch, no one cell or array takes more than a share of what is left.
        let share = self.curves_left / 4;
        if self.boxes.is_some() && copies.count() > 1 && copies.near(first.bounds, window).nth(share / 4).is_some() {
            return self.draw_box(all, &map);
        }
        let is_boxed =
            self.boxes.is_some() && first.curves.saturating_mul(copies.near(first.bounds, window).count()) > share;
        let view = if is_boxed { window.size().min(self.extent(&map)) } else { 0.0 };
        for shift in copies.near(first.bounds, window) {
            self.visit()?;
            let bounds = Affine::translation(shift).bounds(first.bounds);
            match bounds.meets(window) {
                true if is_boxed && bounds.size() < view / 8.0 && first.curves > 4 => self.draw_box(bounds, &map)?,
                true => expand(self, map * Affine::translation(shift))?,
                false => {}
            }
        }
        Ok(())
    }

    /// The size of all that is drawn, in the frame of `map`.
    fn extent(&self, map: &Affine) -> f64 {
        let root = self
            .file
            .hierarchy
            .root()
            .contents
            .values()
            .fold(Bounds::EMPTY, |all, contents| all.union(contents.bounds));
        root.size() / map.linear.determinant().abs().sqrt()
    }

    fn visit(&mut self) -> Result<(), Refusal> {
        self.visits_left = self.visits_left.checked_sub(1).ok_or_else(|| self.too_many())?;
        Ok(())
    }

    fn spend(&mut self, curves: usize) -> Result<(), Refusal> {
        self.curves_left = self.curves_left.checked_sub(curves).ok_or_else(|| self.too_many())?;
        Ok(())
    }

    fn draw_box(&mut self, bounds: Bounds, map: &Affine) -> Result<(), Refusal> {
        self.spend(4)?;
        let corners = bounds.corners().map(|corner| self.file.to_file_units.point(map.point(corner)));
        self.boxes.iter_mut().for_each(|boxes| boxes.push(outline::polygon(&corners)));
        Ok(())
    }

    fn draw(&mut self, shape: Shape) -> Result<(), Refusal> {
        self.spend(shape.curve_count())?;
        let shape = shape.mapped(&self.file.to_file_units);
        if !shape.chains().iter().flatten().all(is_in_range) {
            return Err(self.out_of_range());
        }
        match shape.without_dots() {
            Some(Shape::Stroke(chain)) => self.layer.strokes.push(chain),
            Some(Shape::Dashed(chain)) => self.layer.dashed.push(chain),
            Some(Shape::Solid(rings)) => self.layer.solids.push(rings),
            Some(Shape::Painted(painted)) => self.layer.painted.push(painted),
            None => {}
        }
        Ok(())
    }

    fn too_many(&self) -> Refusal {
        let (layer, most) = (quoted(&self.layer.name), self.file.max_curves);
        Refusal::new(match self.window.holds(Bounds::ALL) {
            true => format!(
                "The layer {layer} expands to more than {most} lines and curves. Pick one device with `at` or `window`, \
                 or name its `cell`."
            ),
            false => format!(
                "Round the chosen plate, the layer {layer} expands to more than {most} lines and curves. It may join the \
                 plate to its neighbours: then name the device's own `cell`, or the layer that parts them as `minus`. \
                 The server's --max-vertices sets the limit."
            ),
        })
    }

    fn out_of_range(&self) -> Refusal {
        Refusal::new(format!(
            "A shape on layer {} has a coordinate beyond {LARGEST_COORDINATE:e}. Check its size and its scale.",
            quoted(&self.layer.name)
        ))
    }
}

fn is_in_range(curve: &Curve) -> bool {
    let all_in_range = |numbers: &[f64]| numbers.iter().all(|number| number.abs() <= LARGEST_COORDINATE);
    match curve {
        Curve::Line(points) => points.iter().all(|point| all_in_range(point.as_slice())),
        Curve::Cubic(points) => points.iter().all(|point| all_in_range(point.as_slice())),
        Curve::Arc { center, axes, start, sweep } => {
            [center.as_slice(), axes.as_slice(), &[*start, *sweep]].into_iter().all(all_in_range)
        }
        Curve::Polar { .. } => false,
    }
}
