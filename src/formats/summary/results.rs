//! The figures of a summary, as tables.

use super::inputs::{short, with_its_unit};
use super::notation::{given, measured, place, rough};
use super::{Report, Row, Table};
use numerics::geometry::Bounds;
use study::request::Request;
use study::result::{Metric, Outcome, Reading, RestsOn, Run, SetKind, Variant};

/// So that the page stays one sheet.
const MOST_RUNS: usize = 8;
const MOST_VARIANTS: usize = 25;
const MOST_PLACES: usize = 4;

pub fn tables(report: &Report) -> Vec<Table> {
    let all = match report.request["vary"].is_null() {
        true => vec![figures(report), landings(report), stops(report)],
        false => vec![statistics(report), variants(report)],
    };
    all.into_iter().filter(|table| !table.rows.is_empty()).collect()
}

pub fn label(metric: Metric) -> &'static str {
    match metric {
        Metric::PullInVoltage => "Pull-in voltage",
        Metric::ReleaseVoltage => "Release voltage",
        Metric::CapacitanceUpFarads => "Capacitance up",
        Metric::CapacitanceDownFarads => "Capacitance down",
        Metric::FirstModeHertz => "First mode",
        Metric::QualityFactor => "Its quality factor",
        Metric::TimeSeconds => "Switching time",
        Metric::PullInEpsilon => "Pull-in ε",
        Metric::Time => "Scaled time",
    }
}

fn figures(report: &Report) -> Table {
    let Report { runs, answers, .. } = report;
    // A sweep may start below pull-in.
    let landing = &runs[runs.iter().position(|run| run.time.is_some()).unwrap_or(0)..];
    let request = Request::read(report.request.clone()).ok();
    let at = |volts: f64| format!("at {} V", given(volts));
    let row = |metric: Metric| {
        let Some(reading) = metric.read(landing, answers) else {
            return vec![label(metric).into(), "none found".into(), String::new()];
        };
        let remark = match metric {
            Metric::PullInVoltage | Metric::PullInEpsilon => answers.pull_in.as_ref().map(|found| {
                let fringe =
                    found.fringing_error.map(|error| format!("; the fringing model adds ± {:.1}%", 100.0 * error));
                format!("deepest at {}{}", places(report, &[found.point]), fringe.unwrap_or_default())
            }),
            Metric::CapacitanceUpFarads => Some(at(0.0)),
            Metric::CapacitanceDownFarads => {
                answers.ramp.as_ref().and_then(|ramp| ramp.down_state()).map(|(_, state)| at(state.on_curve.voltage))
            }
            Metric::FirstModeHertz => answers.modes.iter().flatten().next().map(|bias| at(bias.voltage)),
            Metric::TimeSeconds | Metric::Time => Some(format!("after a step to {}", load(&landing[0]))),
            Metric::ReleaseVoltage | Metric::QualityFactor => None,
        };
        vec![label(metric).into(), measured(reading, metric.unit()), remark.unwrap_or_default()]
    };
    let asked =
        Metric::ALL.into_iter().filter(|metric| request.as_ref().is_some_and(|request| metric.is_asked_by(request)));
    let mut rows: Vec<Row> = asked.map(row).collect();
    if let Some((deflection, peak)) =
        answers.pull_in.as_ref().and_then(|found| found.deflection.zip(found.peak_stress.as_ref()))
    {
        let depth = format!("{} {}", rough(deflection, ""), report.shown_length_unit());
        let corners = if peak.at_corner { "more at sharp corners" } else { "" };
        rows.push(vec!["Deflection at pull-in".into(), depth, String::new()]);
        rows.push(vec!["Surface stress then".into(), rough(peak.pascals_clear_of_corners, "Pa"), corners.into()]);
    }
    Table { title: "Figures".into(), headings: Vec::new(), rows }
}

fn load(run: &Run) -> String {
    run.voltage.map_or_else(|| format!("ε = {}", given(run.epsilon)), |volts| format!("{} V", given(volts)))
}

fn places(report: &Report, points: &[[f64; 2]]) -> String {
    let outline = report.answers.skeleton.iter().flat_map(|skeleton| &skeleton.outline[0]);
    let size = Bounds::around(outline.map(|&point| point.into())).size();
    let shown: Vec<String> = points.iter().take(MOST_PLACES).map(|&point| place(point, size)).collect();
    let more =
        if points.len() > MOST_PLACES { format!(" and {} more", points.len() - MOST_PLACES) } else { String::new() };
    format!("{} {}", shown.join(" "), report.shown_length_unit()).trim_end().to_owned() + &more
}

/// Evenly spread, with both ends, and a title that says so.
fn thinned<'a, T>(title: &str, all: &'a [T], most: usize) -> (String, impl Iterator<Item = &'a T>) {
    let count = all.len().min(most);
    let title = if count < all.len() { format!("{title} ({count} of {})", all.len()) } else { title.into() };
    (title, (0..count).map(move |row| &all[row * (all.len() - 1) / (count - 1).max(1)]))
}

fn landings(report: &Report) -> Table {
    let row = |run: &Run| {
        let metric = if run.time_seconds.is_some() { Metric::TimeSeconds } else { Metric::Time };
        let time = metric.read(std::slice::from_ref(run), &report.answers).map(|time| measured(time, metric.unit()));
        let landing = match (&run.touchdown_set, run.outcome) {
            (Some(set), _) if set.kind == SetKind::Curve && !run.troughs.is_empty() => {
                format!("a curve, deepest at {}", places(report, &[run.troughs[0].point]))
            }
            (Some(set), _) if run.met == Some(RestsOn::Stops) => format!("on stops at {}", places(report, &set.points)),
            (Some(set), _) => places(report, &set.points),
            (None, Outcome::Failed) => "the run failed".into(),
            (None, Outcome::Moving) => "not within the duration".into(),
            (None, _) => "does not land".into(),
        };
        vec![load(run), time.unwrap_or_default(), landing]
    };
    let (title, runs) = thinned("Landing places", &report.runs, MOST_RUNS);
    Table { title, headings: ["Step", "Time", "Lands at"].map(String::from).into(), rows: runs.map(row).collect() }
}

fn stops(report: &Report) -> Table {
    let (findings, mut rows) = (&report.answers.findings, Vec::new());
    let mut add = |name: &str, text: String| rows.push(vec![name.into(), text]);
    if let Some(drawn) = report.request["stops"].as_array().filter(|stops| !stops.is_empty()) {
        let mut heights: Vec<String> = drawn.iter().map(|stop| short(&stop["height"])).collect();
        heights.dedup();
        add("As drawn", format!("{} high", heights.join(", ")));
        if let Some((_, down)) = report.answers.ramp.as_ref().and_then(|ramp| ramp.down_state()) {
            let force = rough(down.stop_forces_newtons.iter().sum(), "N");
            let rest = if down.rests_on == RestsOn::Stops { "stays off" } else { "also reaches" };
            add(
                "Their force",
                format!("{force} in all at {} V; the plate {rest} the substrate", given(down.on_curve.voltage)),
            );
        }
    }
    if let Some(hold) = &findings.hold {
        let volts = |value: f64| measured(Reading { value, error: Some(hold.relative_error * value) }, "V");
        let verdict = if hold.holds { "Placed, and hold" } else { "Placed, but fall short" };
        add(verdict, if hold.centers.is_empty() { "none are needed".into() } else { places(report, &hold.centers) });
        hold.collapse_voltage.into_iter().for_each(|value| add("Collapse onto the substrate", volts(value)));
        hold.release_voltage.into_iter().for_each(|value| add("Release from them", volts(value)));
    }
    let sites: Vec<[f64; 2]> = findings.limiters.iter().flatten().map(|site| site.point).collect();
    if !sites.is_empty() {
        add("Sites that cover the landings", places(report, &sites));
    }
    Table { title: "Stops".into(), headings: Vec::new(), rows }
}

fn statistics(report: &Report) -> Table {
    let findings = &report.answers.findings;
    let mut rows: Vec<Row> = Vec::new();
    for (&metric, of) in findings.statistics.iter().flatten() {
        let shown = |value: f64, error: f64| measured(Reading { value, error: Some(error) }, metric.unit());
        let chief = of.contributions.iter().max_by(|a, b| a.1.total_cmp(b.1));
        let cause = chief.map(|(pointer, share)| format!("{:.0}% from {pointer}", 100.0 * share)).unwrap_or_default();
        // The solver's errors may all have one sign, so they do not average out.
        let numerical =
            report.variants.iter().filter_map(|variant| variant.errors.get(&metric)).sum::<f64>() / of.count as f64;
        rows.push(vec![
            label(metric).into(),
            shown(of.mean, of.mean_error.hypot(numerical)),
            shown(of.sigma, of.sigma_error),
            cause,
        ]);
    }
    if let Some(inside) = findings.within_limits {
        let share = measured(Reading { value: 100.0 * inside.share, error: Some(100.0 * inside.error) }, "");
        rows.push(vec!["Within the limits".into(), format!("{share} %"), String::new(), String::new()]);
    }
    let headings = ["", "Mean", "Deviation", "Variance"].map(String::from).into();
    Table { title: format!("Spread over {} samples", report.variants.len()), headings, rows }
}

fn variants(report: &Report) -> Table {
    let findings = &report.answers.findings;
    let (title, shown) = match &findings.found {
        Some(found) => thinned("The design that meets the target", std::slice::from_ref(found), 1),
        None => thinned("Variants", if findings.statistics.is_some() { &[] } else { &report.variants }, MOST_VARIANTS),
    };
    let (pointers, metrics) = (report.varied_pointers(), report.varied_metrics());
    let headings = pointers
        .iter()
        .map(|pointer| with_its_unit(report, pointer))
        .chain(metrics.iter().map(|&metric| label(metric).into()));
    let row = |variant: &Variant| {
        let values = pointers.iter().map(|&pointer| variant.values.get(pointer).map(short).unwrap_or_default());
        let figures = metrics.iter().map(|&metric| match variant.metric(metric) {
            Some(value) => measured(Reading { value, error: variant.errors.get(&metric).copied() }, metric.unit()),
            None => if variant.error.is_some() { "failed" } else { "none" }.into(),
        });
        values.chain(figures).collect()
    };
    Table { title, headings: headings.collect(), rows: shown.map(row).collect() }
}
