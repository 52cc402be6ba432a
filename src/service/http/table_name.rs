//! The name of a CSV table. The questions' descriptions say which there are.

use serde::{Deserialize, Deserializer, de};
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

use formats::csv;

pub struct TableName(pub &'static str);

impl<'de> Deserialize<'de> for TableName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum("table", &csv::NAMES, TableNameVisitor)
    }
}

/// Reads it as an enum would be read, with the same spellings and the same advice.
struct TableNameVisitor;

impl<'de> de::Visitor<'de> for TableNameVisitor {
    type Value = TableName;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("the name of a table")
    }

    fn visit_enum<A: de::EnumAccess<'de>>(self, choice: A) -> Result<TableName, A::Error> {
        let (name, _): (String, _) = choice.variant()?;
        let known = csv::NAMES.iter().find(|known| **known == name);
        known.map(|&known| TableName(known)).ok_or_else(|| de::Error::unknown_variant(&name, &csv::NAMES))
    }
}

impl PartialSchema for TableName {
    fn schema() -> RefOr<Schema> {
        let names = ObjectBuilder::new().schema_type(Type::String).enum_values(Some(csv::NAMES.iter().copied()));
        names.description(Some("More values may be added.")).into()
    }
}

impl ToSchema for TableName {}
