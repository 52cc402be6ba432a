//! Each part of a result as a tidy table: one row for each thing, and a unit in brackets in each header that has one.

mod parts;
mod points;
mod variants;

use std::io::Result;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::{Report, with_unit};
pub use points::touchdown_points;
use study::json::name_of;
use study::result::Warning;

/// More values may be added.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Table {
    Runs,
    History,
    PullIn,
    PullInCurve,
    Transitions,
    Limiters,
    Stops,
    Ramp,
    RampEvents,
    RampCurve,
    Modes,
    Variants,
    Statistics,
}

impl Table {
    pub const ALL: [Self; 13] = [
        Self::Runs,
        Self::History,
        Self::PullIn,
        Self::PullInCurve,
        Self::Transitions,
        Self::Limiters,
        Self::Stops,
        Self::Ramp,
        Self::RampEvents,
        Self::RampCurve,
        Self::Modes,
        Self::Variants,
        Self::Statistics,
    ];

    /// Whether a `result`, as JSON, has the part that fills it.
    pub fn is_in(self, result: &Value) -> bool {
        let part = match self {
            Self::Runs => &result["runs"][0],
            Self::History => {
                return result["runs"].as_array().into_iter().flatten().any(|run| run["history"].is_array());
            }
            Self::PullIn | Self::PullInCurve => &result["pull_in"],
            Self::Stops => &result["hold"],
            Self::Ramp | Self::RampEvents | Self::RampCurve => &result["ramp"],
            Self::Variants => &result["variants"][0],
            Self::Transitions | Self::Limiters | Self::Modes | Self::Statistics => &result[self.name()],
        };
        !part.is_null()
    }

    pub fn name(self) -> String {
        name_of(self).unwrap_or_default()
    }

    pub fn write(self, report: &Report) -> Result<Vec<u8>> {
        let columns = match self {
            Self::Runs => parts::runs(report),
            Self::History => parts::history(report),
            Self::PullIn => parts::pull_in(report),
            Self::PullInCurve => parts::pull_in_curve(report),
            Self::Transitions => parts::transitions(report),
            Self::Limiters => parts::limiters(report),
            Self::Stops => parts::stops(report),
            Self::Ramp => parts::ramp(report),
            Self::RampEvents => parts::ramp_events(report),
            Self::RampCurve => parts::ramp_curve(report),
            Self::Modes => parts::modes(report),
            Self::Variants => variants::variants(report),
            Self::Statistics => variants::statistics(report),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(columns.iter().map(|column| &column.header))?;
        for row in 0..columns[0].cells.len() {
            writer.write_record(columns.iter().map(|column| &column.cells[row]))?;
        }
        writer.into_inner().map_err(|error| error.into_error())
    }
}

struct Column {
    header: String,
    cells: Vec<String>,
}

/// Builds a table column by column.
struct Rows<T> {
    rows: Vec<T>,
    columns: Vec<Column>,
}

impl<T> Rows<T> {
    fn of(rows: impl IntoIterator<Item = T>) -> Self {
        Self { rows: rows.into_iter().collect(), columns: Vec::new() }
    }

    fn column<C: Serialize>(mut self, name: &str, unit: &str, cell: impl Fn(&T) -> C) -> Self {
        let header = with_unit(name, unit);
        self.columns.push(Column { header, cells: self.rows.iter().map(|row| text(json!(cell(row)))).collect() });
        self
    }

    fn point(self, unit: &str, point: impl Fn(&T) -> Option<[f64; 2]>) -> Self {
        self.column("x", unit, |row| point(row).map(|[x, _]| x)).column("y", unit, |row| point(row).map(|[_, y]| y))
    }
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

fn codes(warnings: &[Warning]) -> String {
    warnings.iter().map(|warning| warning.code.as_str()).collect::<Vec<_>>().join(" ")
}
