//! Each part of a result as a tidy table: one row for each thing, and a unit in brackets in each header that has one.

mod points;

use std::io::{Error, Result};
use std::sync::LazyLock;

use serde_json::{Value, json};

pub use points::touchdown_points;
use study::description::notation::with_unit;
use study::description::{Description, Table};
use study::{Report, TABLE_NAMES};

/// The name of the table that has a row for each figure.
pub const FIGURES: &str = "figures";

/// Of every table that can be asked for.
pub static NAMES: LazyLock<Vec<&str>> =
    LazyLock::new(|| TABLE_NAMES.iter().map(String::as_str).chain([FIGURES]).collect());

pub fn table(report: &Report, name: &str) -> Result<Vec<u8>> {
    if name == FIGURES {
        return figures(&report.describe(None));
    }
    let Table { columns, row_count, .. } = report.table(name).ok_or_else(|| Error::other("there is no such table"))?;
    let columns: Vec<_> = columns.iter().filter_map(|column| Some((column.name.as_deref()?, column))).collect();
    let header = columns.iter().map(|(name, column)| with_unit(name, &column.unit).into()).collect();
    let rows = (0..row_count).map(|row| columns.iter().map(|(_, column)| column.values[row].clone()).collect());
    write(header, rows)
}

fn figures(description: &Description) -> Result<Vec<u8>> {
    let header = ["section", "name", "label", "state", "value", "error", "unit", "text", "remark"];
    let rows = description.sections.iter().flat_map(|section| {
        section.figures.iter().map(|figure| {
            let heading = &figure.heading;
            vec![
                json!(section.name),
                json!(heading.name),
                json!(heading.label),
                json!(figure.state),
                json!(figure.value),
                json!(figure.error),
                json!(heading.unit),
                json!(figure.text),
                json!(section.remark_on(figure)),
            ]
        })
    });
    write(header.map(Value::from).into(), rows)
}

fn write(header: Vec<Value>, rows: impl Iterator<Item = Vec<Value>>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in [header].into_iter().chain(rows) {
        writer.write_record(row.into_iter().map(text))?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}

/// A spreadsheet would run a text that starts as a formula does.
fn text(cell: Value) -> String {
    match cell {
        Value::Null => String::new(),
        Value::String(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{text}"),
        Value::String(text) => text,
        other => other.to_string(),
    }
}
