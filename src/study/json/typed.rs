//! A JSON value to any `Deserialize` type, with a pointer on every refusal.

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::complaints::{listed, mismatch};
use crate::Refusal;

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub value: &'a Value,
    /// True of a query string, where everything is text.
    pub numbers_are_text: bool,
}

impl Node<'_> {
    fn number(self, wanted: &str) -> Result<f64, Refusal> {
        let spelt = self.value.as_str().and_then(|text| text.parse::<f64>().ok()).filter(|number| number.is_finite());
        match (self.value.as_f64(), spelt) {
            (Some(number), _) => Ok(number),
            (_, Some(number)) if self.numbers_are_text => Ok(number),
            (_, Some(_)) => Err(mismatch(self.value, &format!("{wanted}, without quotes"))),
            _ => Err(mismatch(self.value, wanted)),
        }
    }

    fn visit_if<'de, V: Visitor<'de>>(self, fits: bool, wanted: &str, visitor: V) -> Result<V::Value, Refusal> {
        if fits { self.deserialize_any(visitor) } else { Err(mismatch(self.value, wanted)) }
    }
}

impl<'de> Deserializer<'de> for Node<'_> {
    type Error = Refusal;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        match self.value {
            Value::Null => visitor.visit_unit(),
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Number(_) => self.deserialize_f64(visitor),
            Value::String(text) => visitor.visit_str(text),
            Value::Array(items) => visitor.visit_seq(Items { parent: self, rest: items.iter().enumerate() }),
            Value::Object(fields) => {
                visitor.visit_map(Fields { parent: self, rest: fields.iter().peekable(), choices: &[] })
            }
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_f64(self.number("a number")?)
    }

    /// Takes 21.0 for 21, as programs that know only floats write it.
    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        const WANTED: &str = "a whole number that is not negative";
        match self.number(WANTED)? {
            number if number >= 0.0 && number.fract() == 0.0 => visitor.visit_u64(number as u64),
            _ => Err(mismatch(self.value, WANTED)),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        self.visit_if(self.value.is_string(), "a text in double quotes", visitor)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        self.visit_if(self.value.is_boolean(), "true or false, without quotes", visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        self.visit_if(self.value.is_array(), "a list in square brackets", visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Refusal> {
        match self.value {
            Value::Array(items) if items.len() == length => self.deserialize_any(visitor),
            other => Err(mismatch(other, &format!("a list of exactly {length}"))),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        self.visit_if(self.value.is_object(), "an object in curly brackets", visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        self.visit_if(self.value.is_object(), &format!("an object, whose fields are {}", listed(fields)), visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        choices: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        match self.value {
            Value::String(choice) => visitor.visit_enum(StrDeserializer::new(known_spelling(choice, choices))),
            Value::Object(fields) if fields.len() == 1 => {
                let fields = Fields { parent: self, rest: fields.iter().peekable(), choices };
                visitor.visit_enum(MapAccessDeserializer::new(fields))
            }
            other => Err(mismatch(other, &format!("exactly one of {}", listed(choices)))),
        }
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 f32 char str bytes byte_buf unit unit_struct newtype_struct tuple_struct
        identifier ignored_any
    }
}

/// A kind may be in any letter case, with spaces or hyphens for its underscores.
fn known_spelling<'a>(given: &'a str, choices: &[&'a str]) -> &'a str {
    let plain = || given.trim().replace([' ', '-'], "_");
    choices.iter().copied().find(|choice| *choice == given || choice.eq_ignore_ascii_case(&plain())).unwrap_or(given)
}

struct Items<'a> {
    parent: Node<'a>,
    rest: std::iter::Enumerate<std::slice::Iter<'a, Value>>,
}

impl<'de> SeqAccess<'de> for Items<'_> {
    type Error = Refusal;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Refusal> {
        let Some((index, value)) = self.rest.next() else { return Ok(None) };
        seed.deserialize(Node { value, ..self.parent }).map(Some).map_err(|refusal| refusal.within(index))
    }
}

struct Fields<'a> {
    parent: Node<'a>,
    rest: std::iter::Peekable<serde_json::map::Iter<'a>>,
    /// If its one key names a kind, the kinds that there are.
    choices: &'static [&'static str],
}

impl<'de> MapAccess<'de> for Fields<'_> {
    type Error = Refusal;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Refusal> {
        let Some((key, _)) = self.rest.peek() else { return Ok(None) };
        seed.deserialize(StrDeserializer::<Refusal>::new(known_spelling(key, self.choices)))
            .map(Some)
            .map_err(|refusal| refusal.within(key))
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Refusal> {
        let (key, value) = self.rest.next().expect("serde asks for a value only after its key");
        seed.deserialize(Node { value, ..self.parent }).map_err(|refusal| refusal.within(key))
    }
}
