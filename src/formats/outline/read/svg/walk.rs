//! Walks an SVG's tree through groups, viewports and `use`, and collects the outlines that show.

use std::collections::HashMap;

use roxmltree::{Document, Node};

use super::super::affine::Affine;
use super::super::notes::{LayerId, NO_SIZE, Remark};
use super::super::shape::{Painted, Shape, line};
use super::super::sheet::Sheet;
use super::editors::{layer_name, pixels_per_inch};
use super::measure::Measure;
use super::style::{Fuel, Paint, StyleSheet, is_zero};
use super::{shapes, xml};
use numerics::geometry::{Curve, Point};
use study::refusal::{Refusal, quoted};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// Bounds the recursion.
const DEEPEST: usize = 128;
/// All layers together may have this many times the curves of one.
const ALL_LAYERS: usize = 10;
/// Fuel is counted in bytes looked at. A visit costs this much beside its attributes.
const FUEL_PER_VISIT: usize = 50;
const FUEL_PER_CURVE: usize = 300;
const FUEL_PER_BYTE: usize = 100;

/// Elements that draw nothing where they stand.
#[rustfmt::skip]
const UNSEEN: &[&str] = &[
    "defs", "symbol", "clipPath", "mask", "marker", "pattern", "linearGradient", "radialGradient", "filter", "style",
    "script", "title", "desc", "metadata", "font", "font-face", "view", "color-profile",
];

pub struct Outline {
    pub layer: LayerId,
    pub chain: Vec<Curve>,
    pub is_fill_only: bool,
    pub is_dashed: bool,
}

/// What an element takes from those around it.
#[derive(Clone, Copy)]
struct Context<'a> {
    map: Affine,
    viewport: Point,
    layer: LayerId,
    paint: Paint<'a>,
    /// The width and height on the `use` that places this very element.
    placed: Option<[Option<f64>; 2]>,
}

pub struct Walk<'a> {
    pub sheet: &'a mut Sheet,
    text: &'a str,
    styles: StyleSheet<'a>,
    ids: HashMap<&'a str, Node<'a, 'a>>,
    fuel: Fuel,
    path: Vec<Node<'a, 'a>>,
    page: [Point; 2],
    pixels_per_inch: f64,
    outlines: Vec<Outline>,
    curve_count: usize,
}

impl<'a> Walk<'a> {
    pub fn new(document: &'a Document<'a>, sheet: &'a mut Sheet) -> Self {
        let text = document.input_text();
        // In reverse, so that the first of several elements with one id wins.
        let ids = document.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect();
        let fuel =
            Fuel(sheet.max_curves.saturating_mul(FUEL_PER_CURVE).saturating_add(FUEL_PER_BYTE * text.len()).into());
        let (styles, page) = (StyleSheet::of(document), [Point::zeros(); 2]);
        Self {
            sheet,
            text,
            styles,
            ids,
            fuel,
            path: Vec::new(),
            page,
            pixels_per_inch: pixels_per_inch(document.root_element()),
            outlines: Vec::new(),
            curve_count: 0,
        }
    }

    pub fn measure(&self, node: Node<'a, 'a>, viewport: Point) -> Measure<'a> {
        Measure { style: self.styles.style(node, &self.fuel), viewport, pixels_per_inch: self.pixels_per_inch }
    }

    pub fn refusal(&self, node: Node, cause: &str) -> Refusal {
        xml::refusal(self.text, node.range().start, cause)
    }

    pub fn outlines(mut self, root: Node<'a, 'a>, page: [Point; 2]) -> Result<Vec<Outline>, Refusal> {
        self.page = page;
        let (map, layer) = (Affine::identity(), self.sheet.layer(""));
        match self.visit(root, Context { map, viewport: page[1], layer, paint: Paint::default(), placed: None }) {
            Ok(()) => Ok(self.outlines),
            Err(cause) => Err(self.refusal(self.path.last().copied().unwrap_or(root), &cause)),
        }
    }

    /// On an error, the path ends at the element at fault.
    fn visit(&mut self, node: Node<'a, 'a>, context: Context<'a>) -> Result<(), String> {
        let bytes: usize = node.attributes().map(|attribute| attribute.name().len() + attribute.value().len()).sum();
        self.require_fuel(FUEL_PER_VISIT + bytes + node.tag_name().name().len())?;
        let name = node.tag_name().name();
        let is_unseen = UNSEEN.contains(&name) && !(name == "symbol" && context.placed.is_some());
        if !node.is_element() || is_unseen || node.tag_name().namespace().is_some_and(|space| space != SVG) {
            return Ok(());
        }
        if self.path.contains(&node) {
            return Err("a `use` refers to an element that contains it".to_owned());
        }
        if self.path.len() == DEEPEST {
            return Err(format!("its elements nest over {DEEPEST} deep"));
        }
        self.path.push(node);
        self.element(node, context)?;
        self.path.pop();
        Ok(())
    }

    fn require_fuel(&self, amount: usize) -> Result<(), String> {
        if self.fuel.burn(amount) { Ok(()) } else { Err("its references or style rules expand too far".to_owned()) }
    }

    fn element(&mut self, node: Node<'a, 'a>, mut context: Context<'a>) -> Result<(), String> {
        let (name, element) = (node.tag_name().name(), self.measure(node, context.viewport));
        self.require_fuel(0)?;
        let placed = context.placed.take();
        if let Some(name) = layer_name(node).filter(|_| placed.is_none()) {
            context.layer = self.sheet.layer(name);
        }
        (context.map, context.paint) = (context.map * element.transform()?, context.paint.under(&element.style));
        let chains = shapes::chains(name, &element, self.sheet.max_curves);
        let anchor = chains.as_ref().ok().and_then(|chains| start(chains.as_ref()?)).or(element.point(["x", "y"]).ok());
        if element.style.get("display") == Some("none") || is_zero(element.style.get("opacity")) {
            self.note(&context, anchor, Remark::skipped("A hidden element was skipped"));
            return Ok(());
        }
        let is_set =
            |names: &[&str]| names.iter().any(|name| element.style.get(name).is_some_and(|value| value != "none"));
        if is_set(&["clip-path", "mask"]) {
            self.note(&context, anchor, Remark::assumed("A clip path or mask was ignored, and its shapes read whole"));
        }
        if is_set(&["marker", "marker-start", "marker-mid", "marker-end"]) {
            self.note(&context, anchor, Remark::skipped("The markers on a path, such as arrowheads, were skipped"));
        }
        match name {
            "svg" | "symbol" if self.path.len() > 1 => {
                let (own, given) = (element.pair(["width", "height"])?, placed.unwrap_or_default());
                let size = Point::from([0, 1].map(|axis| given[axis].or(own[axis]).unwrap_or(context.viewport[axis])));
                let view = element.view_box()?.unwrap_or([Point::zeros(), size]);
                context.map = context.map * Affine::translation(element.point(["x", "y"])?);
                if size.min() <= 0.0 {
                    self.note(&context, Some(Point::zeros()), Remark::skipped(NO_SIZE));
                    return Ok(());
                }
                (context.map, context.viewport) = (context.map * element.fit(view, size)?, view[1]);
                node.children().try_for_each(|child| self.visit(child, context))
            }
            "svg" | "g" | "a" => node.children().try_for_each(|child| self.visit(child, context)),
            "switch" => {
                let is_plain = |child: &Node| {
                    let needs_more =
                        ["requiredExtensions", "requiredFeatures"].iter().any(|name| child.has_attribute(*name));
                    child.is_element() && !needs_more && !UNSEEN.contains(&child.tag_name().name())
                };
                self.require_fuel(FUEL_PER_VISIT * node.children().count())?;
                let chosen = node.children().find(is_plain).or(node.first_element_child());
                chosen.map_or(Ok(()), |child| self.visit(child, context))
            }
            "use" => {
                let link = node.attribute((XLINK, "href")).or(node.attribute("href")).unwrap_or_default();
                let Some(&target) = link.trim().strip_prefix('#').and_then(|id| self.ids.get(id)) else {
                    self.note(&context, anchor, Remark::skipped("A `use` of something outside the file was skipped"));
                    return Ok(());
                };
                let map = context.map * Affine::translation(element.point(["x", "y"])?);
                self.visit(target, Context { map, placed: Some(element.pair(["width", "height"])?), ..context })
            }
            _ => match chains? {
                Some(chains) => self.shape(name, chains, &context),
                None => {
                    self.note(&context, anchor, Remark::skipped(format!("An element {} was skipped", quoted(name))));
                    Ok(())
                }
            },
        }
    }

    fn shape(&mut self, name: &str, chains: Vec<Vec<Curve>>, context: &Context) -> Result<(), String> {
        let Context { map, layer, paint, .. } = *context;
        let is_fill_only = paint.is_filled() && !paint.is_stroked();
        let skipped = if start(&chains).is_none() {
            NO_SIZE
        } else if paint.is_hidden() {
            "A hidden element was skipped"
        } else if !paint.is_filled() && !paint.is_stroked() {
            "A shape with neither fill nor stroke was skipped"
        } else if name == "rect" && is_fill_only && paint.is_white() && self.covers_page(&chains[0], &map) {
            "A white rectangle that covers the page was skipped as its background"
        } else {
            self.curve_count += chains.iter().map(Vec::len).sum::<usize>();
            // Only the layers that are chosen are held to the limit itself.
            let most = self.sheet.max_curves.saturating_mul(ALL_LAYERS);
            if self.curve_count > most {
                return Err(format!("it expands to more than {most} lines and curves"));
            }
            let mapped = |chain: &Vec<Curve>| chain.iter().map(|curve| map.curve(curve)).collect();
            let chains: Vec<Vec<Curve>> = chains.iter().map(mapped).collect();
            if paint.is_filled() {
                let (is_even_odd, erases, order) = (paint.is_even_odd(), paint.is_white(), self.outlines.len());
                let painted =
                    Painted { rings: chains.iter().map(|chain| closed(chain)).collect(), is_even_odd, erases, order };
                // Its outlines are noted if they have no size.
                let shape = Shape::Painted(painted).without_dots();
                shape.map_or(Ok(()), |shape| self.sheet.draw(layer, shape)).map_err(|refusal| refusal.message)?;
            }
            let is_dashed = paint.is_dashed();
            self.outlines.extend(chains.into_iter().map(|chain| Outline { layer, chain, is_fill_only, is_dashed }));
            return Ok(());
        };
        self.note(context, start(&chains), Remark::skipped(skipped));
        Ok(())
    }

    fn covers_page(&self, sides: &[Curve], map: &Affine) -> bool {
        const NEARLY_ALL: f64 = 0.999;
        let area: f64 = sides.iter().map(|side| map.curve(side).swept_area(self.page[0])).sum();
        area.abs() >= NEARLY_ALL * self.page[1].product()
    }

    fn note(&mut self, context: &Context, place: Option<Point>, remark: Remark) {
        self.sheet.note(Some(context.layer), remark.at(place.map(|place| context.map.point(place))));
    }
}

fn start(chains: &[Vec<Curve>]) -> Option<Point> {
    chains.first()?.first().map(|curve| curve.point(0.0))
}

/// As a fill closes it.
fn closed(chain: &[Curve]) -> Vec<Curve> {
    let closing = chain.last().and_then(|last| line(last.point(1.0), chain[0].point(0.0)));
    chain.iter().cloned().chain(closing).collect()
}
