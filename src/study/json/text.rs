//! A value that is kept as text.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

/// No number with a unit is longer.
const SHORT_BYTES: usize = 256;

/// A value as its JSON text, which takes a twentieth of the room of a parsed outline. A clone shares it.
#[derive(Debug, Clone)]
pub struct JsonText(Arc<RawValue>);

impl JsonText {
    pub fn of(value: &Value) -> Self {
        Self::from(&*to_raw_value(value).expect("a value has only text for keys"))
    }

    pub fn text(&self) -> &str {
        self.0.get()
    }

    /// `None` if it is too long to be a number or a name.
    pub fn short(&self) -> Option<Value> {
        Some(self.text()).filter(|text| text.len() <= SHORT_BYTES).and_then(|text| serde_json::from_str(text).ok())
    }
}

impl From<&RawValue> for JsonText {
    fn from(raw: &RawValue) -> Self {
        Self(raw.to_owned().into())
    }
}

impl PartialEq for JsonText {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Serialize for JsonText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}
