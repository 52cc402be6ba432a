//! The figures, tables and charts of a job's runs together.

use super::describe_one::{history_charts, landing, outcome_words, time_metric};
use super::result::{Outcome, Run};
use crate::description::notation::load;
use crate::description::{Axis, Cell, Chart, Dot, Finding, JobFacts, Mark, RowKind, Section, SectionBuilder, Table};
use crate::warning::{codes, codes_in_words};

/// `transitions` marks their loads.
pub fn describe(runs: &[Run], transitions: Vec<Mark>, job: &JobFacts) -> Section {
    let failures: Vec<&str> = runs.iter().filter_map(|run| run.error.as_deref()).collect();
    let standing = job.standing_of_many("run", runs.len(), &failures);
    let title = if job.units.is_some() { "Steps of voltage" } else { "Touchdown" };
    let mut section = SectionBuilder::new("runs", title, standing, (failures.len() < runs.len()).then_some(runs));
    // A sweep may start below pull-in.
    let first_landing = runs.iter().find(|run| run.time.is_some());
    if job.progress.run_count > 1 {
        section.figure(["touchdowns", "Touchdowns", ""], |runs| Some(touchdowns(runs, job.progress.run_count)));
    }
    section.figure(time_metric(job), |_| match first_landing {
        Some(run) => Some(Finding::remarked(run.time_reading()?, format!("after a step to {}", run.load()))),
        None => Some(Finding::NoneExists("no run touches down".into())),
    });
    if job.has_seconds() {
        section
            .figure(["impact_speed", "Impact speed", "m/s"], |_| Some(Finding::of(first_landing?.impact_reading()?)));
    }
    section.table(table(runs, job));
    section.table(history_table(runs, job));
    section.chart(|runs| time_chart(runs, transitions, job));
    let with_history = first_landing.or(runs.iter().rfind(|run| !run.history.is_empty()));
    for chart in with_history.into_iter().flat_map(|run| history_charts(run, job)) {
        section.chart(|_| Some(chart));
    }
    section.finish()
}

fn touchdowns(runs: &[Run], total: usize) -> Finding {
    let count = |outcome| runs.iter().filter(|run| run.outcome == outcome).count();
    let others = [Outcome::Equilibrium, Outcome::Ringing, Outcome::Moving, Outcome::Failed]
        .map(|outcome| (count(outcome), outcome_words(outcome)));
    let others = others.into_iter().chain([(total.saturating_sub(runs.len()), "not computed")]);
    let others: Vec<String> =
        others.filter(|(count, _)| *count > 0).map(|(count, words)| format!("{count} {words}")).collect();
    let landed = count(Outcome::Touchdown);
    Finding::remarked(Cell::Worded(landed.into(), format!("{landed} of {total}")), others.join(", "))
}

fn table(runs: &[Run], job: &JobFacts) -> Table {
    job.table(["runs", "Runs"], runs)
        .rows_are(RowKind::Run, |run| run.index)
        .data("index", "", |run| run.index)
        .data("voltage", "V", |run| run.voltage)
        .data("epsilon", "", |run| run.epsilon)
        .words("Load", |run| Some(load(run.epsilon, run.voltage)))
        .data("outcome", "", |run| run.outcome)
        .words("Outcome", |run| Some(outcome_words(run.outcome).into()))
        .data("time", "", |run| run.time)
        .data("time_error", "", |run| run.time_error)
        .words("Scaled time", |run| Some(Cell::from(run.scaled_time().filter(|_| !job.has_seconds())?).shown("")))
        .column(["time_seconds", "Time", "s"], |run| run.seconds().map(Cell::from))
        .data("time_seconds_error", "s", |run| run.seconds()?.error)
        .column(["impact_speed", "Impact speed", "m/s"], |run| run.impact_reading().map(Cell::from))
        .data("met", "", |run| run.met)
        .data("kind", "", |run| run.touchdown_set.as_ref().map(|set| set.kind))
        .data("points", "", |run| run.touchdown_set.as_ref().map_or(0, |set| set.points.len()))
        .point(job.length_unit(), |run| run.troughs.first().filter(|_| run.time.is_some()).map(|deepest| deepest.point))
        .words("Lands", |run| landing(run, job))
        .words("Prediction off by", |run| {
            Some(Cell::Against(run.prediction.as_ref()?.distance?, job.size).shown(job.length_unit()))
        })
        .data("warnings", "", |run| codes(&run.warnings))
        // Those of a lone run are the job's.
        .words("Warnings", |run| (runs.len() > 1).then(|| codes_in_words(&run.warnings)))
        .column(["error", "Error", ""], |run| run.error.as_deref().map(Cell::text))
        .data("impact_speed_error", "m/s", |run| run.impact_speed_error)
        .into()
}

fn history_table(runs: &[Run], job: &JobFacts) -> Table {
    let moments = runs.iter().flat_map(|run| run.history.iter().map(move |moment| (run, moment)));
    job.data_table(["history", "History"], moments)
        .data("run", "", |(run, _)| run.index)
        .data("voltage", "V", |(run, _)| run.voltage)
        .data("time_seconds", "s", |(_, moment)| moment.time_seconds)
        .data("gap", job.length_unit(), |(_, moment)| moment.gap)
        .data("capacitance", "F", |(_, moment)| moment.capacitance_farads)
        .into()
}

fn time_chart(runs: &[Run], marks: Vec<Mark>, job: &JobFacts) -> Option<Chart> {
    let timed = runs.iter().filter_map(|run| Some((run.voltage.unwrap_or(run.epsilon), run.time_reading()?, run)));
    let mut landed: Vec<_> = timed.collect();
    // One run makes no curve.
    if landed.is_empty() || job.progress.run_count < 2 {
        return None;
    }
    landed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let metric = time_metric(job);
    let x = job.load_axis().logarithmic_if_wide(landed.iter().map(|(load, ..)| *load));
    let y = Axis::suiting(metric.label(), metric.unit(), landed.iter().map(|(_, time, _)| time.value));
    let dots = landed.into_iter().map(|(load, time, run)| Dot {
        at: [load, time.value / y.size],
        text: format!("{}: {}", run.load(), Cell::from(time).shown(metric.unit())),
        line: 0,
        index: Some(run.index),
    });
    let dots: Vec<Dot> = dots.collect();
    let chart = Chart::new("time", "When it lands", x, y).through(dots.iter().map(|dot| dot.at));
    Some(Chart { dots, marks, index_kind: Some(RowKind::Run), ..chart })
}
