//! A job's request and its results together, and their description.

use std::sync::LazyLock;

use numerics::geometry::Bounds;
use serde_json::Value;

use crate::analyses::answer::Answers;
use crate::analyses::review::variant::Variant;
use crate::analyses::runs::result::Run;
use crate::analyses::{circuit, modes, pull_in, ramp, response, review, runs, skeleton, steer, waveform};
use crate::description::{Description, Detail, JobFacts, Notice, Notices, Progress, Section, Standing, Table};
use crate::request::figure::FigureName;
use crate::{Task, Units, vary};

pub struct Report {
    pub request: Value,
    pub progress: Progress,
    pub runs: Vec<Run>,
    pub variants: Vec<Variant>,
    pub answers: Answers,
}

/// Every table that a job can have.
pub static TABLE_NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let progress = Progress { standing: Standing::not_reached(), run_count: 0, failures: Vec::new() };
    let (request, runs, variants, answers) = Default::default();
    let empty = Report { request, progress, runs, variants, answers };
    let sections = empty.questions(None, &empty.facts(Detail::Texts));
    sections.into_iter().flat_map(|(_, section)| section.tables).map(|table| table.name).collect()
});

impl Report {
    /// Each question's section, after whether the job asks it.
    fn questions(&self, metric: Option<&FigureName>, job: &JobFacts) -> Vec<(bool, Section)> {
        let Answers { pull_in, ramp, modes, waveform, response, circuit, findings, .. } = &self.answers;
        let is_varied = job.asks("/vary");
        let asks = |pointer: &str| job.asks(pointer) && !is_varied;
        let has_runs = asks("/epsilon") || asks("/voltage");
        let transitions = findings.transitions.as_deref();
        let marks = review::transition_marks(transitions.unwrap_or_default());
        vec![
            (asks("/pull_in"), pull_in::describe(pull_in.as_ref(), job)),
            (asks("/ramp"), ramp::describe(ramp.as_ref(), job)),
            (asks("/modes"), modes::describe(modes.as_deref(), job)),
            (asks("/waveform"), waveform::describe(waveform.as_ref(), job)),
            (asks("/response"), response::describe(response.as_ref(), job)),
            (asks("/circuit"), circuit::describe(circuit.as_ref(), job)),
            (asks("/steer"), steer::describe(findings.steer.as_ref(), job)),
            (has_runs, runs::describe(&self.runs, marks, job)),
            (asks("/transitions"), review::describe_transitions(transitions, job)),
            (asks("/limiters") && has_runs, review::describe_limiters(findings.limiters.as_deref(), job)),
            (asks("/limiters/hold_to"), review::describe_hold(findings.hold.as_ref(), job)),
            (is_varied, vary::describe(&self.variants, findings, metric, job)),
        ]
    }

    /// The charts of variants show `metric`, if they have it.
    pub fn describe(&self, metric: Option<FigureName>) -> Description {
        let job = self.facts(Detail::Texts);
        let metrics = vary::chartable_metrics(&self.variants, &self.request);
        let metric = metric.filter(|metric| metrics.contains(metric)).or(metrics.first().cloned());
        let asked = self.questions(metric.as_ref(), &job).into_iter().filter(|(is_asked, _)| *is_asked);
        let mut sections: Vec<Section> = asked.map(|(_, section)| section).collect();
        let has_no_skeleton = self.progress.failures.iter().any(|(task, _)| *task == Task::Skeleton);
        if sections.is_empty() || has_no_skeleton {
            sections.push(skeleton::describe(self.answers.skeleton.as_ref(), &job));
        }
        sections.iter_mut().for_each(|section| section.tables.retain(|table| table.row_count > 0));
        Description {
            standing: self.progress.standing.clone(),
            notices: self.notices(),
            sections,
            metrics: metrics.iter().map(|name| name.heading(job.request, job.length_unit())).collect(),
        }
    }

    /// Of one run, which need not be among its own.
    pub fn describe_run(&self, run: &Run) -> Description {
        let section = runs::describe_one(run, &self.facts(Detail::Texts));
        let mut notices = Notices::default();
        notices.add(&run.warnings, String::new);
        let standing = section.standing.clone();
        Description { standing, notices: notices.with_notes(&[]), sections: vec![section], metrics: Vec::new() }
    }

    /// With its exact values. It has no rows if the job does not ask its question.
    pub fn table(&self, name: &str) -> Option<Table> {
        let sections = self.questions(None, &self.facts(Detail::ValuesOf(name)));
        sections.into_iter().flat_map(|(_, section)| section.tables).find(|table| table.name == name)
    }

    fn facts<'a>(&'a self, detail: Detail<'a>) -> JobFacts<'a> {
        let outline = self.answers.skeleton.as_ref().and_then(|skeleton| skeleton.outline.first());
        // Until the skeleton comes, the places that were found stand for the plate.
        let places = self.runs.iter().flat_map(|run| &run.troughs).map(|trough| trough.point);
        let size = match outline {
            Some(outline) => Bounds::around(outline.iter().map(|&point| point.into())).size(),
            None => places.flatten().map(f64::abs).fold(1.0, f64::max),
        };
        let units = Units::of(&self.request["device"]);
        JobFacts { request: &self.request, progress: &self.progress, units, size, detail }
    }

    /// Of a search, only the design that it found counts.
    fn notices(&self) -> Vec<Notice> {
        let Answers { skeleton, findings, .. } = &self.answers;
        let mut notices = Notices::default();
        self.answers.warnings_by_part().for_each(|(part, warnings)| notices.add(warnings, || part.into()));
        for run in &self.runs {
            notices.add(&run.warnings, || format!("the run at {}", run.load()));
        }
        for variant in findings.found.as_ref().map_or(&self.variants[..], std::slice::from_ref) {
            notices.add(&variant.warnings, || format!("variant {}", variant.index));
        }
        notices.with_notes(skeleton.as_ref().map_or(&[], |skeleton| &skeleton.outline_notes))
    }
}
