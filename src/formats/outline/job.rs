//! A job whose shapes come from a layout file. They are written into the request, which then stands alone.

use serde_json::{Map, Value, json};

use super::layout::{Layout, Role};
use super::piece::Piece;
use super::selection::{Choice, LayersOfEach};
use super::{piece, select};
use study::refusal::{coordinates, rounded};
use study::request::formulas;
use study::shapes::written;
use study::{Limits, Refusal, Study, adopt_length_unit, json};

pub fn study(job: &[u8], file: &[u8], limits: &Limits) -> Result<Study, Refusal> {
    let Value::Object(mut request) = json::parse(job, limits.nesting)? else {
        return Err(Refusal::new("The job is no JSON object. Give one in curly brackets."));
    };
    let in_outline = |refusal: Refusal| refusal.within("outline");
    let choice = take_choice(&mut request)?;
    let choice = json::read_value::<Option<Choice>>(&choice).map_err(in_outline)?.unwrap_or_default();
    let mut layout = Layout::read(file, &choice, limits).map_err(in_outline)?;
    layout.misalignment = misalignment(&request);
    let plate = layout.plates().and_then(|plates| only_plate(plates, choice.plate, &layout)).map_err(in_outline)?;
    fill(&mut request, "geometry", written::geometry(&plate.rings))?;

    if let Some(regions) = layout.regions(Role::Anchors, &plate).map_err(in_outline)? {
        let Some(Value::Object(edges)) = request.get_mut("edges") else {
            let message = "Anchors need the kind of the other edges. Add `edges`, such as {\"outer\": \"free\", \
                           \"holes\": \"free\", \"poisson_ratio\": 0.22}.";
            return Err(Refusal::new(message).within("edges"));
        };
        fill(edges, "anchors", piece::regions(regions)).map_err(|refusal| refusal.within("edges"))?;
    }
    if let Some(regions) = layout.regions(Role::Electrode, &plate).map_err(in_outline)? {
        fill(&mut request, "electrode", piece::regions(regions))?;
    }
    if let Some(regions) = layout.regions(Role::Stops, &plate).map_err(in_outline)? {
        fill_stops(&mut request, piece::regions(regions))?;
    }
    if let Some(layers) = &choice.regions {
        let entries = request.get_mut("device").and_then(|device| device.get_mut("regions"));
        fill_entries(entries, layers, "regions", &mut layout, &plate).map_err(in_outline)?;
    }
    if let Some(layers) = &choice.electrodes {
        fill_entries(request.get_mut("electrodes"), layers, "electrodes", &mut layout, &plate).map_err(in_outline)?;
    }
    if let (Some(Value::Object(device)), Some(unit)) = (request.get_mut("device"), layout.file.unit) {
        adopt_length_unit(device, unit).map_err(|refusal| refusal.within("device"))?;
    }
    layout.notes.extend(json::encoding::guess(job));
    fill(&mut request, "outline_notes", serde_json::to_value(&layout.notes).expect("notes are plain data"))?;
    Study::of(request.into(), limits)
}

/// Takes from `outline` what says how to read the file. What moves the shapes stays, so that it can be varied.
fn take_choice(request: &mut Map<String, Value>) -> Result<Value, Refusal> {
    let mut choice = request.shift_remove("outline").unwrap_or_default();
    let mut take = |field: &str| choice.as_object_mut()?.shift_remove_entry(field);
    let edits: Map<String, Value> = ["stretch", "offset"].into_iter().filter_map(&mut take).collect();
    request.extend((!edits.is_empty()).then(|| ("outline".into(), edits.into())));
    let length_unit = request.get("device").map(|device| &device["length_unit"]);
    let mut scope =
        json!({"parameters": request.get("parameters"), "device": {"length_unit": length_unit}, "outline": choice});
    formulas::evaluate(&mut scope)?;
    Ok(scope["outline"].take())
}

/// If the job has an `offset` or varies one: the most that its plain numbers can shift one layer against another.
fn misalignment(request: &Map<String, Value>) -> Option<f64> {
    let given = request.get("outline").and_then(|outline| outline["offset"].as_object());
    let plans = request.get("vary").and_then(Value::as_object).into_iter().flat_map(Map::values);
    let mut changes = plans.flat_map(|plan| plan.as_array().map_or(std::slice::from_ref(plan), Vec::as_slice));
    let varies_outline = |change: &Value| {
        let mut fields = change.as_object().into_iter().flat_map(Map::keys);
        fields.any(|field| field == "/outline" || field.starts_with("/outline/offset"))
            || !change["outline"]["offset"].is_null()
    };
    let length = |shift: &Value| shift[0].as_f64().unwrap_or(0.0).hypot(shift[1].as_f64().unwrap_or(0.0));
    (given.is_some() || changes.any(varies_outline)).then(|| given.into_iter().flat_map(Map::values).map(length).sum())
}

fn fill(object: &mut Map<String, Value>, field: &str, value: Value) -> Result<(), Refusal> {
    match object.insert(field.into(), value) {
        None | Some(Value::Null) => Ok(()),
        Some(_) => Err(Refusal::new(format!("`{field}` comes from the outline file. Remove it here.")).within(field)),
    }
}

/// Gives a `region` from the file to each of the `entries` that has none. `field` names them.
fn fill_entries(
    entries: Option<&mut Value>,
    layers: &LayersOfEach,
    field: &str,
    layout: &mut Layout,
    plate: &Piece,
) -> Result<(), Refusal> {
    let all = entries.and_then(Value::as_array_mut).into_iter().flatten();
    let open: Vec<&mut Value> = all.filter(|entry| entry.is_object() && entry["region"].is_null()).collect();
    let (count, names): (usize, Vec<&String>) = match layers {
        LayersOfEach::One(names) => (1, vec![names]),
        LayersOfEach::InOrder(each) => (each.len(), each.iter().collect()),
        LayersOfEach::ByName(each) => {
            (each.len(), open.iter().filter_map(|entry| each.get(entry["name"].as_str()?)).collect())
        }
    };
    if count != open.len() || names.len() != open.len() {
        let message = format!(
            "This names layers for {count} of the job's `{field}`, and {} of those have no `region`. Give layers for \
             just those, in order or by their names.",
            open.len()
        );
        return Err(Refusal::new(message).within(field));
    }
    for (entry, names) in open.into_iter().zip(names) {
        let pieces = layout.named_regions(names, field, plate)?;
        if field == "electrodes" {
            layout.note_separate_electrodes(&pieces, "draw them on another layer");
        }
        entry["region"] = piece::regions(pieces);
    }
    Ok(())
}

/// Each region becomes a stop of its own, so that each reports its force.
fn fill_stops(request: &mut Map<String, Value>, regions: Value) -> Result<(), Refusal> {
    let mut stops = match request.shift_remove("stops") {
        Some(Value::Array(stops)) => stops,
        lone => Vec::from_iter(lone),
    };
    let Some(index) = stops.iter().position(|stop| stop.is_object() && stop["region"].is_null()) else {
        let message = "Stops from a layer need a height. Add `\"stops\": [{\"height\": \"1 um\"}]`, with no `region`.";
        return Err(Refusal::new(message).within("stops"));
    };
    let pattern = stops.remove(index);
    for region in regions.as_array().into_iter().flatten() {
        let mut stop = pattern.clone();
        stop["region"] = region.clone();
        stops.push(stop);
    }
    fill(request, "stops", stops.into())
}

fn only_plate(mut plates: Vec<Piece>, index: Option<usize>, layout: &Layout) -> Result<Piece, Refusal> {
    match (plates.len(), index) {
        (0, _) => {
            let notes: Vec<&str> = layout.notes.iter().map(|note| note.message.as_str()).collect();
            Err(Refusal::new(format!("The layers chosen enclose no area. Notes on the file: [{}].", notes.join("; "))))
        }
        (1, None) => Ok(plates.remove(0)),
        (count, Some(index)) if index < count => Ok(plates.remove(index)),
        (count, _) => {
            let describe = |(index, plate): (usize, &Piece)| {
                let place = coordinates(plate.inner_point().map(|x| rounded(x, 6)).into());
                format!("{index} (area {:.4e}, {} holes) at {place}", plate.area, plate.rings.len() - 1)
            };
            let problem = format!("The layers chosen make {count} plates. `at` or `window` picks one by its place.");
            Err(select::unclear("plate", &problem, plates.iter().enumerate().map(describe).collect()))
        }
    }
}
