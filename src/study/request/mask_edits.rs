//! Changes to the shapes as they were drawn: stretches of the whole mask, and the misalignment of single layers.

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use crate::refusal::CURL_ADVICE;
use crate::shapes::geometry::Geometry;
use crate::shapes::{Regions, Shape, Stretch, written};
use crate::{Refusal, json, limits};
use numerics::geometry::{Curve, Point};

/// With a layout file, this also says which layers make what.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct MaskEdits {
    #[serde(skip_serializing_if = "Option::is_none")]
    stretch: Option<Vec<Stretch>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<Offsets>,
}

/// By how much each layer is misaligned, as `[x, y]`, after any stretch.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Offsets {
    /// The plate's.
    layer: Option<[f64; 2]>,
    anchors: Option<[f64; 2]>,
    electrode: Option<[f64; 2]>,
    electrodes: Option<[f64; 2]>,
    stops: Option<[f64; 2]>,
    regions: Option<[f64; 2]>,
}

/// Refuses the fields of `outline` that only a file gives a meaning.
pub fn require_no_layers(request: &Value) -> Result<(), Refusal> {
    let only_edits = |outline: &Value| {
        outline.as_object().is_some_and(|fields| fields.keys().all(|field| field == "stretch" || field == "offset"))
    };
    if request["outline"].is_null() || (only_edits(&request["outline"]) && request.get("geometry").is_some()) {
        return Ok(());
    }
    let message = format!(
        "`outline` names the layers of a file, but none came. Give it by `--outline FILE`. {CURL_ADVICE} send both by \
         `-F job=@job.json -F outline=@FILE`."
    );
    Err(Refusal::new(message).within("outline"))
}

/// The furthest line comes first, so that each finds its place as it was drawn.
struct Editor {
    stretches: Vec<(usize, Stretch)>,
    has_crossed: Vec<bool>,
}

/// For each side of a shape, which of those that were drawn it is made from. It is empty if the shape has not changed.
pub type Sides = Vec<usize>;

/// What has become of the plate's outline, and of each entry of its holes. An array that moves becomes its copies.
pub struct Changes {
    pub outer: Sides,
    pub holes: Vec<Vec<Sides>>,
}

/// The regions of each layer but the plate's.
pub struct Layers<'a> {
    pub anchors: Vec<&'a mut Regions>,
    pub electrode: Vec<&'a mut Regions>,
    pub electrodes: Vec<&'a mut Regions>,
    pub stops: Vec<&'a mut Regions>,
    pub regions: Vec<&'a mut Regions>,
}

impl MaskEdits {
    pub fn apply(self, plate: &mut Geometry, layers: Layers) -> Result<Changes, Refusal> {
        let (mut editor, offsets) = (Editor::new(self.stretch.unwrap_or_default())?, self.offset.unwrap_or_default());
        let mut geometry = serde_json::json!(plate);
        let outer = editor.edit(&mut geometry["outer"], offsets.layer)?.pop().unwrap_or_default();
        let mut changes = Changes { outer, holes: Vec::new() };
        if let Some(Value::Array(holes)) = geometry.get_mut("holes") {
            changes.holes = editor.edit_each(holes, offsets.layer)?;
        }
        *plate = json::read_value(&geometry)?;
        let layers = [
            ("anchors", offsets.anchors, layers.anchors),
            ("electrode", offsets.electrode, layers.electrode),
            ("electrodes", offsets.electrodes, layers.electrodes),
            ("stops", offsets.stops, layers.stops),
            ("regions", offsets.regions, layers.regions),
        ];
        for (layer, offset, regions) in layers {
            if offset.is_some() && regions.is_empty() {
                let message = format!("The job has no `{layer}` to misalign. Add it, or remove this.");
                return Err(Refusal::new(message).within(layer).within("offset"));
            }
            regions.into_iter().try_for_each(|regions| editor.edit(&mut regions.0, offset).map(drop))?;
        }
        match editor.has_crossed.iter().position(|has_crossed| !has_crossed) {
            Some(index) => {
                Err(Refusal::new("This line crosses no shape, so nothing would grow. Move it onto the plate.")
                    .within("at")
                    .within(index)
                    .within("stretch"))
            }
            None => Ok(changes),
        }
    }
}

impl Editor {
    fn new(stretches: Vec<Stretch>) -> Result<Self, Refusal> {
        if stretches.len() > limits::STRETCHES {
            let message = format!("There are {} stretches. Keep at most {}.", stretches.len(), limits::STRETCHES);
            return Err(Refusal::new(message).within("stretch"));
        }
        let mut stretches: Vec<(usize, Stretch)> = stretches.into_iter().enumerate().collect();
        stretches.sort_by(|a, b| b.1.at.total_cmp(&a.1.at));
        Ok(Self { has_crossed: vec![false; stretches.len()], stretches })
    }

    /// `value` is a shape, an outline with holes, or a list of either. What is none of those stays, to be refused later.
    /// For a shape that changes, it gives the sides of each copy.
    fn edit(&mut self, value: &mut Value, offset: Option<[f64; 2]>) -> Result<Vec<Sides>, Refusal> {
        if value.get("outer").is_some() {
            for part in ["outer", "holes"] {
                value.get_mut(part).map(|shapes| self.edit(shapes, offset)).transpose()?;
            }
        } else if let Value::Array(items) = value {
            self.edit_each(items, offset)?;
        } else if let Ok(chains) = json::read_value::<Shape>(value).and_then(|shape| shape.chains()) {
            let (sides, moved): (Vec<Sides>, Vec<Vec<Curve>>) =
                chains.iter().map(|chain| self.moved(chain.clone(), offset)).collect::<Result<_, _>>()?;
            *value = match &moved[..] {
                _ if moved == chains => return Ok(Vec::new()),
                [only] => written::shape(only),
                copies => copies.iter().map(|chain| written::shape(chain)).collect(),
            };
            return Ok(sides);
        }
        Ok(Vec::new())
    }

    /// It gives the sides of the entries that each becomes.
    fn edit_each(&mut self, items: &mut Vec<Value>, offset: Option<[f64; 2]>) -> Result<Vec<Vec<Sides>>, Refusal> {
        let mut changes = Vec::new();
        for mut item in std::mem::take(items) {
            let mut sides = self.edit(&mut item, offset)?;
            let copies = if let Value::Array(copies) = item { copies } else { vec![item] };
            sides.resize(copies.len(), Sides::new());
            changes.push(sides);
            items.extend(copies);
        }
        Ok(changes)
    }

    fn moved(&mut self, mut chain: Vec<Curve>, offset: Option<[f64; 2]>) -> Result<(Sides, Vec<Curve>), Refusal> {
        let mut sides = Sides::from_iter(0..chain.len());
        for (index, stretch) in &self.stretches {
            self.has_crossed[*index] |= stretch.crosses(&chain);
            let parts =
                stretch.apply(&chain).map_err(|refusal| refusal.within("by").within(index).within("stretch"))?;
            (sides, chain) = parts.into_iter().map(|(side, part)| (sides[side], part)).unzip();
        }
        let written =
            sides.into_iter().zip(&chain).flat_map(|(side, own)| vec![side; written::drawable_parts(own).len()]);
        let shift = Point::from(offset.unwrap_or_default());
        Ok((written.collect(), chain.iter().map(|curve| curve.shifted(shift)).collect()))
    }
}
