//! What a variant changes in its request. A value can be a whole outline, which a thousand variants then share.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::json::JsonText;
use crate::request::vary::Values;

/// By pointer, in order.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Changes(pub Vec<(String, JsonText)>);

impl Changes {
    pub fn get(&self, pointer: &str) -> Option<&JsonText> {
        self.0.iter().find(|(own, _)| own == pointer).map(|(_, value)| value)
    }

    pub fn parsed(&self) -> Values {
        let parse = |value: &JsonText| serde_json::from_str(value.text()).unwrap_or_default();
        self.0.iter().map(|(pointer, value)| (pointer.clone(), parse(value))).collect()
    }
}

impl From<&Values> for Changes {
    fn from(values: &Values) -> Self {
        Self(values.iter().map(|(pointer, value)| (pointer.clone(), JsonText::of(value))).collect())
    }
}

impl Serialize for Changes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(pointer, value)| (pointer, value)))
    }
}

impl<'de> Deserialize<'de> for Changes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::from(&Values::deserialize(deserializer)?))
    }
}
