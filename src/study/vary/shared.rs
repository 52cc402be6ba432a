//! The long values of a grid are stored once, in its request. A stored variant has null in their place.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::analyses::review::variant::Variant;
use crate::json::JsonText;

/// By pointer.
#[derive(Default)]
pub struct GridValues(HashMap<String, Axis>);

struct Axis {
    count: usize,
    /// Empty for a range.
    listed: Vec<JsonText>,
}

#[derive(Deserialize)]
struct Request<'a> {
    #[serde(borrow)]
    vary: Option<Vary<'a>>,
}

#[derive(Deserialize)]
struct Vary<'a> {
    #[serde(borrow)]
    grid: Option<HashMap<String, &'a RawValue>>,
}

impl GridValues {
    /// From a stored request, of which it parses no shape.
    pub fn of(request: &str) -> serde_json::Result<Self> {
        let grid = serde_json::from_str::<Request>(request)?.vary.and_then(|vary| vary.grid).unwrap_or_default();
        let axis = |given: &RawValue| match serde_json::from_str::<Vec<&RawValue>>(given.get()) {
            Ok(values) => Ok(Axis { count: values.len(), listed: values.into_iter().map(JsonText::from).collect() }),
            Err(_) => {
                let range: Value = serde_json::from_str(given.get())?;
                Ok(Axis { count: range["count"].as_f64().unwrap_or(1.0) as usize, listed: Vec::new() })
            }
        };
        let axes = grid.into_iter().map(|(pointer, given)| Ok((pointer, axis(given)?)));
        axes.collect::<serde_json::Result<_>>().map(Self)
    }

    /// The last pointer changes fastest.
    pub fn restore(&self, variant: &mut Variant) {
        let mut rest = variant.index;
        for (pointer, value) in variant.values.0.iter_mut().rev() {
            let Some(Axis { count: count @ 1.., listed }) = self.0.get(pointer) else { return };
            if let Some(own) = listed.get(rest % count) {
                *value = own.clone();
            }
            rest /= count;
        }
    }
}
