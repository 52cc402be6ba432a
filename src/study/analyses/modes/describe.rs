//! The figures, table and chart of the vibration modes.

use super::result::Modes;
use crate::Task;
use crate::description::notation::{measured, volts};
use crate::description::{Axis, Cell, Chart, Dot, Finding, JobFacts, Line, Reading, Section, Table};
use crate::request::metric::Metric;
use crate::warning::codes;

pub fn describe(biases: Option<&[Modes]>, job: &JobFacts) -> Section {
    let mut section = job.section(["modes", "Vibration modes"], Task::Modes, biases);
    section.figure(Metric::FirstModeHertz, |biases| {
        at_lowest_stable(biases, |bias| {
            let out_of_plane = if is_lower_in_plane(bias) { "out of the plane, " } else { "" };
            let landed = if bias.rests_on.is_some() { "landed, " } else { "" };
            Some(Finding::remarked(bias.frequency(0)?, format!("{out_of_plane}{landed}at {}", volts(bias.voltage))))
        })
    });
    section.figure_if_found(["in_plane_hertz", "First mode in the plane", "Hz"], |biases| {
        let (_, bias) = Modes::lowest_stable(biases)?;
        let reading = Reading { value: bias.in_plane_hertz?, error: bias.in_plane_error_hertz };
        Some(Finding::remarked(reading, if is_lower_in_plane(bias) { "the lowest of all" } else { "" }))
    });
    if job.units.as_ref().is_some_and(|units| units.is_damped) {
        section.figure(Metric::QualityFactor, |biases| {
            at_lowest_stable(biases, |bias| Some(Finding::or_none(bias.quality_factor(0), "the mode is overdamped")))
        });
    }
    section.table(table(biases.unwrap_or_default(), job));
    section.chart(chart);
    section.finish()
}

fn is_lower_in_plane(bias: &Modes) -> bool {
    bias.in_plane_hertz.zip(bias.hertz.first()).is_some_and(|(in_plane, first)| in_plane < *first)
}

fn at_lowest_stable(biases: &[Modes], read: impl FnOnce(&Modes) -> Option<Finding>) -> Option<Finding> {
    match Modes::lowest_stable(biases) {
        Some((_, bias)) => read(bias),
        None => Some(Finding::NoneExists("every bias is beyond pull-in".into())),
    }
}

fn table(biases: &[Modes], job: &JobFacts) -> Table {
    let rows = biases.iter().flat_map(|bias| (0..bias.hertz.len()).map(move |mode| (bias, mode)));
    job.table(["modes", "Modes"], rows)
        .column(["voltage", "Bias", "V"], |(bias, _)| Some(Cell::Given(bias.voltage)))
        .column(["mode", "Mode", ""], |(_, mode)| Some(Cell::count(mode + 1)))
        .column(["frequency", "Frequency", "Hz"], |(bias, mode)| bias.frequency(*mode).map(Cell::from))
        .column(["quality_factor", "Quality factor", ""], |(bias, mode)| {
            let overdamped = || Cell::Worded(serde_json::Value::Null, "overdamped".into());
            bias.quality_factors.as_ref().map(|_| bias.quality_factor(*mode).map_or_else(overdamped, Cell::from))
        })
        .data("relative_error", "", |(bias, _)| bias.relative_error)
        .data("warnings", "", |(bias, _)| codes(&bias.warnings))
        .column(["rests_on", "Rests on", ""], |(bias, _)| bias.rests_on.map(Cell::name))
        .into()
}

fn chart(biases: &[Modes]) -> Option<Chart> {
    let mut stable: Vec<&Modes> = biases.iter().filter(|bias| !bias.pulled_in).collect();
    stable.sort_by(|a, b| a.voltage.total_cmp(&b.voltage));
    if stable.len() < 2 {
        return None;
    }
    let y = Axis::suiting("Frequency", "Hz", stable.iter().flat_map(|bias| bias.hertz.clone()));
    let size = y.size;
    let mut chart = Chart::new("modes", "Frequency against bias", Axis::new("Bias", "V"), y);
    for mode in 0..stable[0].hertz.len() {
        let (label, mut points) = (format!("Mode {}", mode + 1), Vec::new());
        for (voltage, hertz) in stable.iter().filter_map(|bias| Some((bias.voltage, bias.frequency(mode)?))) {
            let at = [voltage, hertz.value / size];
            let text = format!("{label} at {}: {}", volts(voltage), measured(hertz.value, hertz.error, "Hz"));
            chart.dots.push(Dot { at, text, line: mode, index: None });
            points.push(at);
        }
        chart.lines.push(Line { label, points });
    }
    Some(chart)
}
