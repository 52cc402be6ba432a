//! What a question needs of its job to describe its own answer.

use serde_json::Value;

use super::chart::Axis;
use super::notation::{self, against};
use super::section::SectionBuilder;
use super::state::Standing;
use super::table::TableBuilder;
use crate::{Task, Units};

/// How many places one cell or remark lists. Tables of their own have them all.
const MOST_PLACES: usize = 4;

/// How far a job has got.
#[derive(Debug, Clone)]
pub struct Progress {
    pub standing: Standing,
    /// How many runs or variants it has, finished or not.
    pub run_count: usize,
    /// Of the tasks that are no runs or variants, each with its cause if that was kept.
    pub failures: Vec<(Task, Option<String>)>,
}

/// What a description is made for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Detail<'a> {
    Texts,
    /// The exact values of the table with this name.
    ValuesOf(&'a str),
}

pub struct JobFacts<'a> {
    pub request: &'a Value,
    pub progress: &'a Progress,
    /// `None` without a device.
    pub units: Option<Units>,
    /// The plate's longer side.
    pub size: f64,
    pub detail: Detail<'a>,
}

impl JobFacts<'_> {
    /// Whether the request has this field, by its JSON pointer.
    pub fn asks(&self, pointer: &str) -> bool {
        self.request.pointer(pointer).is_some_and(|value| !value.is_null() && *value != false)
    }

    pub fn electrode_names(&self) -> impl Iterator<Item = &str> {
        self.request["electrodes"].as_array().into_iter().flatten().filter_map(|electrode| electrode["name"].as_str())
    }

    pub fn has_seconds(&self) -> bool {
        self.units.as_ref().is_some_and(|units| units.has_seconds)
    }

    /// For the answer of one task.
    pub fn section<'a, T: ?Sized>(
        &self,
        [name, title]: [&str; 2],
        task: Task,
        answer: Option<&'a T>,
    ) -> SectionBuilder<'a, T> {
        let standing = if answer.is_some() { Standing::COMPUTED } else { self.why_missing(task) };
        SectionBuilder::new(name, title, standing, answer)
    }

    pub fn why_missing(&self, task: Task) -> Standing {
        let job = &self.progress.standing;
        match self.progress.failures.iter().find(|(failed, _)| *failed == task) {
            Some((_, Some(cause))) => Standing::failed(&format!("{} failed: {cause}", task.subject())),
            Some((_, None)) => Standing::failed(&format!("{} failed", task.subject())),
            None if *job == Standing::COMPUTED => Standing::failed("the version that solved the job did not record it"),
            None => job.clone(),
        }
    }

    /// Of runs or variants, of which so many have `finished`. `failures` has the cause of each that failed.
    pub fn standing_of_many(&self, noun: &str, finished: usize, failures: &[&str]) -> Standing {
        let Progress { standing, run_count, .. } = self.progress;
        let all = notation::counted(*run_count, noun);
        match (&standing.reason, failures) {
            (Some(reason), _) if finished < *run_count => {
                Standing { state: standing.state, reason: Some(format!("{reason} It has solved {finished} of {all}.")) }
            }
            (_, []) => Standing::COMPUTED,
            (_, [cause]) => Standing::failed(&format!("1 of {all} failed: {cause}")),
            (_, [cause, ..]) => Standing::failed(&format!("{} of {all} failed. The first: {cause}", failures.len())),
        }
    }

    pub fn table<T>(&self, [name, title]: [&str; 2], rows: impl IntoIterator<Item = T>) -> TableBuilder<T> {
        let (keeps_values, keeps_texts) = (self.detail == Detail::ValuesOf(name), self.detail == Detail::Texts);
        TableBuilder::new(name, title, rows.into_iter().collect(), keeps_values, keeps_texts)
    }

    /// For a table that only a CSV file shows, and that may have millions of rows.
    pub fn data_table<T>(&self, [name, title]: [&str; 2], rows: impl Iterator<Item = T>) -> TableBuilder<T> {
        match self.detail == Detail::ValuesOf(name) {
            true => self.table([name, title], rows),
            false => self.table([name, title], []).with_row_count(rows.count()),
        }
    }

    /// Empty without a device.
    pub fn length_unit(&self) -> &str {
        self.units.as_ref().map_or("", |units| &units.length_unit)
    }

    pub fn length_axis(&self, label: &str) -> Axis {
        let size = self.units.as_ref().map_or(1.0, |units| units.metres_per_length_unit);
        Axis { size, ..Axis::new(label, self.length_unit()) }
    }

    /// Volts with a device, and otherwise ε.
    pub fn load_axis(&self) -> Axis {
        if self.units.is_some() { Axis::new("Voltage", "V") } else { Axis::new("ε", "") }
    }

    /// The scale of deflections.
    pub fn air_gap(&self) -> f64 {
        self.units.as_ref().map_or(1.0, |units| units.air_gap)
    }

    pub fn places(&self, points: &[[f64; 2]]) -> String {
        let place = |&[x, y]: &[f64; 2]| format!("({}, {})", against(x, self.size), against(y, self.size));
        let listed: Vec<String> = points.iter().take(MOST_PLACES).map(place).collect();
        let text = notation::followed_by(listed.join(" "), &notation::shown_unit(self.length_unit()));
        match points.len().saturating_sub(MOST_PLACES) {
            0 => text,
            more => format!("{text} and {more} more"),
        }
    }
}
