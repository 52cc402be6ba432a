//! What one question has to say, and its figures.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::cell::{Cell, Reading};
use super::chart::Chart;
use super::state::{Standing, State};
use super::table::Table;

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Section {
    /// Stable, for programs.
    pub name: String,
    pub title: String,
    #[serde(flatten)]
    #[schema(inline)]
    pub standing: Standing,
    pub figures: Vec<Figure>,
    pub tables: Vec<Table>,
    pub charts: Vec<Chart>,
}

impl Section {
    /// For a place that shows the figure away from its section.
    pub fn remark_on<'a>(&'a self, figure: &'a Figure) -> &'a str {
        match figure.state {
            State::Computed | State::NoneExists => &figure.remark,
            _ => self.standing.reason.as_deref().unwrap_or_default(),
        }
    }
}

/// What a number is.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Heading {
    /// Stable, for programs.
    pub name: String,
    pub label: String,
    /// Empty for a pure number.
    pub unit: String,
}

impl From<[&str; 3]> for Heading {
    fn from([name, label, unit]: [&str; 3]) -> Self {
        Self { name: name.into(), label: label.into(), unit: unit.into() }
    }
}

#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Figure {
    #[serde(flatten)]
    #[schema(inline)]
    pub heading: Heading,
    pub state: State,
    /// In `unit`. Null unless it is computed, and a number.
    pub value: Option<f64>,
    /// An estimate of its numerical error, if there is one.
    pub error: Option<f64>,
    /// Rounded, with its error and a fitting unit; or "none" or "not computed".
    pub text: String,
    /// Where or when it holds, or why none exists.
    pub remark: String,
}

/// What a question found for one figure.
pub enum Finding {
    Found(Cell, String),
    /// With the reason.
    NoneExists(String),
}

impl Finding {
    pub fn of(cell: impl Into<Cell>) -> Self {
        Self::Found(cell.into(), String::new())
    }

    pub fn remarked(cell: impl Into<Cell>, remark: impl Into<String>) -> Self {
        Self::Found(cell.into(), remark.into())
    }

    pub fn or_none(reading: Option<Reading>, reason: &str) -> Self {
        reading.map_or_else(|| Self::NoneExists(reason.into()), Self::of)
    }
}

/// Builds a section from an answer that may be missing.
pub struct SectionBuilder<'a, T: ?Sized> {
    answer: Option<&'a T>,
    section: Section,
}

impl<'a, T: ?Sized> SectionBuilder<'a, T> {
    pub fn new(name: &str, title: &str, standing: Standing, answer: Option<&'a T>) -> Self {
        let (figures, tables, charts) = Default::default();
        Self { answer, section: Section { name: name.into(), title: title.into(), standing, figures, tables, charts } }
    }

    /// `read` gives `None` for a figure that an earlier version did not record, which is then left out.
    pub fn figure(&mut self, heading: impl Into<Heading>, read: impl FnOnce(&'a T) -> Option<Finding>) {
        let heading: Heading = heading.into();
        let finding = match self.answer.map(read) {
            Some(None) => return,
            finding => finding.flatten(),
        };
        let state = self.section.standing.state;
        let (state, value, error, text, remark) = match finding {
            Some(Finding::Found(cell, remark)) => {
                (State::Computed, cell.number(), cell.error(), cell.shown(&heading.unit), remark)
            }
            // Only work that is complete can show that there is none.
            Some(Finding::NoneExists(reason)) if state == State::Computed => {
                (State::NoneExists, None, None, "none".into(), reason)
            }
            _ => (state, None, None, "not computed".into(), String::new()),
        };
        self.section.figures.push(Figure { heading, state, value, error, text, remark });
    }

    /// The same for a figure that only some answers have, and that is not missed without one.
    pub fn figure_if_found(&mut self, heading: impl Into<Heading>, read: impl FnOnce(&'a T) -> Option<Finding>) {
        if self.answer.is_some() {
            self.figure(heading, read);
        }
    }

    /// For an answer that is only the best so far.
    pub fn stands_as(&mut self, standing: Standing) {
        self.section.standing = standing;
    }

    pub fn table(&mut self, table: impl Into<Table>) {
        self.section.tables.push(table.into());
    }

    pub fn chart(&mut self, draw: impl FnOnce(&'a T) -> Option<Chart>) {
        self.section.charts.extend(self.answer.and_then(draw));
    }

    pub fn finish(self) -> Section {
        self.section
    }
}
