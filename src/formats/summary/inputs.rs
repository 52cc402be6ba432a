//! What was solved, and what its model leaves out.

use serde_json::Value;

use crate::picture::Subject;
use numerics::geometry::Bounds;
use study::description::notation::{capitalised, counted, given, shortened, shown_unit, with_unit};
use study::refusal::rounded;
use study::result::FigureName;
use study::{Report, unit_of_bare_number};

/// A label and a value.
type Row = [String; 2];

/// Of a value. The request has it in full.
const MOST_CHARACTERS: usize = 160;
const LABELS: [(&str, &str); 8] = [
    ("youngs_modulus", "Young's modulus"),
    ("poisson_ratio", "Poisson's ratio"),
    ("stress", "Biaxial stress before release"),
    ("relative_permittivity", "Relative permittivity"),
    ("voltage", "Steps of voltage (V)"),
    ("ramp", "Ramp (V, unless it says)"),
    ("epsilon", "ε"),
    ("fringing", "Fringing fields"),
];

pub fn rows(report: &Report) -> Vec<Row> {
    let request = &report.request;
    let mut rows = plate(report);
    let parameters = request["parameters"].as_object().into_iter().flatten();
    rows.extend(parameters.map(|(name, value)| [format!("Parameter {name}"), short(value)]));
    for (field, value) in request["device"].as_object().into_iter().flatten() {
        match value {
            _ if field == "length_unit" => {}
            Value::Array(regions) if field == "regions" => {
                rows.extend(
                    regions.iter().enumerate().map(|(index, own)| [format!("Region {index}"), without_shape(own)]),
                );
            }
            Value::Array(layers) => rows
                .extend((1..).zip(layers).map(|(count, layer)| [format!("Layer {count}, from below"), short(layer)])),
            _ => rows.push([label(field), short(value)]),
        }
    }
    rows.extend(
        request["electrodes"].as_array().into_iter().flatten().map(|own| ["Electrode".into(), without_shape(own)]),
    );
    let asked =
        ["parameters", "epsilon", "voltage", "ramp", "waveform", "response", "circuit", "steer", "limiters", "solver"];
    rows.extend(asked.into_iter().filter_map(|field| Some([label(field), short(request.get(field)?)])));
    rows.extend(varied(report));
    rows
}

/// A varied field's pointer or a figure's name in this `part` of `vary`, with the unit of its bare numbers.
fn with_its_unit(report: &Report, part: &str, name: &str) -> String {
    let length_unit = report.request["device"]["length_unit"].as_str().unwrap_or_default().trim();
    let figure = FigureName::read(name).ok().filter(|_| matches!(part, "target" | "limits"));
    let unit = figure
        .map_or_else(|| unit_of_bare_number(name, length_unit), |figure| figure.unit(&report.request, length_unit));
    with_unit(name, &shown_unit(unit))
}

fn varied(report: &Report) -> Vec<Row> {
    let rows = |(field, value): (&String, &Value)| match value {
        Value::Object(each) => each
            .iter()
            .map(|(name, value)| [format!("{}: {}", label(field), with_its_unit(report, field, name)), short(value)])
            .collect(),
        _ => vec![[label(field), short(value)]],
    };
    report.request["vary"].as_object().into_iter().flatten().flat_map(rows).collect()
}

fn plate(report: &Report) -> Vec<Row> {
    let Some(skeleton) = &report.answers.skeleton else { return Vec::new() };
    let (request, unit) = (&report.request, Subject::of(&report.request).shown_length_unit());
    let size = |rings: &[Vec<[f64; 2]>]| {
        let Bounds { low, high } = Bounds::around(rings.iter().flatten().map(|&point| point.into()));
        format!("{} × {} {unit}", given(rounded(high.x - low.x, 4)), given(rounded(high.y - low.y, 4)))
    };
    let mut kinds: Vec<String> = skeleton.edges.iter().map(|edge| described(&serde_json::json!(edge.kind))).collect();
    kinds.sort();
    kinds.dedup();
    let anchors = if request["edges"]["anchors"].is_null() { "" } else { "; clamped under its anchors" };
    let electrode = match skeleton.electrode.is_empty() {
        true => "under the whole plate".into(),
        false => format!("spans {}", size(&skeleton.electrode)),
    };
    let holes = match skeleton.outline.len() - 1 {
        0 => String::new(),
        count => format!(", with {}", counted(count, "hole")),
    };
    let rows = [
        ("Plate", Some(format!("spans {}{holes}", size(&skeleton.outline)))),
        ("Edge bias", request["geometry"]["bias"].as_f64().map(|bias| format!("{} {unit}", given(bias)))),
        ("Mask", request.get("outline").map(short)),
        ("Edges", Some(kinds.join(", ") + anchors)),
        ("Support", request["edges"].get("support").map(short)),
        ("Electrode", Some(electrode)),
        ("Stops", stops(request)),
    ];
    rows.into_iter().filter_map(|(name, text)| Some([name.into(), text?])).collect()
}

fn stops(request: &Value) -> Option<String> {
    let mut heights: Vec<String> = request["stops"].as_array()?.iter().map(|stop| short(&stop["height"])).collect();
    heights.sort();
    heights.dedup();
    (!heights.is_empty()).then(|| format!("{} high", heights.join(" or ")))
}

fn without_shape(entry: &Value) -> String {
    let fields = entry.as_object().into_iter().flatten().filter(|(field, _)| *field != "region");
    short(&fields.map(|(field, value)| (field.clone(), value.clone())).collect())
}

fn label(field: &str) -> String {
    let known = LABELS.iter().find(|(name, _)| *name == field).map(|(_, label)| (*label).into());
    known.unwrap_or_else(|| capitalised(&field.replace('_', " ")))
}

fn short(value: &Value) -> String {
    shortened(&described(value), MOST_CHARACTERS)
}

fn described(value: &Value) -> String {
    let field = |(name, value): (&String, &Value)| match name.starts_with('/') {
        true => format!("{name} {}", described(value)),
        false => format!("{} {}", name.replace('_', " "), described(value)),
    };
    match value {
        Value::Null => "none".into(),
        Value::Bool(is_set) => if *is_set { "modelled" } else { "left out" }.into(),
        Value::Number(number) => given(number.as_f64().unwrap_or_default()),
        Value::String(text) => text.replace(" um", " µm").replace("m^3", "m³").replace('_', " "),
        Value::Array(items) => items.iter().map(described).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => fields.iter().map(field).collect::<Vec<_>>().join(", "),
    }
}

pub fn left_out(request: &Value) -> String {
    let device = &request["device"];
    let has_mass = !device["density"].is_null() || !device["layers"][0]["density"].is_null();
    let effects = [
        (device["stretching"] != true, "stiffening by stretching"),
        (device["fringing"] != true, "fringing fields"),
        (!has_mass, "the plate's mass"),
        (device["gas"].is_null(), "squeeze-film damping"),
        (!device["gas"].is_null() && device["gas_losses"] != true, "the flow of gas into holes and round edges"),
        (device["shear"] != true, "shear"),
        (request["edges"]["support"].is_null(), "the give of anchors"),
        (device["adhesion"].is_null(), "adhesion to the substrate"),
        (device["dielectric"]["roughness"].is_null(), "roughness"),
        (request["waveform"].is_null(), "bouncing after the first contact"),
        (true, "and trapped charge"),
    ];
    let effects: Vec<&str> =
        effects.into_iter().filter_map(|(is_left_out, effect)| is_left_out.then_some(effect)).collect();
    format!("The model leaves out {}.", effects.join(", "))
}
