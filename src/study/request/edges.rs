//! How the plate is held.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::mask_edits::{Changes, Sides};
use super::support::StepSupport;
use crate::refusal::{coordinates, require_within};
use crate::shapes::Regions;
use crate::{Limits, Refusal, json, limits};
use numerics::geometry::{Curve, Edge, GeometryFault, Plate, Support};
use numerics::model::Model;

/// `navier` is the paper's u = Δu = 0, which does not mix with the others. More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum EdgeKind {
    Navier,
    SimplySupported,
    Clamped,
    Free,
}

impl EdgeKind {
    const SUPPORTS: [(Self, Support); 4] = [
        (Self::Navier, Support::Navier),
        (Self::SimplySupported, Support::SimplySupported),
        (Self::Clamped, Support::Clamped),
        (Self::Free, Support::Free),
    ];

    pub fn of(support: Support) -> Self {
        Self::SUPPORTS.iter().find(|pair| pair.1 == support).expect("each support is listed").0
    }

    fn support(self) -> Support {
        Self::SUPPORTS.iter().find(|pair| pair.0 == self).expect("each kind is listed").1
    }
}

/// One kind for all, or a list with an entry for each.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[serde(untagged)]
#[schema(no_recursion)]
enum EdgeKinds {
    All(EdgeKind),
    Each(Vec<EdgeKinds>),
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Edges {
    /// A kind, or one for each side. A rectangle's sides are bottom, right, top, left.
    #[schema(value_type = EdgeKinds)]
    outer: Value,
    /// A kind, or for each hole or array what `outer` takes. Required if there are holes.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<EdgeKinds>)]
    holes: Option<Value>,
    /// The plate is clamped wherever it lies under one of these.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anchors: Option<Regions>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub support: Option<StepSupport>,
    /// Required, here or in `device`, unless every edge is clamped.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(minimum = -0.99, maximum = 0.5)]
    poisson_ratio: Option<f64>,
}

impl EdgeKinds {
    fn read(value: &Value) -> Result<Self, Refusal> {
        let Value::Array(items) = value else { return json::read_value(value).map(Self::All) };
        let items = items.iter().enumerate().map(|(index, item)| Self::read(item).map_err(|r| r.within(index)));
        items.collect::<Result<_, _>>().map(Self::Each)
    }

    fn along(&self, mut curves: Vec<Curve>) -> Result<Vec<Edge>, Refusal> {
        let kinds = match self {
            Self::All(_) => vec![self.clone(); curves.len()],
            Self::Each(kinds) => kinds.clone(),
        };
        // A polygon's repeated first vertex makes no side.
        if kinds.len() + 1 == curves.len() && matches!(curves.last(), Some(Curve::Line([from, to])) if from == to) {
            curves.pop();
        }
        if kinds.len() != curves.len() {
            return Err(Refusal::new(format!(
                "The list has {} kinds, and the shape {} sides. Give one for each, in the order drawn; a rectangle's \
                 go bottom, right, top, left.",
                kinds.len(),
                curves.len()
            )));
        }
        let edge = |(index, (curve, kind))| match kind {
            Self::All(kind) => Ok(Edge { curve, support: kind.support() }),
            Self::Each(_) => Err(Refusal::new("Found a list. Give one kind for this side.").within(index)),
        };
        curves.into_iter().zip(kinds).enumerate().map(edge).collect()
    }
}

impl Edges {
    /// Gives each curve of the outline and of the holes its kind.
    pub fn assign(&self, mut rings: Vec<Vec<Curve>>, hole_copies: &[usize]) -> Result<Vec<Vec<Edge>>, Refusal> {
        let outline = rings.remove(0);
        let outer =
            EdgeKinds::read(&self.outer).and_then(|kinds| kinds.along(outline)).map_err(|r| r.within("outer"))?;
        let holes = self.assign_holes(rings, hole_copies).map_err(|refusal| refusal.within("holes"))?;
        let rings: Vec<Vec<Edge>> = [outer].into_iter().chain(holes).collect();
        let any = |navier: bool| rings.iter().flatten().any(|edge| (edge.support == Support::Navier) == navier);
        if any(true) && (any(false) || self.anchors.is_some()) {
            return Err(Refusal::new(
                "`navier` does not mix with other kinds or with anchors. Use `simply_supported`.",
            ));
        }
        Ok(rings)
    }

    /// Keeps each kind on its own sides. A list of another length is refused later.
    pub fn follow(&mut self, Changes { outer, holes }: &Changes) {
        let follow = |kinds: &Value, sides: &Sides| match kinds.as_array() {
            Some(each) if sides.last().is_some_and(|last| last + 1 == each.len()) => {
                sides.iter().map(|&side| each[side].clone()).collect()
            }
            _ => kinds.clone(),
        };
        self.outer = follow(&self.outer, outer);
        if let Some(Value::Array(entries)) = &mut self.holes
            && entries.len() == holes.len()
        {
            let copies =
                entries.iter().zip(holes).flat_map(|(kinds, own)| own.iter().map(|sides| follow(kinds, sides)));
            *entries = copies.collect();
        }
    }

    /// Whether they are the paper's, which mix with no others.
    pub fn are_navier(&self) -> bool {
        let first = self.outer.get(0).unwrap_or(&self.outer);
        matches!(json::read_value(first), Ok(EdgeKind::Navier))
    }

    fn assign_holes(&self, holes: Vec<Vec<Curve>>, copies: &[usize]) -> Result<Vec<Vec<Edge>>, Refusal> {
        let kinds = match self.holes.as_ref().map(EdgeKinds::read).transpose()? {
            None if holes.is_empty() => Vec::new(),
            None => return Err(Refusal::new("The plate has holes. Give their kind: release holes are `free`.")),
            Some(EdgeKinds::Each(kinds)) => kinds,
            Some(all) => vec![all; copies.len()],
        };
        if kinds.len() != copies.len() {
            let (given, needed) = (kinds.len(), copies.len());
            let message = format!("The list has {given} entries for {needed} holes or arrays. Give one for each.");
            return Err(Refusal::new(message));
        }
        let entries = copies.iter().enumerate().flat_map(|(entry, &copies)| std::iter::repeat_n(entry, copies));
        entries.zip(holes).map(|(entry, hole)| kinds[entry].along(hole).map_err(|r| r.within(entry))).collect()
    }

    /// The part of the plate that can move, with its material. `device_ratio` is the device's Poisson ratio.
    pub fn hold(&self, drawn: &Plate, anchors: &[Vec<Curve>], device_ratio: Option<f64>) -> Result<Model, Refusal> {
        let plate = Self::anchored(drawn, anchors).map_err(|refusal| refusal.within("anchors"))?;
        if !plate.is_held() {
            return Err(Refusal::new(
                "Nothing holds the plate: it would fall, or swing about one straight hinge. Clamp an edge, support a \
                 second one, or add `anchors` that touch the plate.",
            ));
        }
        let refuse = |message: String| Err(Refusal::new(message).within("poisson_ratio"));
        let ratio = match (self.poisson_ratio, device_ratio) {
            (Some(own), Some(other)) if own != other => {
                return refuse(format!("The Poisson ratio is {own} here, and {other} in `device`. Remove this one."));
            }
            (Some(ratio), _) | (_, Some(ratio)) => require_within("poisson_ratio", ratio, limits::POISSON_RATIO)?,
            (None, None) if matches!(plate.only_support(), Some(Support::Clamped | Support::Navier)) => 0.0,
            (None, None) => {
                return refuse("Free and simply supported edges need a `poisson_ratio`. Add one, such as 0.22.".into());
            }
        };
        Ok(Model::from(plate).with_poisson_ratio(ratio))
    }

    pub fn anchor_chains(&self, limits: &Limits) -> Result<Vec<Vec<Curve>>, Refusal> {
        self.anchors.as_ref().map_or(Ok(Vec::new()), |anchors| anchors.chains(limits)).map_err(|r| r.within("anchors"))
    }

    fn anchored(drawn: &Plate, anchors: &[Vec<Curve>]) -> Result<Plate, Refusal> {
        if anchors.is_empty() {
            return Ok(drawn.clone());
        }
        drawn.anchored(anchors).map_err(|error| {
            let message = match error.fault {
                GeometryFault::NoArea => "The anchors cover the whole plate. Leave a part free to move.".into(),
                _ => format!(
                    "At {}, an anchor only grazes an edge or another anchor, and leaves a sliver of plate. Move it to \
                     overlap clearly, or to clear it.",
                    coordinates(error.place)
                ),
            };
            Refusal { place: Some(error.place), ..Refusal::new(message) }
        })
    }
}
