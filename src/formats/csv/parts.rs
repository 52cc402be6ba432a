//! The tables of one design.

use super::{Column, Report, Rows, codes};

pub fn runs(report: &Report) -> Vec<Column> {
    Rows::of(&report.runs)
        .column("index", "", |run| run.index)
        .column("voltage", "V", |run| run.voltage)
        .column("epsilon", "", |run| run.epsilon)
        .column("outcome", "", |run| run.outcome)
        .column("time", "", |run| run.time)
        .column("time_error", "", |run| run.time_error)
        .column("time_seconds", "s", |run| run.time_seconds)
        .column("time_seconds_error", "s", |run| Some(run.time_error? * run.time_unit_seconds?))
        .column("impact_speed", "m/s", |run| run.impact_speed)
        .column("met", "", |run| run.met)
        .column("kind", "", |run| run.touchdown_set.as_ref().map(|set| set.kind))
        .column("points", "", |run| run.touchdown_set.as_ref().map_or(0, |set| set.points.len()))
        .point(report.length_unit(), |run| {
            run.troughs.first().filter(|_| run.time.is_some()).map(|deepest| deepest.point)
        })
        .column("warnings", "", |run| codes(&run.warnings))
        .column("error", "", |run| run.error.clone())
        .column("impact_speed_error", "m/s", |run| run.impact_speed_error)
        .columns
}

pub fn history(report: &Report) -> Vec<Column> {
    Rows::of(report.runs.iter().flat_map(|run| run.history.iter().map(move |moment| (run, moment))))
        .column("run", "", |(run, _)| run.index)
        .column("voltage", "V", |(run, _)| run.voltage)
        .column("time_seconds", "s", |(_, moment)| moment.time_seconds)
        .column("gap", report.length_unit(), |(_, moment)| moment.gap)
        .column("capacitance", "F", |(_, moment)| moment.capacitance_farads)
        .columns
}

pub fn pull_in(report: &Report) -> Vec<Column> {
    Rows::of(&report.answers.pull_in)
        .column("voltage", "V", |found| found.voltage)
        .column("voltage_error", "V", |found| Some(found.voltage? * found.epsilon_error / found.epsilon))
        .column("dynamic_voltage", "V", |found| found.dynamic_voltage)
        .column("epsilon", "", |found| found.epsilon)
        .column("epsilon_error", "", |found| found.epsilon_error)
        .column("instability", "", |found| found.instability)
        .point(report.length_unit(), |found| Some(found.point))
        .column("u", "", |found| found.u)
        .column("deflection", report.length_unit(), |found| found.deflection)
        .column("capacitance", "F", |found| found.curve.last()?.capacitance_farads)
        .column("peak_stress", "Pa", |found| Some(found.peak_stress.as_ref()?.pascals_clear_of_corners))
        .column("warnings", "", |found| codes(&found.warnings))
        .column("dynamic_voltage_error", "V", |found| found.dynamic_voltage_error)
        .column("peak_stress_error", "Pa", |found| found.peak_stress.as_ref()?.pascals_error)
        .columns
}

pub fn pull_in_curve(report: &Report) -> Vec<Column> {
    let gap = report.answers.pull_in.as_ref().and_then(|found| Some(found.deflection? / -found.u));
    Rows::of(report.answers.pull_in.iter().flat_map(|found| &found.curve))
        .column("voltage", "V", |state| state.voltage)
        .column("lambda", "", |state| state.lambda)
        .column("u", "", |state| state.u)
        .column("deflection", report.length_unit(), |state| Some(0.0 - state.u * gap?))
        .column("capacitance_ratio", "", |state| state.capacitance)
        .column("capacitance", "F", |state| state.capacitance_farads)
        .columns
}

pub fn transitions(report: &Report) -> Vec<Column> {
    Rows::of(report.answers.findings.transitions.iter().flatten())
        .column("voltage", "V", |change| change.voltage)
        .column("epsilon", "", |change| change.epsilon)
        .column("epsilon_error", "", |change| change.epsilon_error)
        .column("kind", "", |change| change.kind)
        .column("points_before", "", |change| change.before.len())
        .column("points_after", "", |change| change.after.len())
        .columns
}

pub fn limiters(report: &Report) -> Vec<Column> {
    Rows::of(report.answers.findings.limiters.iter().flatten())
        .point(report.length_unit(), |site| Some(site.point))
        .column("voltage_from", "V", |site| Some(site.voltage_range?[0]))
        .column("voltage_to", "V", |site| Some(site.voltage_range?[1]))
        .column("epsilon_from", "", |site| site.epsilon_range[0])
        .column("epsilon_to", "", |site| site.epsilon_range[1])
        .column("covers_touchdown", "", |site| site.covers_touchdown)
        .columns
}

/// Those that were placed. Their forces come after those of the request's own.
pub fn stops(report: &Report) -> Vec<Column> {
    let placed = report.answers.findings.hold.iter().flat_map(|hold| {
        let first = hold.stop_forces_newtons.len().saturating_sub(hold.centers.len());
        (first..).zip(&hold.centers).map(|(index, &centre)| (centre, hold.stop_forces_newtons.get(index)))
    });
    Rows::of(placed)
        .point(report.length_unit(), |(centre, _)| Some(*centre))
        .column("force", "N", |(_, force)| *force)
        .columns
}

pub fn ramp(report: &Report) -> Vec<Column> {
    let unit = report.length_unit();
    let area = if unit.contains(|c: char| c.is_ascii_digit()) { format!("({unit})^2") } else { format!("{unit}^2") };
    Rows::of(report.answers.ramp.iter().flat_map(|ramp| ramp.states.iter().enumerate()))
        .column("index", "", |(index, _)| *index)
        .column("voltage", "V", |(_, state)| state.on_curve.voltage)
        .column("deflection", unit, |(_, state)| state.on_curve.deflection)
        .column("capacitance", "F", |(_, state)| state.on_curve.capacitance_farads)
        .column("rests_on", "", |(_, state)| state.rests_on)
        .column("contact_area", if unit.is_empty() { "" } else { &area }, |(_, state)| state.contact_area)
        .column("contact_force", "N", |(_, state)| state.contact_force_newtons)
        .point(unit, |(_, state)| Some(state.point))
        .column("relative_error", "", |(_, state)| state.relative_error)
        .columns
}

pub fn ramp_events(report: &Report) -> Vec<Column> {
    Rows::of(report.answers.ramp.iter().flat_map(|ramp| &ramp.events))
        .column("kind", "", |event| event.kind)
        .column("voltage", "V", |event| event.voltage)
        .column("voltage_error", "V", |event| event.voltage_error)
        .point(report.length_unit(), |event| Some(event.point))
        .column("rests_on", "", |event| event.rests_on)
        .columns
}

pub fn ramp_curve(report: &Report) -> Vec<Column> {
    Rows::of(report.answers.ramp.iter().flat_map(|ramp| &ramp.curve))
        .column("voltage", "V", |point| point.voltage)
        .column("deflection", report.length_unit(), |point| point.deflection)
        .column("capacitance", "F", |point| point.capacitance_farads)
        .columns
}

pub fn modes(report: &Report) -> Vec<Column> {
    let biases = report.answers.modes.iter().flatten();
    Rows::of(biases.flat_map(|bias| (0..bias.hertz.len()).map(move |mode| (bias, mode))))
        .column("voltage", "V", |(bias, _)| bias.voltage)
        .column("mode", "", |(_, mode)| mode + 1)
        .column("frequency", "Hz", |(bias, mode)| bias.hertz[*mode])
        .column("quality_factor", "", |(bias, mode)| *bias.quality_factors.as_ref()?.get(*mode)?)
        .column("relative_error", "", |(bias, _)| bias.relative_error)
        .column("warnings", "", |(bias, _)| codes(&bias.warnings))
        .columns
}
