//! What a design is judged by: a metric, or any other number of its result.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

use super::metric::Metric;
use crate::description::Heading;
use crate::device::Driven;
use crate::{Refusal, json, limits};

/// The ends of the names of a result's fields, with the units that they tell. The first that fits counts.
const UNITS: [(&str, &str); 14] = [
    ("volts_per_metre", "V/m"),
    ("farads_per_pascal", "F/Pa"),
    ("farads_per_g", "F/g"),
    ("farads", "F"),
    ("hertz", "Hz"),
    ("newtons", "N"),
    ("pascals", "Pa"),
    ("pascals_clear_of_corners", "Pa"),
    ("pascals_averaged", "Pa"),
    ("seconds", "s"),
    ("siemens", "S"),
    ("degrees", "deg"),
    ("voltage", "V"),
    ("speed", "m/s"),
];
const LENGTHS: [&str; 4] = ["deflection", "rise", "point", "points"];

/// The name of a `Metric`, or a JSON pointer into the result such as `/ramp/states/1/deflection`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum FigureName {
    Metric(Metric),
    Pointer(String),
}

impl FigureName {
    pub fn read(name: &str) -> Result<Self, Refusal> {
        let most = limits::POINTER_CHARACTERS;
        match name.starts_with('/') {
            true if name.len() > most => Err(Refusal::new(format!("No figure's pointer has over {most} characters."))),
            true => Ok(Self::Pointer(name.into())),
            false => json::read_value(&name.into()).map(Self::Metric).map_err(|refusal| {
                Refusal::new(format!("{refusal} Any other figure is named by a pointer, such as `/modes/0/hertz/1`."))
            }),
        }
    }

    /// Those in this `part` of a request's `vary`, such as "limits".
    pub fn all_in(request: &Value, part: &str) -> impl Iterator<Item = Self> {
        let names = request["vary"][part].as_object().into_iter().flat_map(|named| named.keys());
        names.filter_map(|name| Self::read(name).ok())
    }

    pub fn label(&self) -> &str {
        match self {
            Self::Metric(metric) => metric.label(),
            Self::Pointer(pointer) => pointer,
        }
    }

    /// Empty for a pure number.
    pub fn unit<'a>(&self, request: &Value, length_unit: &'a str) -> &'a str {
        let pointer = match self {
            Self::Metric(metric) => return metric.unit(),
            Self::Pointer(pointer) => pointer,
        };
        if let Some(question) = pointer.strip_suffix("/value").and_then(|within| within.split('/').nth(1)) {
            return Driven::of(&request[question]).unit();
        }
        let mut fields = pointer.rsplit('/').filter(|token| token.parse::<usize>().is_err());
        let last = fields.next().unwrap_or_default();
        // An electrode's name follows this one.
        let field = fields.next().filter(|outer| *outer == "capacitances_farads").unwrap_or(last);
        let named = UNITS.iter().find(|(end, _)| field.ends_with(end)).map(|(_, unit)| *unit);
        named.unwrap_or(if LENGTHS.contains(&field) { length_unit } else { "" })
    }

    pub fn heading(&self, request: &Value, length_unit: &str) -> Heading {
        [&self.to_string(), self.label(), self.unit(request, length_unit)].into()
    }
}

impl From<Metric> for FigureName {
    fn from(metric: Metric) -> Self {
        Self::Metric(metric)
    }
}

impl fmt::Display for FigureName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Metric(metric) => out.write_str(&metric.name()),
            Self::Pointer(pointer) => out.write_str(pointer),
        }
    }
}

impl PartialSchema for FigureName {
    fn schema() -> RefOr<Schema> {
        let meaning = "The name of a `Metric`, or a JSON pointer into the result such as `/ramp/states/1/deflection`.";
        ObjectBuilder::new().schema_type(Type::String).description(Some(meaning)).into()
    }
}

impl ToSchema for FigureName {}

impl Serialize for FigureName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for FigureName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::read(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
