//! Why a request was refused, and where.

use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

/// Starts a message's last sentence, which the command line leaves out.
pub const CURL_ADVICE: &str = "With curl,";

/// Both count from 1, and the column counts characters.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct TextPosition {
    pub line: usize,
    pub column: usize,
}

impl TextPosition {
    /// The position of whatever follows `text`.
    pub fn after(text: &str) -> Self {
        let last_line = text.rsplit('\n').next().unwrap_or_default();
        Self { line: 1 + text.matches('\n').count(), column: 1 + last_line.chars().count() }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    /// Gives the cause, then how to mend it.
    pub message: String,
    /// The field at fault, as a JSON pointer (RFC 6901).
    pub pointer: String,
    /// Set if the text could not be read as JSON.
    pub position: Option<TextPosition>,
    /// Set if the fault has a place on the plate.
    pub place: Option<[f64; 2]>,
    /// What a file offers for the field.
    pub choices: Vec<String>,
}

impl Refusal {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), pointer: String::new(), position: None, place: None, choices: Vec::new() }
    }

    /// Puts `key` in front of the pointer, which thus grows as the refusal is passed up.
    pub fn within(mut self, key: impl Display) -> Self {
        self.pointer = format!("/{}{}", pointer_token(&key.to_string()), self.pointer);
        self
    }
}

/// A user's text for a message: in backticks, short, and free of control characters.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 60;
    let visible = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    let start: String = text.chars().take(SHOWN).map(visible).collect();
    format!("`{start}{}`", if text.chars().nth(SHOWN).is_some() { "…" } else { "" })
}

pub fn require_positive(field: &str, value: f64) -> Result<f64, Refusal> {
    if value > 0.0 {
        return Ok(value);
    }
    Err(Refusal::new(format!("`{field}` is {value:?}. Give a number above 0.")).within(field))
}

pub fn require_within<T>(field: &str, value: T, range: RangeInclusive<T>) -> Result<T, Refusal>
where
    T: PartialOrd + Debug,
{
    if range.contains(&value) {
        return Ok(value);
    }
    let message = format!("`{field}` is {value:?}. Give a number from {:?} to {:?}.", range.start(), range.end());
    Err(Refusal::new(message).within(field))
}

/// `value` to so many significant digits.
pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().expect("a formatted number parses")
}

/// A place for a message. A coordinate that is rounding noise beside the other reads better as 0.
pub fn coordinates(place: [f64; 2]) -> String {
    let noise = 1e-12 * place[0].abs().max(place[1].abs());
    let [x, y] = place.map(|coordinate| if coordinate.abs() <= noise { 0.0 } else { rounded(coordinate, 7) });
    format!("({x:?}, {y:?})")
}

/// A field's name as a part of a JSON pointer.
pub fn pointer_token(name: &str) -> String {
    name.replace('~', "~0").replace('/', "~1")
}
