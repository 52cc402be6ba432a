//! Each part of a result as a tidy table: one row for each thing, and a unit in brackets in each header that has one.

mod points;

use std::io::Result;
use std::sync::LazyLock;

use serde_json::{Value, json};

pub use points::touchdown_points;
use study::description::notation::with_unit;
use study::description::{Description, Exact, Table};
use study::{Report, TABLE_NAMES};

/// The name of the table that has a row for each figure.
pub const FIGURES: &str = "figures";
/// Without it, Excel reads UTF-8 as the system's old code page.
const BYTE_ORDER_MARK: &str = "\u{FEFF}";
const CHUNK_BYTES: usize = 64 << 10;

/// Of every table that can be asked for.
pub static NAMES: LazyLock<Vec<&str>> =
    LazyLock::new(|| TABLE_NAMES.iter().map(String::as_str).chain([FIGURES]).collect());

/// A table's cells, column by column.
pub struct Sheet {
    columns: Vec<(String, Vec<Exact>)>,
    row_count: usize,
}

impl Sheet {
    /// `None` if `name` is not among `NAMES`.
    pub fn of(report: &Report, name: &str) -> Option<Self> {
        if name == FIGURES {
            return Some(figures(&report.describe(None)));
        }
        let Table { columns, row_count, .. } = report.table(name)?;
        let columns = columns.into_iter().filter_map(|own| Some((with_unit(&own.name?, &own.unit), own.values)));
        Some(Self { columns: columns.collect(), row_count })
    }

    fn of_rows<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [Value; N]>) -> Self {
        let mut columns = header.map(|name| (name.to_owned(), Vec::new()));
        for row in rows {
            columns.iter_mut().zip(row).for_each(|((_, cells), cell)| cells.push(Exact::Value(cell)));
        }
        Self { row_count: columns[0].1.len(), columns: columns.into() }
    }

    pub fn is_ascii(&self) -> bool {
        let is_ascii = |cell: &Exact| match cell {
            Exact::Value(Value::Number(_) | Value::Null) => true,
            Exact::Value(value) => value.to_string().is_ascii(),
            Exact::Shared(shared) => shared.text().is_ascii(),
        };
        self.columns.iter().all(|(name, cells)| name.is_ascii() && cells.iter().all(is_ascii))
    }

    /// A file that `is_ascii` has no mark, since some programs would take that for a part of the first name.
    pub fn header(&self, is_ascii: bool) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::from(if is_ascii { "" } else { BYTE_ORDER_MARK }));
        writer.write_record(self.columns.iter().map(|(name, _)| harmless(name)))?;
        writer.into_inner().map_err(|error| error.into_error())
    }

    /// Some at a time, since a row may quote a whole outline.
    pub fn rows(self) -> impl Iterator<Item = Result<Vec<u8>>> {
        let mut row = 0;
        std::iter::from_fn(move || (row < self.row_count).then(|| self.rows_from(&mut row)))
    }

    fn rows_from(&self, row: &mut usize) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        while *row < self.row_count && writer.get_ref().len() < CHUNK_BYTES {
            writer.write_record(self.columns.iter().map(|(_, cells)| text(&cells[*row])))?;
            *row += 1;
        }
        writer.into_inner().map_err(|error| error.into_error())
    }
}

fn figures(description: &Description) -> Sheet {
    let header = ["section", "name", "label", "state", "value", "error", "unit", "text", "remark"];
    let rows = description.sections.iter().flat_map(|section| {
        section.figures.iter().map(|figure| {
            let heading = &figure.heading;
            [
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
    Sheet::of_rows(header, rows)
}

fn text(cell: &Exact) -> String {
    match cell {
        Exact::Value(Value::Null) => String::new(),
        Exact::Value(Value::String(text)) => harmless(text),
        Exact::Value(other) => other.to_string(),
        Exact::Shared(shared) => {
            serde_json::from_str::<String>(shared.text()).map_or_else(|_| shared.text().into(), |text| harmless(&text))
        }
    }
}

/// A spreadsheet would run a text that starts as a formula does.
fn harmless(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text.into() }
}
