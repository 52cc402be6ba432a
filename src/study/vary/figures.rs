//! Reads any number of a variant's result by its pointer, with the error that the result gives it.

use serde_json::Value;

use crate::description::Reading;
use crate::json::listed;
use crate::refusal::quoted;
use crate::warning::Warning;

/// The parts of a result, each with the fields of the request that ask for it.
const PARTS: [(&str, &[&str]); 10] = [
    ("pull_in", &["pull_in"]),
    ("ramp", &["ramp"]),
    ("modes", &["modes"]),
    ("waveform", &["waveform"]),
    ("response", &["response"]),
    ("circuit", &["circuit"]),
    ("runs", &["epsilon", "voltage"]),
    ("transitions", &["transitions"]),
    ("limiters", &["limiters"]),
    ("hold", &["limiters"]),
];

/// Why no result of this `request` can have a figure there, if that is plain beforehand.
pub fn why_never(pointer: &str, request: &Value) -> Option<String> {
    let is_asked = |fields: &[&str]| fields.iter().any(|&field| !request[field].is_null() && request[field] != false);
    let asked: Vec<&str> = PARTS.iter().filter(|(_, fields)| is_asked(fields)).map(|(part, _)| *part).collect();
    let part = pointer.split('/').nth(1).unwrap_or_default();
    let advice = if asked.is_empty() { "a question".into() } else { format!("it, or point into {}", listed(&asked)) };
    (!asked.contains(&part)).then(|| format!("The job's result will have no {}. Ask for {advice}.", quoted(part)))
}

/// `None` where the result says that there is none.
pub fn read(result: &Value, pointer: &str) -> Result<Option<Reading>, Warning> {
    match result.pointer(pointer) {
        Some(Value::Null) => Ok(None),
        found => {
            let value = found.and_then(Value::as_f64).ok_or_else(|| missing(result, pointer))?;
            Ok(Some(Reading { value, error: error_of(result, pointer, value) }))
        }
    }
}

/// The pointer itself, and then each that it lies within.
fn outwards(pointer: &str) -> impl Iterator<Item = &str> {
    [pointer].into_iter().chain(pointer.rmatch_indices('/').map(|(end, _)| &pointer[..end]))
}

fn error_of(result: &Value, pointer: &str, value: f64) -> Option<f64> {
    let number = |pointer: String| result.pointer(&pointer)?.as_f64();
    let (outer, field) = pointer.rsplit_once('/')?;
    // `error` comes last in a name, or before its unit.
    let before_unit =
        field.rsplit_once('_').map_or(format!("error_{field}"), |(name, unit)| format!("{name}_error_{unit}"));
    let of_stress =
        pointer.split_once("/peak_stress").and_then(|(state, _)| number(format!("{state}/peak_stress/pascals_error")));
    let own = number(format!("{pointer}_error")).or(number(format!("{outer}/{before_unit}"))).or(of_stress);
    let of_pull_in = || Some(number("/pull_in/epsilon_error".into())? / number("/pull_in/epsilon".into())?);
    let relative = outwards(outer).find_map(|within| match within {
        "/pull_in" => of_pull_in(),
        _ => number(format!("{within}/relative_error")),
    });
    own.or(relative.map(|share| share * value.abs()))
}

fn missing(result: &Value, pointer: &str) -> Warning {
    let nearest = outwards(pointer).find_map(|within| Some((within, result.pointer(within)?)));
    let (place, value) = nearest.unwrap_or(("", result));
    let holds = match value {
        Value::Object(fields) => format!("has {}", listed(&Vec::from_iter(fields.keys().map(String::as_str)))),
        Value::Array(items) => format!("has {} entries, counted from 0", items.len()),
        other => format!("is {}", quoted(&other.to_string())),
    };
    Warning::new(
        "no_such_figure",
        format!("the result has no number at {}: {} {holds}", quoted(pointer), quoted(place)),
    )
}
