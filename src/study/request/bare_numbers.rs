//! The units of the fields that are bare numbers. A text such as "45 V" is turned into one.

use serde_json::Value;

use super::figure::FigureName;
use crate::json::pointer_token;
use crate::refusal::quoted;
use crate::shapes::SHAPE_KINDS;
use crate::{Amount, Refusal};

const VOLTS: [&str; 10] = [
    "/voltage",
    "/ramp",
    "/ramp/voltage",
    "/modes/voltage",
    "/modes/from",
    "/response/voltage",
    "/response/from",
    "/waveform/voltage",
    "/circuit/up_to",
    "/limiters/hold_to",
];
const HERTZ: &str = "/response/hertz";
/// Beside the numbers of shapes.
const LENGTHS_IN_PLANE: [&str; 4] = ["/geometry/bias", "/limiters/radius", "/outline", "/steer"];
const NO_LENGTHS: [&str; 4] = ["count", "rotation_degrees", "plate", "move"];

pub fn is_length_in_plane(pointer: &str) -> bool {
    let has_any = |tokens: &[&str]| pointer.split('/').any(|token| tokens.contains(&token));
    (has_any(&SHAPE_KINDS) || LENGTHS_IN_PLANE.iter().any(|part| pointer.starts_with(part))) && !has_any(&NO_LENGTHS)
}

/// The unit in which a number at this pointer is meant, if it has none of its own.
pub fn unit_of_bare_number<'a>(pointer: &str, length_unit: &'a str) -> &'a str {
    let lies_in = |parts: &[&str]| parts.iter().any(|part| pointer.starts_with(part));
    match pointer {
        _ if pointer.ends_with("/count") || lies_in(&["/parameters"]) => "",
        _ if is_length_in_plane(pointer) => length_unit,
        _ if lies_in(&VOLTS) || lies_in(&["/waveform/points"]) => "V",
        _ if lies_in(&["/electrodes"]) && pointer.ends_with("/bias") => "V",
        _ if lies_in(&[HERTZ]) => "Hz",
        _ => "",
    }
}

/// A text that is no amount stays, to be refused by name.
pub fn strip_units(request: &mut Value) -> Result<(), Refusal> {
    let length_unit = request["device"]["length_unit"].as_str().unwrap_or_default().trim().to_owned();
    // A ramp that is an object says what its values are.
    let voltages = VOLTS.into_iter().filter(|pointer| *pointer != "/ramp" || !request["ramp"].is_object());
    let mut fields: Vec<(String, &str)> = voltages.map(|pointer| (pointer.into(), "V")).collect();
    fields.push((HERTZ.into(), "Hz"));
    for part in ["target", "limits"] {
        for name in request["vary"][part].as_object().into_iter().flat_map(|named| named.keys()) {
            let unit = FigureName::read(name).map_or("", |figure| figure.unit(request, &length_unit));
            fields.extend((!unit.is_empty()).then(|| (format!("/vary/{part}/{}", pointer_token(name)), unit)));
        }
    }
    for (pointer, unit) in fields {
        if let Some(value) = request.pointer_mut(&pointer) {
            strip(value, unit).map_err(|refusal| Refusal { pointer: pointer + &refusal.pointer, ..refusal })?;
        }
    }
    Ok(())
}

fn strip(value: &mut Value, unit: &str) -> Result<(), Refusal> {
    match value {
        Value::Array(items) => {
            let mut items = items.iter_mut().enumerate();
            items.try_for_each(|(index, item)| strip(item, unit).map_err(|refusal| refusal.within(index)))
        }
        Value::Object(range) => {
            let mut ends = range.iter_mut().filter(|(field, _)| *field != "count");
            ends.try_for_each(|(field, end)| strip(end, unit).map_err(|refusal| refusal.within(field)))
        }
        // An angle is no dimension: no other field takes one.
        Value::String(text) if unit == "deg" => {
            let number = ["degrees", "degree", "deg", "°"].iter().find_map(|end| text.trim().strip_suffix(end));
            if let Some(degrees) = number.and_then(|number| number.trim().parse::<f64>().ok()) {
                *value = degrees.into();
            }
            Ok(())
        }
        Value::String(text) => {
            let message =
                format!("{} cannot be turned into {unit}, which this field is in. Check its unit.", quoted(text));
            if let Some(amount) = Amount::of(value).filter(|amount| !amount.unit.is_empty()) {
                *value = amount.in_unit(unit).ok_or_else(|| Refusal::new(message))?.into();
            }
            Ok(())
        }
        _ => Ok(()),
    }
}
