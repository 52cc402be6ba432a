//! One value of a figure or a table: exact for a program, and rounded for a reader.

use serde::Serialize;
use serde_json::Value;

use super::notation;
use crate::json::{JsonText, name_of};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    pub value: f64,
    /// Numerical, if it is estimated.
    pub error: Option<f64>,
}

impl Reading {
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error: Some(error) }
    }

    pub fn with_relative_error(value: f64, share: f64) -> Self {
        Self::new(value, share * value.abs())
    }

    pub fn without_error(value: f64) -> Self {
        Self { value, error: None }
    }
}

pub enum Cell {
    Measured(Reading),
    /// An input, or a load that a sweep has made.
    Given(f64),
    /// A value, and the scale against which a far smaller one is only rounding noise.
    Against(f64, f64),
    /// A value with a text of its own, which has its unit already.
    Worded(Value, String),
    /// The same for a long one.
    Shared(JsonText, String),
}

/// What a CSV file has of a cell.
#[derive(Debug)]
pub enum Exact {
    Value(Value),
    Shared(JsonText),
}

impl Cell {
    pub fn rough(value: f64) -> Self {
        Self::Measured(Reading::without_error(value))
    }

    pub fn count(count: usize) -> Self {
        Self::Worded(count.into(), count.to_string())
    }

    pub fn text(text: impl Into<String>) -> Self {
        let text = text.into();
        Self::Worded(text.clone().into(), text)
    }

    /// A value of one of the API's enums.
    pub fn name(name: impl Serialize) -> Self {
        let name = name_of(name).unwrap_or_default();
        Self::Worded(name.clone().into(), notation::words(&name))
    }

    pub(super) fn exact(&self) -> Exact {
        match self {
            Self::Shared(value, _) => Exact::Shared(value.clone()),
            Self::Worded(value, _) => Exact::Value(value.clone()),
            _ => Exact::Value(self.number().into()),
        }
    }

    pub(super) fn number(&self) -> Option<f64> {
        match self {
            Self::Measured(Reading { value, .. }) | Self::Given(value) | Self::Against(value, _) => Some(*value),
            Self::Worded(value, _) => value.as_f64(),
            Self::Shared(..) => None,
        }
    }

    pub(super) fn error(&self) -> Option<f64> {
        if let Self::Measured(reading) = self { reading.error } else { None }
    }

    pub fn shown(self, unit: &str) -> String {
        match self {
            Self::Measured(Reading { value, error }) => notation::measured(value, error, unit),
            Self::Given(value) => notation::given_in(value, unit),
            Self::Against(value, scale) => {
                let (size, unit) = notation::scaled_unit(scale, unit);
                notation::followed_by(notation::against(value / size, scale / size), &unit)
            }
            Self::Worded(_, text) | Self::Shared(_, text) => text,
        }
    }
}

impl From<Reading> for Cell {
    fn from(reading: Reading) -> Self {
        Self::Measured(reading)
    }
}
