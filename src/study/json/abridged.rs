//! A stored request without the bulk of its shapes, for describing it.

use std::collections::HashMap;

use serde_json::value::RawValue;
use serde_json::{Map, Value};

/// In bytes of text. A parsed outline takes twenty times as much.
const BULKY: usize = 4096;
/// More than any description quotes.
const ITEMS_KEPT: usize = 40;

/// Bulky lists keep only their first items. Every stop is kept, for its height.
pub fn abridged(text: &str) -> serde_json::Result<Value> {
    part(serde_json::from_str(text)?, ITEMS_KEPT)
}

fn part(raw: &RawValue, most_items: usize) -> serde_json::Result<Value> {
    let text = raw.get();
    if text.len() > BULKY && text.starts_with('[') {
        let items: Vec<&RawValue> = serde_json::from_str(text)?;
        return items.into_iter().take(most_items).map(|item| part(item, ITEMS_KEPT)).collect();
    }
    if text.len() > BULKY && text.starts_with('{') {
        let mut fields = Vec::from_iter(serde_json::from_str::<HashMap<String, &RawValue>>(text)?);
        // Each is a slice of the text, so this is the order in which they were written.
        fields.sort_by_key(|(_, value)| value.get().as_ptr());
        let field = |(name, value): (String, &RawValue)| {
            let most_items = if name == "stops" { usize::MAX } else { ITEMS_KEPT };
            Ok((name, part(value, most_items)?))
        };
        return fields.into_iter().map(field).collect::<serde_json::Result<Map<_, _>>>().map(Value::Object);
    }
    serde_json::from_str(text)
}
