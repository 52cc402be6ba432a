//! The figures, tables and charts of a waveform.

use super::result::{Duration, Waveform, WaveformPoint};
use crate::Task;
use crate::analyses::ramp::result::{EventKind, RampPoint};
use crate::analyses::ramp::{load_axis, state_columns, with_value};
use crate::description::notation::{measured, words};
use crate::description::{Axis, Cell, Chart, Finding, JobFacts, Mark, Reading, Section, Table};
use crate::device::Driven;
use crate::json::name_of;
use crate::request::metric::Metric;

const NO_LANDING: &str = "the plate does not land in this time";
/// A chart with more marks than this cannot be read, so it then has only the first and the last.
const MOST_MARKS: usize = 4;

pub fn describe(waveform: Option<&Waveform>, job: &JobFacts) -> Section {
    let mut section = job.section(["waveform", "Waveform"], Task::Waveform, waveform);
    let of = Driven::of(&job.request["waveform"]);
    let time = |duration: Option<Duration>, reason: &str| Some(Finding::or_none(duration.map(Reading::from), reason));
    section.figure(Metric::ClosingTimeSeconds, |found| time(found.closing, NO_LANDING));
    section.figure(Metric::TimeTo90PercentSeconds, |found| match found.closing_to_90_percent {
        Some(duration) => Some(Finding::remarked(Reading::from(duration), "of the most that it reaches in this time")),
        None if found.closing.is_none() => time(None, NO_LANDING),
        None if found.events.iter().any(|event| event.kind == EventKind::ShortCircuit) => {
            time(None, "a short circuit ends the waveform")
        }
        None => time(None, "it has that much from the start"),
    });
    section.figure(Metric::ImpactSpeed, |found| Some(Finding::or_none(found.first_impact_speed(), NO_LANDING)));
    section.figure(Metric::Bounces, |found| {
        Some(found.bounces.map_or(Finding::NoneExists(NO_LANDING.into()), |count| Finding::of(Cell::count(count))))
    });
    section.figure(["settling_time_seconds", "Closing time, to the last bounce", "s"], |found| {
        time(found.settling, NO_LANDING)
    });
    section.figure(Metric::OpeningTimeSeconds, |found| {
        time(found.opening, "no change of the load lets the plate go in this time")
    });
    section.figure(["waveform_stress", "Greatest surface stress", "Pa"], |found| {
        let when = format!("after {}, ", measured(found.peak_stress_time_seconds?, None, "s"));
        Some(found.peak_stress.as_ref()?.finding(&when, job))
    });
    section.table(events_table(waveform, of, job));
    let states = waveform.iter().flat_map(|found| &found.states).map(|own| (own.time_seconds, &own.state));
    let states = job.table(["waveform", "States of the waveform"], states);
    section.table(state_columns(states.column(["time", "Time", "s"], |(time, _)| Some(Cell::Given(*time))), of, job));
    section.table(curve_table(waveform, of, job));
    section.chart(|found| {
        let y = Axis::suiting("Capacitance", "F", found.curve.iter().map(|point| point.on_curve.capacitance_farads));
        let size = y.size;
        Some(in_time(found, ["waveform_capacitance", "Capacitance in time"], y, |point| {
            point.on_curve.capacitance_farads / size
        }))
    });
    section.chart(|found| {
        Some(in_time(found, ["waveform_deflection", "Deflection in time"], job.length_axis("Deflection"), |point| {
            point.on_curve.deflection
        }))
    });
    section.chart(|found| {
        let rise = |point: &WaveformPoint| point.on_curve.rise.unwrap_or(0.0);
        RampPoint::rises_on(found.curve.iter().map(|point| &point.on_curve))
            .then(|| in_time(found, ["waveform_rise", "Rise in time"], job.length_axis("Rise"), rise))
    });
    section.chart(|found| {
        let (label, _, size) = of.shown();
        let names = [format!("waveform_{}", label.to_lowercase()), format!("{label} in time")];
        let chart = in_time(found, [&names[0], &names[1]], load_axis(of), |point| point.on_curve.load() / size);
        Some(Chart { is_detail: true, ..chart })
    });
    section.finish()
}

fn events_table(waveform: Option<&Waveform>, of: Driven, job: &JobFacts) -> Table {
    let table = job
        .table(["waveform_events", "Events of the waveform"], waveform.iter().flat_map(|found| &found.events))
        .column(["kind", "Event", ""], |event| Some(Cell::name(event.kind)))
        .column(["time", "Time", "s"], |event| {
            Some(Reading { value: event.time_seconds, error: event.time_error_seconds }.into())
        })
        .data("time_error", "s", |event| event.time_error_seconds);
    with_value(table, of, |event| event.value.map(Reading::without_error))
        .column(["voltage", "Voltage", "V"], |event| Some(Cell::rough(event.voltage)))
        .column(["impact_speed", "Impact speed", "m/s"], |event| event.impact_speed.map(Cell::rough))
        .point(job.length_unit(), |event| Some(event.point))
        .words("At", |event| Some(job.places(&[event.point])))
        .column(["rests_on", "Then rests on", ""], |event| Some(Cell::name(event.rests_on)))
        .into()
}

fn curve_table(waveform: Option<&Waveform>, of: Driven, job: &JobFacts) -> Table {
    let table = job
        .data_table(["waveform_curve", "Waveform curve"], waveform.iter().flat_map(|found| &found.curve))
        .data("time", "s", |point| point.time_seconds);
    with_value(table, of, |point| point.on_curve.value.map(Reading::without_error))
        .data("voltage", "V", |point| point.on_curve.voltage)
        .data("deflection", job.length_unit(), |point| point.on_curve.deflection)
        .data("capacitance", "F", |point| point.on_curve.capacitance_farads)
        .data("rise", job.length_unit(), |point| point.on_curve.rise)
        .into()
}

fn in_time(waveform: &Waveform, [name, title]: [&str; 2], y: Axis, height: impl Fn(&WaveformPoint) -> f64) -> Chart {
    let x = Axis::suiting("Time", "s", waveform.curve.iter().map(|point| point.time_seconds));
    let (size, count) = (x.size, waveform.events.len());
    let marked = waveform.events.iter().step_by(if count > MOST_MARKS { count - 1 } else { 1 });
    let marks =
        marked.map(|event| Mark::at_x(event.time_seconds / size, words(&name_of(event.kind).unwrap_or_default())));
    let points = waveform.curve.iter().map(|point| [point.time_seconds / size, height(point)]);
    Chart { marks: marks.collect(), ..Chart::new(name, title, x, y).through(points) }
}
