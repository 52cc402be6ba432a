//! Physical quantities as people write them: "20 um", "169GPa", "1.5e-6 m".

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::dimensions::{CELSIUS, DIMENSIONS, Dimension, KELVIN, LENGTH, ZERO_CELSIUS};
use crate::Refusal;
use crate::refusal::{quoted, rounded};

/// A number with its unit, such as "20 um" or "169 GPa".
#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
#[schema(value_type = String)]
pub struct Quantity(serde_json::Value);

/// Takes any value, so that a bare number can be refused for what it lacks.
impl<'de> Deserialize<'de> for Quantity {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde_json::Value::deserialize(deserializer).map(Self)
    }
}

/// Files write their size with few digits, so a millimetre may come out as 1.00001 mm.
const SAME_UNIT: f64 = 1e-4;

impl Quantity {
    /// If it was written as a bare number.
    pub fn number(&self) -> Option<f64> {
        self.0.as_f64()
    }

    /// Empty for a bare number.
    pub fn text(&self) -> &str {
        self.0.as_str().unwrap_or_default()
    }

    /// In SI units.
    pub fn read(&self, field: &str, dimension: &Dimension) -> Result<f64, Refusal> {
        self.parse(field, dimension, None).map_err(|message| Refusal::new(message).within(field))
    }

    pub fn read_positive(&self, field: &str, dimension: &Dimension) -> Result<f64, Refusal> {
        positive(field, self.read(field, dimension)?)
    }

    /// For an entry of a list, whose `noun` is no part of its pointer. Zero needs no unit.
    pub fn read_entry(&self, noun: &str, dimension: &Dimension) -> Result<f64, Refusal> {
        if self.number() == Some(0.0) { Ok(0.0) } else { self.parse(noun, dimension, None).map_err(Refusal::new) }
    }

    /// A temperature on either scale.
    pub fn read_kelvin(&self, field: &str) -> Result<f64, Refusal> {
        let in_celsius = || self.read(field, &CELSIUS).map(|degrees| degrees + ZERO_CELSIUS);
        match self.read(field, &KELVIN).or_else(|_| in_celsius())? {
            kelvin if kelvin >= 0.0 => Ok(kelvin),
            _ => Err(Refusal::new(format!("`{field}` is below absolute zero. Check its unit.")).within(field)),
        }
    }

    /// A unit of length, bare or with a factor: "um" or "0.5 mm".
    pub fn read_unit(&self, field: &str) -> Result<f64, Refusal> {
        positive(field, self.parse(field, &LENGTH, Some(1.0)).map_err(|message| Refusal::new(message).within(field))?)
    }

    fn parse(&self, field: &str, dimension: &Dimension, default: Option<f64>) -> Result<f64, String> {
        let Dimension { name, example, .. } = dimension;
        let written = self.0.as_str().map_or_else(|| self.0.to_string(), str::to_owned);
        let (text, shown) = (written.trim().replace('−', "-"), quoted(&written));
        let refuse = |fault: &str| Err(format!("`{field}` is {shown}, {fault}. Give {name}, such as \"{example}\"."));
        let (number, unit) = number_and_unit(&text);
        let Some(number) = (if number.is_empty() { default } else { number.parse().ok() }) else {
            return refuse("which does not start with a number");
        };
        if unit.starts_with(',') {
            return refuse("whose comma could be a decimal point or part thousands");
        }
        let Some(size) = dimension.size_of(unit) else {
            let known = dimension.units.iter().map(|(unit, _)| *unit).collect::<Vec<_>>().join(", ");
            return match Dimension::of_unit(unit) {
                _ if unit.trim().is_empty() => refuse("which has no unit"),
                Some(other) => refuse(&format!("which is {}", other.name)),
                None => refuse(&format!("whose unit is none of {known} (case matters)")),
            };
        };
        if (number * size).is_finite() { Ok(number * size) } else { refuse("which is too large") }
    }
}

fn number_and_unit(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c)).unwrap_or(text.len()))
}

/// A number in the unit that it was written in, whatever it measures.
#[derive(Debug, Clone, PartialEq)]
pub struct Amount {
    pub number: f64,
    /// Empty for a bare number.
    pub unit: String,
}

impl Amount {
    /// `None` unless it is a number, or a text of a number and a known unit.
    pub fn of(value: &serde_json::Value) -> Option<Self> {
        let Some(text) = value.as_str() else { return Some(Self { number: value.as_f64()?, unit: String::new() }) };
        let text = text.trim().replace('−', "-");
        let (number, unit) = number_and_unit(&text);
        let number = number.parse().ok().filter(|number: &f64| number.is_finite())?;
        (Dimension::of_unit(unit).is_some() && !unit.is_empty())
            .then(|| Self { number, unit: unit.split_whitespace().collect::<Vec<_>>().join(" ") })
    }

    /// `None` if that unit measures something else.
    pub fn in_unit(&self, unit: &str) -> Option<f64> {
        /// Fewer than would show the rounding of a ratio of units.
        const DIGITS: usize = 15;
        let ratio = |dimension: &Dimension| Some(dimension.size_of(&self.unit)? / dimension.size_of(unit)?);
        DIMENSIONS.iter().find_map(ratio).map(|ratio| rounded(self.number * ratio, DIGITS))
    }

    pub fn is_temperature(&self) -> bool {
        [KELVIN, CELSIUS].iter().any(|scale| scale.size_of(&self.unit).is_some())
    }

    /// In SI units; 1 for one that is unknown.
    pub fn size_of_unit(unit: &str) -> f64 {
        DIMENSIONS.iter().find_map(|dimension| dimension.size_of(unit)).unwrap_or(1.0)
    }

    /// As a request has it.
    pub fn written(number: f64, unit: &str) -> serde_json::Value {
        if unit.is_empty() { number.into() } else { format!("{number} {unit}").into() }
    }
}

/// Zero if it is left out.
pub fn or_zero(quantity: Option<&Quantity>, field: &str, dimension: &Dimension) -> Result<f64, Refusal> {
    quantity.map_or(Ok(0.0), |quantity| quantity.read(field, dimension))
}

pub fn zero_or_more(quantity: Option<&Quantity>, field: &str, dimension: &Dimension) -> Result<f64, Refusal> {
    match or_zero(quantity, field, dimension)? {
        ..0.0 => Err(Refusal::new(format!("`{field}` is below 0. Give 0 or more.")).within(field)),
        value => Ok(value),
    }
}

pub fn optional_positive(
    quantity: Option<&Quantity>,
    field: &str,
    dimension: &Dimension,
) -> Result<Option<f64>, Refusal> {
    quantity.map(|quantity| quantity.read_positive(field, dimension)).transpose()
}

/// A length in metres, as a device's `length_unit`.
pub fn length_unit_name(metres: f64) -> String {
    let named = LENGTH.units.iter().find(|(_, size)| (metres / size - 1.0).abs() < SAME_UNIT);
    named.map_or_else(|| format!("{} mm", rounded(metres * 1e3, 10)), |(name, _)| (*name).to_owned())
}

/// Metres in a unit that is written as a device's `length_unit` is.
pub fn read_length_unit(field: &str, text: &str) -> Result<f64, Refusal> {
    Quantity(text.into()).read_unit(field)
}

/// Gives a device a file's unit, unless it names another.
pub fn adopt_length_unit(device: &mut serde_json::Map<String, serde_json::Value>, metres: f64) -> Result<(), Refusal> {
    let (field, name) = ("length_unit", length_unit_name(metres));
    match device.get(field).filter(|given| !given.is_null()) {
        None => _ = device.insert(field.into(), name.into()),
        Some(given) if (Quantity(given.clone()).read_unit(field)? / metres - 1.0).abs() < SAME_UNIT => {}
        Some(_) => {
            let message = format!(
                "The file's unit is \"{name}\", and `{field}` differs. Remove it, or set `outline.unit` if the file's is wrong."
            );
            return Err(Refusal::new(message).within(field));
        }
    }
    Ok(())
}

fn positive(field: &str, value: f64) -> Result<f64, Refusal> {
    match value > 0.0 {
        true => Ok(value),
        false => Err(Refusal::new(format!("`{field}` is not above 0. Give a positive quantity.")).within(field)),
    }
}
