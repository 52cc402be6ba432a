//! The figures, table and charts of one run.

use super::result::{Moment, Outcome, Prediction, Run, SetKind};
use crate::analyses::ramp::result::RestsOn;
use crate::description::notation::{counted, digits, rough, words};
use crate::description::{Axis, Cell, Chart, Finding, JobFacts, Section, SectionBuilder, Standing, Table};
use crate::json::name_of;
use crate::request::metric::Metric;

pub fn describe_one(run: &Run, job: &JobFacts) -> Section {
    let standing = match &run.error {
        Some(cause) => Standing::failed(&format!("the run failed: {cause}")),
        None => Standing::COMPUTED,
    };
    let title = format!("The run at {}", run.load());
    let mut section = SectionBuilder::new("run", &title, standing, run.error.is_none().then_some(run));
    let no_landing = format!("the plate is {}", outcome_words(run.outcome));
    section.figure(time_metric(job), |run| Some(Finding::or_none(run.time_reading(), &no_landing)));
    if job.has_seconds() {
        section.figure(["impact_speed", "Impact speed", "m/s"], |run| run.impact_reading().map(Finding::of));
    }
    section.figure(["landing", "Lands", ""], |run| Some(Finding::of(Cell::text(landing(run, job)?))));
    section.figure(["prediction_distance", "Prediction off by", job.length_unit()], |run| {
        Some(prediction(run.prediction.as_ref()?, job))
    });
    section.figure(["triangles", "Triangles", ""], |Run { stats, .. }| {
        Some(Finding::remarked(Cell::count(stats.triangles), format!("of degree {}", stats.degree)))
    });
    section.figure(["cpu_seconds", "Work", "s"], |Run { stats, .. }| {
        let copied = if stats.cached { "; a copy from the store" } else { "" };
        Some(Finding::remarked(Cell::rough(stats.cpu_seconds), format!("{}{copied}", counted(stats.steps, "step"))))
    });
    section.table(troughs(run, job));
    for chart in history_charts(run, job) {
        section.chart(|_| Some(chart));
    }
    section.finish()
}

pub(super) fn time_metric(job: &JobFacts) -> Metric {
    if job.has_seconds() { Metric::TimeSeconds } else { Metric::Time }
}

pub(super) fn outcome_words(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Touchdown => "touchdown",
        Outcome::Equilibrium => "at rest",
        Outcome::Ringing => "ringing",
        Outcome::Moving => "still moving",
        Outcome::Failed => "failed",
    }
}

pub(super) fn landing(run: &Run, job: &JobFacts) -> Option<String> {
    let set = run.touchdown_set.as_ref()?;
    Some(match (set.kind, run.troughs.first()) {
        (SetKind::Curve, Some(deepest)) => format!("along a curve, deepest at {}", job.places(&[deepest.point])),
        _ if run.met == Some(RestsOn::Stops) => format!("on stops at {}", job.places(&set.points)),
        _ if run.met == Some(RestsOn::ElectrodeAbove) => {
            format!("on an electrode above, at {}", job.places(&set.points))
        }
        _ => format!("at {}", job.places(&set.points)),
    })
}

fn prediction(prediction: &Prediction, job: &JobFacts) -> Finding {
    let regime = format!("in the {} regime", words(&name_of(prediction.regime).unwrap_or_default()));
    match prediction.distance {
        Some(distance) => Finding::remarked(Cell::Against(distance, job.size), regime),
        None => Finding::NoneExists(prediction.reason.clone().unwrap_or(regime)),
    }
}

fn troughs(run: &Run, job: &JobFacts) -> Table {
    // A lag below the time's error is noise.
    let resolution = run.time_error.unwrap_or(0.0);
    let lag = |lag: f64| {
        let lag = if lag < resolution { 0.0 } else { lag };
        run.time_unit_seconds.map_or_else(|| digits(lag, 2), |unit| rough(lag * unit, "s"))
    };
    job.table(["troughs", "Troughs, deepest first"], &run.troughs)
        .words("Place", |trough| Some(job.places(&[trough.point])))
        .words(if job.units.is_some() { "Deflection" } else { "u" }, |trough| {
            let depth = job.units.as_ref().map_or(trough.u, |units| -trough.u * units.air_gap);
            Some(Cell::Against(depth, job.air_gap()).shown(job.length_unit()))
        })
        .words("Lag", |trough| trough.lag.map(lag))
        .into()
}

pub(super) fn history_charts(run: &Run, job: &JobFacts) -> Vec<Chart> {
    if run.history.is_empty() {
        return Vec::new();
    }
    let time = Axis::suiting("Time", "s", run.history.iter().map(|moment| moment.time_seconds));
    let in_time = |name: &str, title: &str, y: Axis, height: &dyn Fn(&Moment) -> f64| {
        let points = run.history.iter().map(|moment| [moment.time_seconds / time.size, height(moment)]);
        Chart {
            remark: format!("after a step to {}", run.load()),
            ..Chart::new(name, title, time.clone(), y).through(points)
        }
    };
    let farads = Axis::suiting("Capacitance", "F", run.history.iter().map(|moment| moment.capacitance_farads));
    let size = farads.size;
    let gap = in_time("gap_in_time", "Gap in time", job.length_axis("Least gap"), &|moment| moment.gap);
    let capacitance =
        in_time("capacitance_in_time", "Capacitance in time", farads, &|moment| moment.capacitance_farads / size);
    vec![gap, Chart { is_detail: true, ..capacitance }]
}
