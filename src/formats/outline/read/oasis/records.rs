//! The numbers of OASIS records, and those records that draw nothing.

use super::numbers::Cursor;
use study::Refusal;

pub const PAD: u64 = 0;
pub const START: u64 = 1;
pub const END: u64 = 2;
pub const CELL_NAME: u64 = 3;
pub const NUMBERED_CELL_NAME: u64 = 4;
pub const LAYER_NAME: u64 = 11;
pub const TEXT_LAYER_NAME: u64 = 12;
pub const CELL_BY_NUMBER: u64 = 13;
pub const CELL_BY_NAME: u64 = 14;
pub const ABSOLUTE: u64 = 15;
pub const RELATIVE: u64 = 16;
pub const PLACEMENT: u64 = 17;
pub const SCALED_PLACEMENT: u64 = 18;
pub const TEXT: u64 = 19;
pub const RECTANGLE: u64 = 20;
pub const POLYGON: u64 = 21;
pub const PATH: u64 = 22;
/// With both offsets. The next two have only the first and only the second.
pub const TRAPEZOID: u64 = 23;
pub const COMPACT_TRAPEZOID: u64 = 26;
pub const CIRCLE: u64 = 27;
pub const EXTENDED_SHAPE: u64 = 33;
pub const COMPRESSED: u64 = 34;

/// A cell may be named by a number whose name comes later. No name has a NUL, so these stand in until then.
pub fn numbered(number: u64) -> String {
    format!("\0{number}")
}

pub fn name_or_number(cursor: &mut Cursor, is_number: bool) -> Result<String, Refusal> {
    /// A name is repeated by records of one byte.
    const LONGEST_NAME: usize = 1024;
    if is_number {
        return cursor.unsigned().map(numbered);
    }
    let name = cursor.string()?;
    Ok(String::from_utf8_lossy(&name[..name.len().min(LONGEST_NAME)]).into_owned())
}

/// Passes over tables of names, properties and tools' own data.
pub fn skip(cursor: &mut Cursor, kind: u64) -> Result<(), Refusal> {
    match kind {
        // Text strings, names of properties, and their strings, each without or with a number.
        5..=10 => {
            cursor.string()?;
            skip_numbers(cursor, 1 - kind % 2)
        }
        28 => skip_property(cursor),
        // The last property again.
        PAD | 29 => Ok(()),
        // A tool's own names and elements.
        30..=32 => {
            cursor.unsigned()?;
            cursor.string()?;
            skip_numbers(cursor, u64::from(kind == 31))
        }
        _ => Err(cursor.damaged(&format!("a record of kind {kind} is unknown or out of place"))),
    }
}

pub fn skip_numbers(cursor: &mut Cursor, count: u64) -> Result<(), Refusal> {
    (0..count).try_for_each(|_| cursor.unsigned().map(drop))
}

fn skip_property(cursor: &mut Cursor) -> Result<(), Refusal> {
    let present = cursor.byte()?;
    if present & 4 != 0 {
        name_or_number(cursor, present & 2 != 0)?;
    }
    let count = match present >> 4 {
        _ if present & 8 != 0 => 0,
        15 => cursor.unsigned()?,
        count => count.into(),
    };
    (0..count).try_for_each(|_| match cursor.unsigned()? {
        kind @ 0..=7 => cursor.real_of_kind(kind).map(drop),
        10..=12 => cursor.string().map(drop),
        8 | 9 | 13..=15 => skip_numbers(cursor, 1),
        _ => Err(cursor.damaged("a property has a value of unknown kind")),
    })
}
