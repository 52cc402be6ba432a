//! A job whose shapes come from a layout file. They are written into the request, which then stands alone.

use serde::Deserialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

use super::{Layout, OutlinePlate, Selection, select};
use crate::study::{Limits, Refusal, Study, adopt_length_unit, json};

/// A job's `outline`: which layers of the file make what. Each is a name, or several parted by commas.
#[derive(Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = OutlineChoice)]
pub struct Choice {
    cell: Option<String>,
    layer: Option<String>,
    /// What to subtract from `layer`.
    minus: Option<String>,
    anchors: Option<String>,
    electrode: Option<String>,
    /// Which plate, from 0 for the largest, if the layers make several.
    plate: Option<usize>,
    /// Whether to leave runs of short sides as they are, and not read them as arcs.
    keep_polygons: Option<bool>,
}

pub fn study(job: &[u8], file: &[u8], limits: &Limits) -> Result<Study, Refusal> {
    let Value::Object(mut request) = json::parse(job, limits.nesting)? else {
        return Err(Refusal::new("The job is no JSON object. Give one in curly brackets."));
    };
    let in_outline = |refusal: Refusal| refusal.within("outline");
    let choice = request.shift_remove("outline").unwrap_or_default();
    let Choice { cell, layer, minus, anchors, electrode, plate, keep_polygons } =
        json::read_value::<Option<Choice>>(&choice).map_err(in_outline)?.unwrap_or_default();
    let selection = Selection { cell, layer, minus, keep_polygons: keep_polygons == Some(true) };
    let mut layout = Layout::read(file, &selection, limits).map_err(in_outline)?;
    let geometry =
        layout.plates(&selection).and_then(|plates| only_plate(plates, plate, &layout)).map_err(in_outline)?;
    fill(&mut request, "geometry", geometry)?;

    if let Some(names) = anchors {
        let regions = layout.regions(&names, "anchors").map_err(in_outline)?;
        let Some(Value::Object(edges)) = request.get_mut("edges") else {
            let message = "Anchors need the kind of the other edges. Add `edges`, such as {\"outer\": \"free\", \
                           \"holes\": \"free\", \"poisson_ratio\": 0.22}.";
            return Err(Refusal::new(message).within("edges"));
        };
        fill(edges, "anchors", regions).map_err(|refusal| refusal.within("edges"))?;
    }
    if let Some(names) = electrode {
        fill(&mut request, "electrode", layout.regions(&names, "electrode").map_err(in_outline)?)?;
    }
    if let (Some(Value::Object(device)), Some(unit)) = (request.get_mut("device"), layout.drawing.unit) {
        adopt_length_unit(device, unit).map_err(|refusal| refusal.within("device"))?;
    }
    fill(&mut request, "outline_notes", serde_json::to_value(&layout.notes).expect("notes are plain data"))?;
    Study::of(&request.into(), limits)
}

impl Layout {
    fn regions(&mut self, names: &str, field: &str) -> Result<Value, Refusal> {
        let regions = self.combine(&select::layers(&self.drawing, Some(names), field)?, &[])?;
        if regions.is_empty() {
            return Err(Refusal::new("That layer has no closed shapes. Name another.").within(field));
        }
        Ok(regions.into_iter().map(|region| region.geometry).collect())
    }
}

fn fill(object: &mut Map<String, Value>, field: &str, value: Value) -> Result<(), Refusal> {
    match object.insert(field.into(), value) {
        None | Some(Value::Null) => Ok(()),
        Some(_) => Err(Refusal::new(format!("`{field}` comes from the outline file. Remove it here.")).within(field)),
    }
}

fn only_plate(mut plates: Vec<OutlinePlate>, index: Option<usize>, layout: &Layout) -> Result<Value, Refusal> {
    match (plates.len(), index) {
        (0, _) => {
            let notes: Vec<&str> = layout.notes.iter().map(|note| note.message.as_str()).collect();
            Err(Refusal::new(format!("The layers chosen enclose no area. Notes on the file: [{}].", notes.join("; "))))
        }
        (1, None) => Ok(plates.remove(0).geometry),
        (count, Some(index)) if index < count => Ok(plates.remove(index).geometry),
        (count, _) => {
            let describe = |(index, plate): (usize, &OutlinePlate)| {
                format!("{index} (area {:.4e}, {} holes)", plate.area, plate.hole_count)
            };
            let problem = format!("The layers chosen make {count} plates.");
            Err(select::unclear("plate", &problem, plates.iter().enumerate().map(describe).collect()))
        }
    }
}
