//! The names that an OASIS file gives to its layers.

use std::ops::RangeInclusive;

use super::numbers::Cursor;
use super::records::name_or_number;
use study::Refusal;

/// One name may stand for several layers, and one layer may have several names.
pub struct LayerName {
    pub name: String,
    numbers: RangeInclusive<u64>,
    data_types: RangeInclusive<u64>,
}

impl LayerName {
    pub fn read(cursor: &mut Cursor) -> Result<Self, Refusal> {
        Ok(Self { name: name_or_number(cursor, false)?, numbers: interval(cursor)?, data_types: interval(cursor)? })
    }

    /// `layer` is written as `4/0`.
    pub fn covers(&self, layer: &str) -> bool {
        let has = |range: &RangeInclusive<u64>, text: &str| text.parse().is_ok_and(|value| range.contains(&value));
        layer.split_once('/').is_some_and(|(number, kind)| has(&self.numbers, number) && has(&self.data_types, kind))
    }
}

fn interval(cursor: &mut Cursor) -> Result<RangeInclusive<u64>, Refusal> {
    Ok(match cursor.unsigned()? {
        0 => 0..=u64::MAX,
        1 => 0..=cursor.unsigned()?,
        2 => cursor.unsigned()?..=u64::MAX,
        3 => cursor.unsigned().map(|only| only..=only)?,
        4 => cursor.unsigned()?..=cursor.unsigned()?,
        _ => return Err(cursor.damaged("a layer's name has an interval of unknown kind")),
    })
}
