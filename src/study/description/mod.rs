//! How a result describes itself: its figures, tables and charts, with their labels, units, errors and states.
//!
//! Each question builds its own `Section`, in the `describe.rs` of its folder. The terminal, the CSV tables, the summary
//! and the dashboard all render that, and know no question by name. Numbers are turned into text here, once.

mod cell;
mod chart;
mod job_facts;
pub mod notation;
mod notice;
mod section;
mod state;
mod table;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use cell::Cell;
pub use cell::{Exact, Reading};
pub use chart::{Axis, Chart};
pub(crate) use chart::{Dot, Line, Mark, Tile, extent};
pub(crate) use job_facts::JobFacts;
pub use job_facts::{Detail, Progress};
pub(crate) use notice::Notices;
pub use notice::{Notice, Severity};
pub use section::{Figure, Section};
pub(crate) use section::{Finding, Heading, SectionBuilder};
pub use state::{Standing, State};
pub use table::{Column, Table};
pub(crate) use table::{RowKind, TableBuilder};

/// All that a job has to say so far, ready to be shown.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Description {
    /// Of the job as a whole.
    #[serde(flatten)]
    #[schema(inline)]
    pub standing: Standing,
    /// One for each kind, to be shown before the figures.
    pub notices: Vec<Notice>,
    /// One for each question that was asked.
    pub sections: Vec<Section>,
    /// With `vary`: the metrics that its charts can show. The first is the one shown unless another is asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub metrics: Vec<Heading>,
}

impl Description {
    /// Why a section is not whole, unless that is only the job's own reason again.
    pub fn reason_of<'a>(&self, section: &'a Section) -> Option<&'a str> {
        section.standing.reason.as_deref().filter(|_| section.standing != self.standing)
    }

    pub fn tables(&self) -> impl Iterator<Item = &Table> {
        self.sections.iter().flat_map(|section| &section.tables)
    }
}
