//! Reads JSON as people save it into typed values, or says where it is wrong and how to mend it.

mod abridged;
mod complaints;
pub mod encoding;
mod syntax;
mod text;
mod typed;

pub use abridged::abridged;
pub(crate) use complaints::listed;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
pub use text::JsonText;

use super::Refusal;
pub use super::refusal::pointer_token;
use super::refusal::quoted;
use typed::Node;

pub fn parse(bytes: &[u8], nesting: usize) -> Result<Value, Refusal> {
    syntax::parse(&encoding::windows_1252(bytes).map_or_else(|| encoding::decode(bytes), Ok)?, nesting)
}

/// The reverse of [`pointer_token`].
pub fn field_name(token: &str) -> String {
    token.replace("~1", "/").replace("~0", "~")
}

/// The name that the API gives to a value of an enum.
pub fn name_of(value: impl Serialize) -> Option<String> {
    serde_json::json!(value).as_str().map(str::to_owned)
}

pub fn read_value<T: DeserializeOwned>(value: &Value) -> Result<T, Refusal> {
    T::deserialize(Node { value, numbers_are_text: false })
}

/// Reads named texts, such as those of a query string, by the same rules.
pub fn read_pairs<T: DeserializeOwned>(pairs: Vec<(String, String)>) -> Result<T, Refusal> {
    let mut fields = Map::new();
    for (name, text) in pairs {
        if fields.insert(name.clone(), text.into()).is_some() {
            return Err(Refusal::new(format!("{} is given twice. Keep one.", quoted(&name))).within(name));
        }
    }
    T::deserialize(Node { value: &Value::Object(fields), numbers_are_text: true })
}
