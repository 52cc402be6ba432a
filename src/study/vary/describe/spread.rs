//! The statistics of random samples.

use std::collections::BTreeSet;

use serde_json::Value;

use super::fields::VariedField;
use crate::analyses::review::result::Findings;
use crate::analyses::review::variant::{Share, Statistics, Variant};
use crate::description::notation::{given_in, measured, percent};
use crate::description::{Cell, Finding, JobFacts, Reading, Table};
use crate::request::figure::FigureName;

/// Nine samples in ten lie between these. The CSV file has the others too.
const SHOWN_PERCENTS: [&str; 2] = ["5", "95"];

/// The least and the greatest that `vary.limits` allows.
pub fn limits_of(metric: &FigureName, job: &JobFacts) -> [Option<f64>; 2] {
    [0, 1].map(|end| job.request["vary"]["limits"][metric.to_string()][end].as_f64())
}

fn limits_text(metric: &FigureName, job: &JobFacts) -> Option<String> {
    match limits_of(metric, job)
        .map(|end| end.map(|limit| given_in(limit, metric.unit(job.request, job.length_unit()))))
    {
        [Some(low), Some(high)] => Some(format!("{low} to {high}")),
        [Some(low), None] => Some(format!("at least {low}")),
        [None, high] => high.map(|high| format!("at most {high}")),
    }
}

fn share_cell(Share { share, error }: Share) -> Cell {
    Cell::Worded(share.into(), format!("{}%", measured(100.0 * share, Some(100.0 * error), "")))
}

pub fn overall_yield(findings: &Findings, job: &JobFacts) -> Option<Finding> {
    let limit = |metric: &FigureName| Some(format!("{}: {}", metric.label(), limits_text(metric, job)?));
    let limits: Vec<String> = FigureName::all_in(job.request, "limits").filter_map(|name| limit(&name)).collect();
    let Share { share, error } = findings.within_limits?;
    let total = job.progress.run_count;
    let remark = format!("{:.0} of {total}; {}", share * total as f64, limits.join("; "));
    Some(Finding::remarked(Reading::new(100.0 * share, 100.0 * error), remark))
}

/// Each row has a unit of its own.
pub fn table(findings: &Findings, variants: &[Variant], fields: &[VariedField], job: &JobFacts) -> Table {
    type Row<'a> = (&'a FigureName, &'a Statistics);
    let rows = findings.statistics.iter().flatten();
    let percents: BTreeSet<u8> =
        rows.clone().flat_map(|(_, of)| of.percentiles.keys()).filter_map(|percent| percent.parse().ok()).collect();
    let in_unit = |metric: &FigureName, value: f64, error: f64| {
        Cell::Worded(value.into(), measured(value, Some(error), metric.unit(job.request, job.length_unit())))
    };
    // The solver's errors may all have one sign, so they do not average out.
    let numerical_error = |(metric, of): &Row| {
        variants.iter().filter_map(|variant| variant.errors.get(*metric)).sum::<f64>() / of.count as f64
    };
    let mut table = job
        .table(["statistics", "Statistics"], rows)
        .column(["metric", "Figure", ""], |(metric, _)| {
            Some(Cell::Worded(metric.to_string().into(), metric.label().into()))
        })
        .data("unit", "", |(metric, _)| metric.unit(job.request, job.length_unit()))
        .column(["count", "Samples", ""], |(_, of)| Some(Cell::count(of.count)))
        .column(["mean", "Mean", ""], |row| {
            Some(in_unit(row.0, row.1.mean, row.1.mean_error.hypot(numerical_error(row))))
        })
        .data("mean_error", "", |(_, of)| of.mean_error)
        .column(["sigma", "Deviation", ""], |(metric, of)| Some(in_unit(metric, of.sigma, of.sigma_error)))
        .data("sigma_error", "", |(_, of)| of.sigma_error);
    for percent in percents.iter().map(u8::to_string) {
        let name = format!("p{percent}");
        let read = |(_, of): &Row| Some((*of.percentiles.get(&percent)?, *of.percentile_errors.get(&percent)?));
        table = match SHOWN_PERCENTS.contains(&percent.as_str()) {
            true => table.column([&name, &format!("{percent}th percentile"), ""], |row| {
                read(row).map(|(value, error)| in_unit(row.0, value, error))
            }),
            false => table.data(&name, "", |row| read(row).map(|(value, _)| value)),
        };
        table = table.data(&format!("{name}_error"), "", |row| read(row).map(|(_, error)| error));
    }
    for pointer in fields.iter().map(|field| field.pointer) {
        table = table.data(&format!("contribution {pointer}"), "", |(_, of)| of.contributions.get(pointer).copied());
    }
    table
        .words("Limits", |(metric, _)| limits_text(metric, job))
        .column(["within_limits", "Within them", ""], |(_, of)| of.within_limits.map(share_cell))
        .data("within_limits_error", "", |(_, of)| Some(of.within_limits?.error))
        .data("within_all_limits", "", |_| Some(findings.within_limits?.share))
        .data("within_all_limits_error", "", |_| Some(findings.within_limits?.error))
        .column(["cpk", "Cpk", ""], |(_, of)| of.cpk.map(Cell::rough))
        .into()
}

/// A row for each input, and a column for each metric.
pub fn contributions(findings: &Findings, fields: &[VariedField], job: &JobFacts) -> Table {
    let statistics = || findings.statistics.iter().flatten();
    let traced = fields.iter().filter(|field| statistics().any(|(_, of)| of.contributions.contains_key(field.pointer)));
    let mut table = job
        .table(["contributions", "Shares of the variance"], traced)
        .column(["input", "Input", ""], |field| Some(Cell::text(field.pointer)));
    for (metric, of) in statistics() {
        table = table.column([&metric.to_string(), metric.label(), ""], |field| {
            of.contributions.get(field.pointer).map(|&share| Cell::Worded(Value::from(share), percent(share)))
        });
    }
    table.into()
}
