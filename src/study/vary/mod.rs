//! A design's variants: which there are, and the request of each.

mod check;
mod describe;
mod figures;
mod fit;
mod grid;
mod pointer;
mod sampling;
mod search;
mod shared;
mod solve;
mod statistics;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use serde_json::Value;

use crate::analyses::review::Review;
use crate::analyses::review::changes::Changes;
use crate::analyses::review::result::Findings;
use crate::analyses::review::variant::Variant;
use crate::json::JsonText;
use crate::request::Request;
use crate::request::figure::FigureName;
use crate::request::vary::{Values, Vary};
use crate::{Refusal, Task};
pub use describe::{chartable_metrics, describe};
use grid::Grid;
use sampling::Sampling;
use search::{Search, Step};
pub use shared::GridValues;

pub struct Variation {
    /// The request without `vary`.
    base: Value,
    plan: Plan,
    /// Into each variant's result.
    pub pointers: BTreeSet<String>,
}

enum Plan {
    Grid(Grid),
    Patches(Vec<Values>),
    Random(Sampling),
    Find(Search),
}

impl Variation {
    /// For a request that has been accepted. `None` if it varies nothing.
    pub fn of(request: &Request) -> Result<Option<Self>, Refusal> {
        request.vary.as_ref().map(|vary| Self::read(request, vary, usize::MAX)).transpose()
    }

    fn read(request: &Request, vary: &Vary, most: usize) -> Result<Self, Refusal> {
        let mut base = request.as_written();
        base.as_object_mut().map(|fields| fields.shift_remove("vary"));
        let plan = match vary {
            Vary { grid: Some(grid), .. } => Plan::Grid(Grid::read(grid, most).map_err(|r| r.within("grid"))?),
            Vary { random: Some(inputs), .. } => Plan::Random(Sampling::read(inputs, vary, most)?),
            Vary { find: Some(range), .. } => Plan::Find(Search::read(range, vary, &base, request.length_unit())?),
            Vary { patches, .. } => Plan::Patches(patches.clone().unwrap_or_default()),
        };
        let pointer = |(_, name): (_, &FigureName)| matches!(name, FigureName::Pointer(_)).then(|| name.to_string());
        Ok(Self { base, plan, pointers: vary.named_figures().filter_map(pointer).collect() })
    }

    /// A search starts with two, and adds more.
    fn count(&self) -> usize {
        match &self.plan {
            Plan::Grid(grid) => grid.count(),
            Plan::Patches(patches) => patches.len(),
            Plan::Random(sampling) => sampling.count,
            Plan::Find(search) => search.ends.len(),
        }
    }

    fn task(&self, index: usize) -> Task {
        Task::Variant { index, at: if let Plan::Find(search) = &self.plan { Some(search.ends[index]) } else { None } }
    }

    pub(super) fn tasks(&self) -> impl Iterator<Item = Task> {
        let review = matches!(self.plan, Plan::Random(_) | Plan::Find(_)).then_some(Task::Review);
        (0..self.count()).map(|index| self.task(index)).chain(review)
    }

    /// What a variant changes. In a search, `at` is the number that it tries.
    pub fn values(&self, index: usize, at: Option<f64>) -> Values {
        match &self.plan {
            Plan::Grid(grid) => grid.values(index),
            Plan::Patches(patches) => pointer::leaves(&patches[index], ""),
            Plan::Random(sampling) => sampling.values(index),
            Plan::Find(search) => search.values(at.unwrap_or(search.ends[index.min(1)])),
        }
    }

    /// As a variant is stored. `GridValues` puts back what is left out.
    pub fn stored_changes(&self, values: &Values) -> Changes {
        let mut changes = Changes::from(values);
        if matches!(self.plan, Plan::Grid(_)) {
            let long = changes.0.iter_mut().filter(|(_, value)| value.short().is_none());
            long.for_each(|(_, value)| *value = JsonText::of(&Value::Null));
        }
        changes
    }

    pub fn request(&self, index: usize, values: &Values) -> Result<Value, Refusal> {
        let mut request = self.base.clone();
        match &self.plan {
            Plan::Patches(patches) => pointer::merge(&mut request, &patches[index]),
            _ => {
                for (pointer, value) in values {
                    pointer::set(&mut request, pointer, value.clone()).map_err(|refusal| refusal.within(pointer))?;
                }
            }
        }
        Ok(request)
    }

    /// Looks at the variants so far, and either asks for another or gives the findings.
    pub(super) fn review(&self, variants: &[Variant], tolerance: f64) -> Review {
        let findings = match &self.plan {
            Plan::Random(sampling) => statistics::summarise(sampling, variants),
            Plan::Find(search) => match search.next(variants, tolerance) {
                Step::Solve(at) => return Review::Wants(vec![Task::Variant { index: variants.len(), at: Some(at) }]),
                Step::End(found, warning) => Findings {
                    found: found.map(|found| *found),
                    warnings: Vec::from_iter(warning),
                    ..Findings::default()
                },
            },
            Plan::Grid(_) | Plan::Patches(_) => Findings::default(),
        };
        Review::Done(Box::new(findings))
    }
}
