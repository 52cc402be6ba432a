//! The figures, tables and charts of a varied design.

mod charts;
mod fields;
mod spread;

use std::collections::BTreeSet;

use serde_json::Value;

use crate::Task;
use crate::analyses::review::result::Findings;
use crate::analyses::review::variant::Variant;
use crate::description::notation::counted;
use crate::description::{Cell, Finding, JobFacts, RowKind, Section, SectionBuilder, Standing, State, Table};
use crate::request::figure::FigureName;
use crate::warning::{codes, codes_in_words};
use charts::Readings;
use fields::VariedField;

fn metrics_of(variants: &[Variant]) -> BTreeSet<FigureName> {
    variants.iter().flat_map(Variant::figure_names).collect()
}

/// Those that the variants have. One that is aimed at or limited comes first, and then those named by pointers.
pub fn chartable_metrics(variants: &[Variant], request: &Value) -> Vec<FigureName> {
    let is_named = |metric: &FigureName| {
        ["target", "limits"].iter().any(|part| !request["vary"][part][metric.to_string()].is_null())
    };
    let mut metrics = Vec::from_iter(metrics_of(variants));
    metrics.sort_by_key(|metric| (!is_named(metric), matches!(metric, FigureName::Metric(_))));
    metrics
}

fn target_of(job: &JobFacts) -> Option<(FigureName, f64)> {
    let name = FigureName::all_in(job.request, "target").next()?;
    job.request["vary"]["target"][name.to_string()].as_f64().map(|target| (name, target))
}

/// Its charts show `metric`.
pub fn describe(variants: &[Variant], findings: &Findings, metric: Option<&FigureName>, job: &JobFacts) -> Section {
    let (fields, target, is_random) = (VariedField::all_of(variants, job), target_of(job), job.asks("/vary/random"));
    let mut section = match &target {
        Some(target) => search(target, findings, &fields, job),
        None => sweep(variants, findings, job),
    };
    section.table(spread::table(findings, variants, &fields, job));
    section.table(spread::contributions(findings, &fields, job));
    section.table(table(variants, &fields, is_random || findings.found.is_some(), job));
    let Some((metric, readings)) = metric.and_then(|metric| {
        Some((metric, Readings::of(metric, metric.unit(job.request, job.length_unit()), variants, &fields)?))
    }) else {
        return section.finish();
    };
    if is_random {
        let limits: Vec<f64> = spread::limits_of(metric, job).into_iter().flatten().collect();
        section.chart(|_| Some(readings.histogram(&limits)));
        section.chart(|_| Some(readings.cumulative(&limits)));
    } else {
        let aim = target.filter(|(aimed_at, _)| aimed_at == metric).map(|(_, value)| value);
        section.chart(|_| Some(readings.curves(job.asks("/vary/grid"), aim)));
        section.chart(|_| readings.heat_map().filter(|_| job.asks("/vary/grid")));
    }
    section.finish()
}

/// A grid, patches or random samples.
fn sweep<'a>(variants: &[Variant], findings: &'a Findings, job: &JobFacts) -> SectionBuilder<'a, Findings> {
    let (total, is_random) = (job.progress.run_count, job.asks("/vary/random"));
    let failures: Vec<&str> = variants.iter().filter_map(|variant| variant.error.as_deref()).collect();
    let mut standing = job.standing_of_many("variant", variants.len(), &failures);
    if is_random && standing.state == State::Computed && findings.statistics.is_none() {
        standing = job.why_missing(Task::Review);
    }
    let title = if is_random { format!("Spread over {}", counted(total, "sample")) } else { "Variants".into() };
    let mut section = SectionBuilder::new("variants", &title, standing, Some(findings));
    let solved = variants.len() - failures.len();
    section.figure(["solved", "Solved", ""], |_| {
        let all = counted(total, if is_random { "sample" } else { "variant" });
        Some(Finding::of(Cell::Worded(solved.into(), format!("{solved} of {all}"))))
    });
    if job.asks("/vary/limits") {
        section.figure(["within_limits", "Within all limits", "%"], |findings| {
            spread::overall_yield(findings, job).or(Some(Finding::NoneExists("no limit is given".into())))
        });
    }
    section
}

fn search<'a>(
    (metric, target): &(FigureName, f64),
    findings: &'a Findings,
    fields: &[VariedField],
    job: &JobFacts,
) -> SectionBuilder<'a, Findings> {
    // A search that ends has found a design, or warns why not.
    let has_ended = findings.found.is_some() || !findings.warnings.is_empty();
    let standing = if has_ended { Standing::COMPUTED } else { job.why_missing(Task::Review) };
    let mut section = SectionBuilder::new("variants", "The design that meets the target", standing, Some(findings));
    section.figure(["target", "Target", metric.unit(job.request, job.length_unit())], |_| {
        Some(Finding::remarked(Cell::Given(*target), metric.label()))
    });
    section.figure(["found", "Found", fields.first().map_or("", |field| &field.unit)], |findings| {
        Some(match findings.found.as_ref().zip(fields.first()) {
            Some((found, field)) => Finding::remarked(field.cell(found)?, field.pointer),
            None => Finding::NoneExists("no design that was tried meets the target".into()),
        })
    });
    for own in findings.found.iter().flat_map(Variant::figure_names) {
        section.figure(own.heading(job.request, job.length_unit()), |findings| {
            Some(Finding::or_none(findings.found.as_ref()?.reading(&own), "in this design"))
        });
    }
    section
}

fn table(variants: &[Variant], fields: &[VariedField], is_detail: bool, job: &JobFacts) -> Table {
    let mut table = job
        .table(["variants", "Variants"], variants)
        .rows_are(RowKind::Variant, |variant| variant.index)
        .detail_if(is_detail)
        .column(["index", "Variant", ""], |variant| Some(Cell::count(variant.index)));
    for field in fields {
        table = table.column([field.pointer, field.pointer, &field.unit], |variant| field.cell(variant));
    }
    for metric in metrics_of(variants) {
        let (name, unit) = (metric.to_string(), metric.unit(job.request, job.length_unit()));
        table = table.column([&name, metric.label(), unit], |variant| metric_cell(variant, &metric)).data(
            &format!("{name}_error"),
            unit,
            |variant| variant.errors.get(&metric).copied(),
        );
    }
    table
        .column(["warnings", "Warnings", ""], |variant| {
            Some(Cell::Worded(codes(&variant.warnings).into(), codes_in_words(&variant.warnings)))
        })
        .column(["error", "Error", ""], |variant| variant.error.as_deref().map(Cell::text))
        .into()
}

fn metric_cell(variant: &Variant, metric: &FigureName) -> Option<Cell> {
    let absence = match variant.reading(metric) {
        Some(reading) => return Some(reading.into()),
        None if variant.error.is_some() => "not computed",
        None if variant.figure_names().any(|own| own == *metric) => "none",
        None => "not asked",
    };
    Some(Cell::Worded(Value::Null, absence.into()))
}
