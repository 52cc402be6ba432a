//! Text to a JSON value. Unlike `serde_json`'s own reader, this refuses a key that comes twice.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::error::Category;
use serde_json::{Map, Value};

use crate::refusal::{CURL_ADVICE, quoted};
use crate::{Refusal, TextPosition};

/// The words of `serde_json` itself, whose own limit is 128.
const TOO_DEEP: &str = "recursion limit exceeded";

pub fn parse(text: &str, nesting: usize) -> Result<Value, Refusal> {
    let mut path = Vec::new();
    let mut reader = serde_json::Deserializer::from_str(text);
    let parsed = Tracked { path: &mut path, levels_left: nesting }
        .deserialize(&mut reader)
        .and_then(|value| reader.end().map(|()| value));
    parsed.map_err(|error| path.iter().fold(explain(text, &error), Refusal::within))
}

fn explain(text: &str, error: &serde_json::Error) -> Refusal {
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let (before, after) = text.split_at(text.floor_char_boundary(line_start + error.column().saturating_sub(1)));
    let position = TextPosition::after(before);
    let full = error.to_string();
    let cause = full.rsplit_once(" at line ").map_or(full.as_str(), |(cause, _)| cause);
    let advice = match (error.classify(), after.chars().next()) {
        _ if text.trim().is_empty() => "The request is empty: give it as a JSON object.",
        _ if !text.contains(['{', '[']) => {
            &format!("Give a JSON object. {CURL_ADVICE} send a file by `--data-binary @FILE`.")
        }
        _ if cause == TOO_DEEP => "No request nests this deeply: remove the extra brackets.",
        (Category::Data, _) => "Keep one.",
        (Category::Eof, _) => "The text ends too soon: close every quote and bracket.",
        _ if cause == "trailing comma" => "Remove the comma before the closing bracket.",
        _ if cause == "trailing characters" => "Send one JSON object and nothing after it.",
        _ if cause == "number out of range" => "Give a smaller number.",
        (_, Some('`')) => "Remove the Markdown code fence.",
        (_, Some('/' | '#')) => "JSON has no comments: remove this one.",
        (_, Some('\'' | '“' | '”' | '‘' | '’')) => "Put names and texts in straight double quotes.",
        _ if after.starts_with("NaN") || after.starts_with("Inf") => "Give a finite number.",
        (_, Some('.' | '+' | '−')) => "Write numbers like 0.5, -2 or 1e-5.",
        (_, Some(c)) if c.is_whitespace() && !c.is_ascii() => "Replace this special space with a plain one.",
        _ if cause == "invalid number" => "Write numbers like 0.5, -2 or 1e-5.",
        (_, Some(c)) if c.is_ascii_digit() && before.ends_with(',') => "Write decimals with a point, not a comma.",
        _ if cause == "key must be a string" => "Put the name in double quotes.",
        _ => "Look there for a missing or stray comma, quote or bracket.",
    };
    let message = format!("The JSON is wrong at line {}, column {}: {cause}. {advice}", position.line, position.column);
    Refusal { position: Some(position), ..Refusal::new(message) }
}

/// Builds a value, and on an error leaves the keys that lead to it in `path`, innermost first.
struct Tracked<'a> {
    path: &'a mut Vec<String>,
    levels_left: usize,
}

impl Tracked<'_> {
    fn inner<E: Error>(&mut self) -> Result<Tracked<'_>, E> {
        let levels_left = self.levels_left.checked_sub(1).ok_or_else(|| E::custom(TOO_DEEP))?;
        Ok(Tracked { path: self.path, levels_left })
    }
}

impl<'de> DeserializeSeed<'de> for Tracked<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Tracked<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_str<E>(self, value: &str) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut access: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        loop {
            let item = access.next_element_seed(self.inner()?);
            match item.inspect_err(|_| self.path.push(items.len().to_string()))? {
                Some(item) => items.push(item),
                None => return Ok(Value::Array(items)),
            }
        }
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut access: A) -> Result<Value, A::Error> {
        let mut fields = Map::new();
        while let Some(key) = access.next_key::<String>()? {
            let value = if fields.contains_key(&key) {
                Err(A::Error::custom(format!("the key {} comes twice", quoted(&key))))
            } else {
                access.next_value_seed(self.inner()?)
            };
            let value = value.inspect_err(|_| self.path.push(key.clone()))?;
            fields.insert(key, value);
        }
        Ok(Value::Object(fields))
    }
}
