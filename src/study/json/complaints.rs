//! The wording for a value that does not fit its type.

use std::fmt::Display;

use serde::de::{Error, Expected, Unexpected};
use serde_json::Value;

use crate::Refusal;
use crate::refusal::quoted;

impl Error for Refusal {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(message.to_string())
    }

    fn invalid_type(found: Unexpected, wanted: &dyn Expected) -> Self {
        let found = match found {
            // What serde finds in `"outer": "circle"`.
            Unexpected::UnitVariant => return Self::new("Found a bare name. Give an object: {\"NAME\": …}."),
            Unexpected::Str(text) => format!("the text {}", quoted(text)),
            Unexpected::Seq => "a list".into(),
            Unexpected::Map => "an object".into(),
            other => other.to_string(),
        };
        Self::new(format!("Found {found}. Give {wanted}."))
    }

    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        Self::new(format!("Unknown name {}. {}", quoted(name), suggest(name, known)))
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::new(format!("Unknown choice {}. {}", quoted(name), suggest(name, known)))
    }

    fn missing_field(name: &'static str) -> Self {
        Self::new(format!("`{name}` is missing. Add it.")).within(name)
    }
}

pub fn mismatch(found: &Value, wanted: &str) -> Refusal {
    let found = match found {
        Value::String(text) => format!("the text {}", quoted(text)),
        Value::Array(items) => format!("a list of {}", items.len()),
        Value::Object(fields) => match fields.keys().take(4).map(|key| quoted(key)).collect::<Vec<_>>() {
            keys if keys.is_empty() => "an empty object".into(),
            keys => format!("an object with {}", keys.join(", ")),
        },
        scalar => scalar.to_string(),
    };
    Refusal::new(format!("Found {found}. Give {wanted}."))
}

pub fn listed(names: &[&str]) -> String {
    names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

fn suggest(name: &str, known: &[&str]) -> String {
    /// The Jaro-Winkler similarity below which a suggestion would be noise.
    const ALIKE: f64 = 0.7;
    /// Comparing is quadratic, and no known name is near this long.
    const COMPARED: usize = 40;
    let name = name.trim().chars().take(COMPARED).collect::<String>().to_lowercase();
    let scored = known.iter().map(|candidate| (strsim::jaro_winkler(&name, candidate), candidate));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        None => "Remove it: none is taken here.".into(),
        Some((score, nearest)) if score >= ALIKE => format!("Did you mean `{nearest}`? Known here: {}.", listed(known)),
        Some(_) => format!("Known here: {}.", listed(known)),
    }
}
