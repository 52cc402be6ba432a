//! The few style properties that decide whether and where an SVG shape shows.

use std::cell::Cell;

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, PseudoClass, Selector};

/// The matcher recurses once for each part of a selector.
const LONGEST_SELECTOR: usize = 500;
/// An inherited value is parsed again for each shape.
const LONGEST_VALUE: usize = 32;

/// The work that is left. References and selectors can both multiply work without drawing anything.
pub struct Fuel(pub Cell<usize>);

impl Fuel {
    /// Says whether any is left.
    pub fn burn(&self, amount: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(amount));
        self.0.get() > 0
    }
}

/// In rising order of precedence.
pub struct StyleSheet<'a>(Vec<(Selector<'a>, usize, &'a str)>);

/// An element's declarations, in rising order of precedence.
pub struct Style<'a>(Vec<(&'a str, &'a str)>);

impl<'a> StyleSheet<'a> {
    /// Cuts the rules apart itself: simplecss rescans the whole sheet at each rule that it cannot parse.
    pub fn of(document: &'a Document) -> Self {
        let sheets = document.descendants().filter(|node| node.tag_name().name() == "style");
        let texts = sheets.flat_map(|sheet| sheet.children().filter(Node::is_text).filter_map(|node| node.text()));
        let mut rules = Vec::new();
        for (selectors, body) in texts.flat_map(|text| text.split('}')).filter_map(|rule| rule.split_once('{')) {
            let selectors = selectors.rsplit("*/").next().unwrap_or_default();
            for text in selectors.split(',').map(str::trim).filter(|text| text.len() <= LONGEST_SELECTOR) {
                rules.extend(Selector::parse(text).map(|selector| (selector, text.len(), body)));
            }
        }
        rules.sort_by_key(|(selector, ..)| selector.specificity());
        Self(rules)
    }

    pub fn style(&self, node: Node<'a, 'a>, fuel: &Fuel) -> Style<'a> {
        let attributes = node.attributes().filter(|attribute| attribute.namespace().is_none());
        let mut declared: Vec<_> = attributes.map(|attribute| (attribute.name(), attribute.value().trim())).collect();
        let matching = self.0.iter().filter(|(selector, length, body)| {
            fuel.burn(*length) && selector.matches(&Candidate { node, fuel }) && fuel.burn(body.len())
        });
        let mut important = Vec::new();
        for body in matching.map(|(.., body)| *body).chain(node.attribute("style")) {
            for (name, value) in body.split(';').filter_map(|declaration| declaration.split_once(':')) {
                let name = name.rsplit("*/").next().unwrap_or_default().trim();
                let value = value.split("/*").next().unwrap_or_default().trim();
                match value.strip_suffix("!important") {
                    Some(value) => important.push((name, value.trim())),
                    None => declared.push((name, value)),
                }
            }
        }
        declared.extend(important);
        Style(declared)
    }
}

impl<'a> Style<'a> {
    pub fn get(&self, property: &str) -> Option<&'a str> {
        let value = self.0.iter().rev().find(|(name, _)| *name == property).map(|(_, value)| *value);
        value.filter(|value| !matches!(*value, "" | "inherit"))
    }
}

/// The properties that an element inherits.
#[derive(Clone, Copy, Default)]
pub struct Paint<'a> {
    fill: Option<&'a str>,
    fill_opacity: Option<&'a str>,
    stroke: Option<&'a str>,
    visibility: Option<&'a str>,
    fill_rule: Option<&'a str>,
    dashes: Option<&'a str>,
}

impl<'a> Paint<'a> {
    pub fn under(self, style: &Style<'a>) -> Self {
        Self {
            fill: style.get("fill").or(self.fill),
            fill_opacity: style.get("fill-opacity").or(self.fill_opacity),
            stroke: style.get("stroke").or(self.stroke),
            visibility: style.get("visibility").or(self.visibility),
            fill_rule: style.get("fill-rule").or(self.fill_rule),
            dashes: style.get("stroke-dasharray").or(self.dashes),
        }
    }

    pub fn is_filled(&self) -> bool {
        !matches!(self.fill, Some("none" | "transparent")) && !is_zero(self.fill_opacity)
    }

    pub fn is_stroked(&self) -> bool {
        !matches!(self.stroke, None | Some("none" | "transparent"))
    }

    pub fn is_even_odd(&self) -> bool {
        self.fill_rule == Some("evenodd")
    }

    pub fn is_white(&self) -> bool {
        let colour =
            self.fill.filter(|text| text.len() <= LONGEST_VALUE).and_then(|text| text.parse::<svgtypes::Color>().ok());
        colour == Some(svgtypes::Color::white())
    }

    /// Whether all that shows is a broken line.
    pub fn is_dashed(&self) -> bool {
        let has_length = |text: &str| text.bytes().take(LONGEST_VALUE).any(|byte| (b'1'..=b'9').contains(&byte));
        !self.is_filled() && self.dashes.is_some_and(has_length)
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self.visibility, Some("hidden" | "collapse"))
    }
}

pub fn is_zero(opacity: Option<&str>) -> bool {
    opacity.is_some_and(|text| text.len() <= LONGEST_VALUE && text.parse() == Ok(0.0))
}

struct Candidate<'a> {
    node: Node<'a, 'a>,
    fuel: &'a Fuel,
}

impl simplecss::Element for Candidate<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.node.parent_element().filter(|_| self.fuel.burn(1)).map(|node| Self { node, ..*self })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        let mut earlier = self.node.prev_siblings().skip(1).take_while(|_| self.fuel.burn(1));
        earlier.find(Node::is_element).map(|node| Self { node, ..*self })
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.node.attribute(name).is_some_and(|value| self.fuel.burn(value.len()) && operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}
