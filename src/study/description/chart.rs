//! A chart, as data. Coordinates are in the units that its axes name.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::notation;
use super::table::RowKind;

/// Values that span a greater ratio crowd at one end of a linear axis.
const WIDE_RATIO: f64 = 30.0;

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Chart {
    /// Stable, for programs. Charts of one name from two jobs can be laid over each other.
    pub name: String,
    pub title: String,
    pub remark: String,
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Line>,
    pub dots: Vec<Dot>,
    pub tiles: Vec<Tile>,
    pub marks: Vec<Mark>,
    /// What the `value` of its tiles is, in a heat map.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub colour: Option<Axis>,
    /// What the `index` of its dots and tiles counts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index_kind: Option<RowKind>,
    /// Whether a short account can do without it.
    pub is_detail: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Axis {
    pub label: String,
    /// As it is printed.
    pub unit: String,
    /// Of that unit, in SI units.
    pub size: f64,
    pub is_log: bool,
    /// If its values are no numbers: what stands at 0, 1, 2 and so on.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub categories: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Line {
    /// Empty if the chart has only one.
    pub label: String,
    pub points: Vec<[f64; 2]>,
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Dot {
    pub at: [f64; 2],
    pub text: String,
    /// The place in `lines` of the one that it lies on.
    pub line: usize,
    pub index: Option<usize>,
}

/// A bar of a histogram, or a cell of a heat map.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Tile {
    pub from: [f64; 2],
    pub to: [f64; 2],
    pub text: String,
    pub value: Option<f64>,
    pub index: Option<usize>,
}

/// A line across the chart, at this `x` or this `y`.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Mark {
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub label: String,
}

impl Chart {
    pub(crate) fn new(name: &str, title: &str, x: Axis, y: Axis) -> Self {
        Self {
            name: name.into(),
            title: title.into(),
            remark: String::new(),
            x,
            y,
            lines: Vec::new(),
            dots: Vec::new(),
            tiles: Vec::new(),
            marks: Vec::new(),
            colour: None,
            index_kind: None,
            is_detail: false,
        }
    }

    /// With one line.
    pub(crate) fn through(self, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { lines: vec![Line { label: String::new(), points: points.into_iter().collect() }], ..self }
    }
}

impl Axis {
    /// In a unit that takes no prefix.
    pub(crate) fn new(label: &str, unit: &str) -> Self {
        Self::suiting(label, unit, [])
    }

    /// In the multiple of an SI unit that suits these values. They are then to be divided by its `size`.
    pub(crate) fn suiting(label: &str, unit: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (size, unit) = notation::scaled_unit(values.into_iter().map(f64::abs).fold(0.0, f64::max), unit);
        Self { label: label.into(), unit, size, is_log: false, categories: Vec::new() }
    }

    pub(crate) fn logarithmic_if_wide(self, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        Self { is_log: low > 0.0 && high > WIDE_RATIO * low, ..self }
    }

    pub fn title(&self) -> String {
        notation::with_unit(&self.label, &self.unit)
    }
}

impl Mark {
    pub fn at_x(x: f64, label: impl Into<String>) -> Self {
        Self { x: Some(x), y: None, label: label.into() }
    }
}

/// The least and the greatest.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}
