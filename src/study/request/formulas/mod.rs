//! A request's `parameters`, and the formulas of them that may stand for its numbers and quantities.

mod measure;
mod parser;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::bare_numbers::is_length_in_plane;
use crate::json::{listed, pointer_token};
use crate::refusal::quoted;
use crate::{Amount, Refusal, limits};
use measure::Measure;
use parser::{Fault, is_name_character};

/// Fields whose text is the user's own, and those that only a variant works out.
const LEFT_AS_WRITTEN: [&str; 4] = ["name", "outline_notes", "parameters", "patches"];
/// Of `outline`. The rest are names of cells and layers.
const NUMBERS_OF_OUTLINE: [&str; 7] = ["at", "window", "join", "plate", "electrode_at", "stretch", "offset"];

fn formula_of(value: &Value) -> Option<&str> {
    value.as_str()?.trim_start().strip_prefix('=')
}

fn any_formula(value: &Value, fits: &dyn Fn(&str) -> bool) -> bool {
    match value {
        Value::Array(items) => items.iter().any(|item| any_formula(item, fits)),
        Value::Object(fields) => fields.iter().any(|(field, inner)| field != "name" && any_formula(inner, fits)),
        _ => formula_of(value).is_some_and(fits),
    }
}

pub(super) fn has_any(request: &Value) -> bool {
    any_formula(request, &|_| true)
}

pub(crate) fn uses(request: &Value, parameter: &str) -> bool {
    any_formula(request, &|text| text.split(|letter| !is_name_character(letter)).any(|name| name == parameter))
}

/// Puts its value in the place of each formula.
pub fn evaluate(request: &mut Value) -> Result<(), Refusal> {
    let values = match &request["parameters"] {
        Value::Null => Ok(HashMap::new()),
        Value::Object(given) => read_parameters(given),
        _ => Err(Refusal::new("Give an object of names and values, such as {\"L\": 300, \"t\": \"2 um\"}.")),
    };
    let values = values.map_err(|refusal| refusal.within("parameters"))?;
    let length_unit = request["device"]["length_unit"].as_str().and_then(|unit| crate::read_length_unit("", unit).ok());
    Scope { values, length_unit }.replace(request, &mut String::new())
}

/// One may be a formula of others, in any order.
fn read_parameters(given: &Map<String, Value>) -> Result<HashMap<String, Measure>, Refusal> {
    if given.len() > limits::PARAMETERS {
        let (count, most) = (given.len(), limits::PARAMETERS);
        return Err(Refusal::new(format!("There are {count} parameters. Keep at most {most}.")));
    }
    let mut values = HashMap::new();
    while let Some(first) = given.keys().find(|name| !values.contains_key(*name)) {
        let known = values.len();
        for (name, value) in given {
            match read_parameter(name, value, &values) {
                Ok(measure) => _ = values.insert(name.clone(), measure),
                Err(Fault::Unknown(other)) if given.contains_key(&other) => {}
                Err(fault) => return Err(refusal(value, fault, given.keys()).within(name)),
            }
        }
        if values.len() == known {
            return Err(Refusal::new("This parameter is defined in a circle. Give one of them a number.").within(first));
        }
    }
    Ok(values)
}

fn read_parameter(name: &str, value: &Value, known: &HashMap<String, Measure>) -> Result<Measure, Fault> {
    if !name.starts_with(|first: char| !first.is_numeric()) || !name.chars().all(is_name_character) {
        return Err(Fault::Wrong(
            "has a name that no formula can use. Start it with a letter, and add no signs".into(),
        ));
    }
    match formula_of(value) {
        Some(text) => worked_out(text, known),
        None => Amount::of(value)
            .map(Measure::from)
            .ok_or_else(|| Fault::Wrong("is no number, nor one with a unit. Give one such as 300 or \"2 um\"".into())),
    }
}

fn worked_out(text: &str, parameters: &HashMap<String, Measure>) -> Result<Measure, Fault> {
    if text.chars().count() > limits::FORMULA_CHARACTERS {
        let most = limits::FORMULA_CHARACTERS;
        return Err(Fault::Wrong(format!("has over {most} characters. Make parameters of its parts")));
    }
    parser::evaluate(text, parameters)
}

fn refusal<'a>(value: &Value, fault: Fault, parameters: impl Iterator<Item = &'a String>) -> Refusal {
    let mut known: Vec<&str> = parameters.map(String::as_str).collect();
    known.sort_unstable();
    let reason = match fault {
        Fault::Wrong(reason) => reason,
        Fault::Unknown(name) if known.is_empty() => format!("names {}. Give it in `parameters`", quoted(&name)),
        Fault::Unknown(name) => format!("names {}, but the parameters are {}", quoted(&name), listed(&known)),
    };
    Refusal::new(format!("{} {reason}.", quoted(&value.as_str().map_or_else(|| value.to_string(), Into::into))))
}

struct Scope {
    values: HashMap<String, Measure>,
    /// In metres.
    length_unit: Option<f64>,
}

impl Scope {
    /// In the `value` at this `pointer`, and all within it.
    fn replace(&self, value: &mut Value, pointer: &mut String) -> Result<(), Refusal> {
        let (length, is_outline) = (pointer.len(), pointer == "/outline");
        let mut enter = |token: &str, inner: &mut Value| {
            pointer.truncate(length);
            pointer.extend(["/", token]);
            self.replace(inner, pointer)
        };
        match value {
            Value::Array(items) => {
                let mut others = items.iter_mut().enumerate().filter(|(_, item)| !item.is_number());
                others.try_for_each(|(index, item)| enter(&index.to_string(), item))
            }
            Value::Object(fields) => {
                let has_numbers = |field: &str| match is_outline {
                    true => NUMBERS_OF_OUTLINE.contains(&field),
                    false => !LEFT_AS_WRITTEN.contains(&field),
                };
                let mut others = fields.iter_mut().filter(|(field, _)| has_numbers(field));
                others.try_for_each(|(field, inner)| enter(&pointer_token(field), inner))
            }
            _ => {
                let Some(text) = formula_of(value) else { return Ok(()) };
                let at_fault =
                    |fault| Refusal { pointer: pointer.clone(), ..refusal(value, fault, self.values.keys()) };
                *value = self.value_of(text, pointer).map_err(at_fault)?;
                Ok(())
            }
        }
    }

    /// In the form that the field at this `pointer` takes.
    fn value_of(&self, formula: &str, pointer: &str) -> Result<Value, Fault> {
        let amount = worked_out(formula, &self.values)?.amount()?;
        let Some(metres) = amount.in_unit("m").filter(|_| is_length_in_plane(pointer)) else {
            return Ok(Amount::written(amount.number, &amount.unit));
        };
        let reason = "has a unit, but the shapes have none. Use bare numbers, or add `device.length_unit`";
        let unit = self.length_unit.ok_or_else(|| Fault::Wrong(reason.into()))?;
        Ok(Measure::from(Amount { number: metres / unit, unit: String::new() }).amount()?.number.into())
    }
}
