//! A table: exact columns for a CSV file, of which some also have a label and rounded texts, for a reader.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::cell::{Cell, Exact};

/// Its exact values are at `result.csv?table=NAME`. One whose columns have no labels is only for that.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Table {
    pub name: String,
    pub title: String,
    pub row_count: usize,
    pub columns: Vec<Column>,
    /// Set if each row is a run or a variant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row_kind: Option<RowKind>,
    /// The `index` of each of those.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub indices: Vec<usize>,
    /// Whether a short account can do without it, since the figures sum it up.
    pub is_detail: bool,
}

/// More values may be added.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum RowKind {
    Run,
    Variant,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Column {
    /// As the CSV file has it. Null for a column that only sums up others for a reader.
    pub name: Option<String>,
    pub unit: String,
    /// Only for a column that is shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// Likewise: each value rounded, with its error and unit.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub texts: Vec<String>,
    #[serde(skip)]
    pub values: Vec<Exact>,
}

impl Table {
    /// The columns that are shown, each after its label.
    pub fn shown(&self) -> Vec<(&str, &[String])> {
        self.columns.iter().filter_map(|column| Some((column.label.as_deref()?, &column.texts[..]))).collect()
    }

    /// Whether a short account, such as a summary, shows it.
    pub fn is_for_readers(&self) -> bool {
        !self.is_detail && !self.shown().is_empty()
    }

    /// At most so many rows, evenly spread, with both ends.
    pub fn thinned_rows(&self, most: usize) -> Vec<usize> {
        let count = self.row_count.min(most);
        (0..count).map(|row| row * (self.row_count - 1) / (count - 1).max(1)).collect()
    }
}

/// Builds a table column by column. A sweep's tables are large, so it makes only the values or the texts.
pub struct TableBuilder<T> {
    rows: Vec<T>,
    keeps_values: bool,
    keeps_texts: bool,
    table: Table,
}

impl<T> TableBuilder<T> {
    pub(super) fn new(name: &str, title: &str, rows: Vec<T>, keeps_values: bool, keeps_texts: bool) -> Self {
        let table = Table {
            name: name.into(),
            title: title.into(),
            row_count: rows.len(),
            columns: Vec::new(),
            row_kind: None,
            indices: Vec::new(),
            is_detail: false,
        };
        Self { rows, keeps_values, keeps_texts, table }
    }

    pub(super) fn with_row_count(mut self, count: usize) -> Self {
        self.table.row_count = count;
        self
    }

    /// A column that only the CSV file has.
    pub fn data<V: Serialize>(self, name: &str, unit: &str, value: impl Fn(&T) -> V) -> Self {
        self.exact(name, unit, |row| Exact::Value(json!(value(row))))
    }

    fn exact(mut self, name: &str, unit: &str, value: impl Fn(&T) -> Exact) -> Self {
        let rows = if self.keeps_values { &self.rows[..] } else { &[] };
        let values = rows.iter().map(value).collect();
        let column = Column { name: Some(name.into()), unit: unit.into(), label: None, texts: Vec::new(), values };
        self.table.columns.push(column);
        self
    }

    /// One that a reader sees too.
    pub fn column(self, [name, label, unit]: [&str; 3], cell: impl Fn(&T) -> Option<Cell>) -> Self {
        let with_values =
            self.exact(name, unit, |row| cell(row).map_or(Exact::Value(Value::Null), |cell| cell.exact()));
        with_values.labelled(label, |row| cell(row).map(|cell| cell.shown(unit)))
    }

    /// The columns `x` and `y`.
    pub fn point(self, unit: &str, point: impl Fn(&T) -> Option<[f64; 2]>) -> Self {
        self.data("x", unit, |row| point(row).map(|[x, _]| x)).data("y", unit, |row| point(row).map(|[_, y]| y))
    }

    /// One that only a reader sees.
    pub fn words(mut self, label: &str, text: impl Fn(&T) -> Option<String>) -> Self {
        let (unit, texts, values) = Default::default();
        self.table.columns.push(Column { name: None, unit, label: None, texts, values });
        self.labelled(label, text)
    }

    pub fn rows_are(mut self, kind: RowKind, index: impl Fn(&T) -> usize) -> Self {
        self.table.row_kind = Some(kind);
        self.table.indices = self.rows.iter().map(index).collect();
        self
    }

    pub fn detail_if(mut self, is_detail: bool) -> Self {
        self.table.is_detail = is_detail;
        self
    }

    /// Shows the last column, unless it is empty.
    fn labelled(mut self, label: &str, text: impl Fn(&T) -> Option<String>) -> Self {
        let rows = if self.keeps_texts { &self.rows[..] } else { &[] };
        let texts: Vec<String> = rows.iter().map(|row| text(row).unwrap_or_default()).collect();
        if let Some(column) = self.table.columns.last_mut().filter(|_| texts.iter().any(|text| !text.is_empty())) {
            (column.label, column.texts) = (Some(label.into()), texts);
        }
        self
    }
}

impl<T> From<TableBuilder<T>> for Table {
    fn from(builder: TableBuilder<T>) -> Self {
        let mut table = builder.table;
        table.columns.retain(|column| column.name.is_some() || column.label.is_some());
        table
    }
}
