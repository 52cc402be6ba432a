//! The curves of a summary.

use super::Report;
use super::notation::{given, scaled_unit};
use super::results::label;
use crate::picture::chart;
use crate::{with_micro_sign, with_unit};
use study::Amount;
use study::result::Variant;

pub fn capacitance(report: &Report) -> Option<Vec<u8>> {
    let (remark, curve): (_, Vec<[f64; 2]>) = match (&report.answers.ramp, &report.answers.pull_in) {
        (Some(ramp), _) => {
            ("along the ramp", ramp.curve.iter().map(|point| [point.voltage, point.capacitance_farads]).collect())
        }
        (None, found) => {
            let states = found.iter().flat_map(|found| &found.curve);
            ("up to pull-in", states.filter_map(|state| Some([state.voltage?, state.capacitance_farads?])).collect())
        }
    };
    let (size, unit) = scaled_unit(curve.iter().map(|[_, farads]| *farads).fold(0.0, f64::max), "F");
    let curve = curve.into_iter().map(|[volts, farads]| [volts, farads / size]).collect();
    chart("Capacitance against voltage", remark.into(), ["Voltage (V)".into(), format!("Capacitance ({unit})")], curve)
}

pub fn gap(report: &Report) -> Option<Vec<u8>> {
    let run = report.runs.iter().find(|run| run.time_seconds.is_some())?;
    let (size, unit) = scaled_unit(run.time_seconds?, "s");
    let curve = run.history.iter().map(|moment| [moment.time_seconds / size, moment.gap]).collect();
    let names = [format!("Time ({unit})"), format!("Least gap ({})", report.shown_length_unit())];
    chart("Gap in time", format!("after a step to {} V", given(run.voltage?)), names, curve)
}

/// The first metric: its distribution over random samples, or its curve along the one field that is varied.
pub fn variants(report: &Report) -> Option<Vec<u8>> {
    let metric = *report.varied_metrics().first()?;
    let solved: Vec<(&Variant, f64)> =
        report.variants.iter().filter_map(|variant| Some((variant, variant.metric(metric)?))).collect();
    let (size, unit) = scaled_unit(solved.iter().map(|(_, value)| *value).fold(0.0, f64::max), metric.unit());
    let name = with_unit(label(metric), &unit);
    if !report.request["vary"]["random"].is_null() {
        let mut values: Vec<f64> = solved.iter().map(|(_, value)| value / size).collect();
        values.sort_by(f64::total_cmp);
        let percent = |rank: usize| 100.0 * (rank as f64 + 0.5) / values.len() as f64;
        let curve = values.iter().enumerate().map(|(rank, &value)| [value, percent(rank)]).collect();
        return chart("Cumulative distribution", String::new(), [name, "Samples below (%)".into()], curve);
    }
    let [pointer] = report.varied_pointers()[..] else { return None };
    let amount = |variant: &Variant| Amount::of(variant.values.get(pointer)?);
    let field_unit = amount(solved.first()?.0)?.unit;
    let points = solved.iter().map(|(variant, value)| Some([amount(variant)?.in_unit(&field_unit)?, value / size]));
    let mut curve: Vec<[f64; 2]> = points.collect::<Option<_>>()?;
    curve.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let shown_unit = if field_unit.is_empty() { report.unit_of_bare_number(pointer) } else { &field_unit };
    chart("Variants", String::new(), [with_unit(pointer, &with_micro_sign(shown_unit)), name], curve)
}
