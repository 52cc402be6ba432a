//! The tables of a varied design.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{Column, Report, Rows, codes};
use study::Amount;
use study::result::Variant;

pub fn variants(report: &Report) -> Vec<Column> {
    let mut rows = Rows::of(&report.variants).column("index", "", |variant| variant.index);
    for pointer in report.varied_pointers() {
        let number_in = |variant: &Variant, unit: &str| Amount::of(variant.values.get(pointer)?)?.in_unit(unit);
        let having = || report.variants.iter().filter(|variant| variant.values.contains_key(pointer));
        let unit = having().find_map(|variant| Amount::of(&variant.values[pointer])).map(|first| first.unit);
        rows = match unit.filter(|unit| having().all(|variant| number_in(variant, unit).is_some())) {
            Some(unit) => {
                let shown = if unit.is_empty() { report.unit_of_bare_number(pointer) } else { &unit };
                rows.column(pointer, shown, |variant| number_in(variant, &unit))
            }
            // A patch's null removes a field, which differs from leaving it as it is.
            None => rows.column(pointer, "", |variant| match variant.values.get(pointer)? {
                Value::Null => Some("null".into()),
                value => Some(value.clone()),
            }),
        };
    }
    for metric in report.varied_metrics() {
        let (name, unit) = (metric.name(), metric.unit());
        rows = rows.column(&name, unit, |variant| variant.metric(metric));
        rows = rows.column(&format!("{name}_error"), unit, |variant| variant.errors.get(&metric).copied());
    }
    rows.column("warnings", "", |variant| codes(&variant.warnings))
        .column("error", "", |variant| variant.error.clone())
        .columns
}

/// Each row has a unit of its own.
pub fn statistics(report: &Report) -> Vec<Column> {
    let all = report.answers.findings.statistics.iter().flatten();
    let percents = all.clone().flat_map(|(_, of)| of.percentiles.keys()).filter_map(|percent| percent.parse().ok());
    let mut rows = Rows::of(all)
        .column("metric", "", |(metric, _)| **metric)
        .column("unit", "", |(metric, _)| metric.unit())
        .column("count", "", |(_, of)| of.count)
        .column("mean", "", |(_, of)| of.mean)
        .column("mean_error", "", |(_, of)| of.mean_error)
        .column("sigma", "", |(_, of)| of.sigma)
        .column("sigma_error", "", |(_, of)| of.sigma_error);
    for percent in percents.collect::<BTreeSet<u8>>().iter().map(u8::to_string) {
        rows = rows.column(&format!("p{percent}"), "", |(_, of)| of.percentiles.get(&percent).copied());
        rows = rows.column(&format!("p{percent}_error"), "", |(_, of)| of.percentile_errors.get(&percent).copied());
    }
    for pointer in report.varied_pointers() {
        rows = rows.column(&format!("contribution {pointer}"), "", |(_, of)| of.contributions.get(pointer).copied());
    }
    rows.column("within_limits", "", |(_, of)| Some(of.within_limits?.share))
        .column("within_limits_error", "", |(_, of)| Some(of.within_limits?.error))
        .columns
}
