//! The figures, tables and charts of a ramp.

use super::result::{EventKind, Ramp, RampPoint, RampState, RestsOn};
use crate::Task;
use crate::description::notation::{volts, words};
use crate::description::{Axis, Cell, Chart, Dot, Finding, JobFacts, Mark, Reading, Section, Table, TableBuilder};
use crate::json::name_of;
use crate::request::metric::Metric;
use numerics::analyses::ramp::WIDEST_MARGIN;

const NO_LANDING: &str = "the plate does not land on this ramp";

pub fn describe(ramp: Option<&Ramp>, job: &JobFacts) -> Section {
    let mut section = job.section(["ramp", "Ramp"], Task::Ramp, ramp);
    // Its own question gives it more closely.
    if !job.asks("/pull_in") {
        section.figure(Metric::PullInVoltage, |ramp| Some(Finding::or_none(ramp.pull_in(), why_no_pull_in(ramp))));
    }
    section.figure(Metric::ReleaseVoltage, |ramp| Some(Finding::or_none(ramp.release(), why_no_release(ramp))));
    section.figure(Metric::CapacitanceUpFarads, |ramp| Some(Finding::remarked(ramp.capacitance_up()?, "at 0 V")));
    section.figure(Metric::CapacitanceDownFarads, |ramp| {
        Some(when_down(ramp, |down| {
            Finding::remarked(down.capacitance(), format!("at {}", volts(down.on_curve.voltage)))
        }))
    });
    if job.asks("/stops") {
        section.figure(["collapse_voltage", "Collapse past the stops", "V"], |ramp| {
            Some(Finding::of(ramp.first_event(&[EventKind::Collapse])?))
        });
        section.figure(["stop_force", "Force on the stops", "N"], |ramp| Some(when_down(ramp, stop_force)));
    }
    section.figure_if_found(Metric::StictionMargin, |ramp| {
        let margin = ramp.stiction_margin?;
        let remark = match margin {
            _ if margin >= WIDEST_MARGIN => "or more: so many times the adhesion would still not hold it at 0 V",
            _ if margin * WIDEST_MARGIN <= 1.0 => "or less: it stays down at 0 V with next to no adhesion",
            ..1.0 => "it stays stuck at 0 V, unless the adhesion is below this share of that given",
            _ => "so many times the adhesion would keep it stuck at 0 V",
        };
        Some(Finding::remarked(ramp.stiction()?, remark))
    });
    section.table(events_table(ramp, job));
    section.table(states_table(ramp, job));
    section.table(curve_table(ramp, job));
    section.chart(|ramp| Some(capacitance_chart(ramp)));
    section.chart(|ramp| {
        let chart = Chart::new("deflection_loop", "Deflection loop", job.load_axis(), job.length_axis("Deflection"));
        Some(Chart { is_detail: true, ..along(ramp, chart, |point| point.deflection) })
    });
    section.finish()
}

fn why_no_pull_in(ramp: &Ramp) -> &'static str {
    if ramp.down_state().is_some() { "the plate has landed before any voltage" } else { NO_LANDING }
}

fn why_no_release(ramp: &Ramp) -> &'static str {
    match ramp.down_state() {
        _ if ramp.ends_in_short_circuit() => "a short circuit ends the ramp",
        Some(_) => "the plate is still in contact where the ramp ends",
        None => NO_LANDING,
    }
}

fn when_down(ramp: &Ramp, read: impl FnOnce(&RampState) -> Finding) -> Finding {
    match ramp.down_state() {
        Some((_, down)) => read(down),
        None if ramp.ends_in_short_circuit() => Finding::NoneExists("a short circuit ends the ramp".into()),
        None => Finding::NoneExists(NO_LANDING.into()),
    }
}

fn stop_force(down: &RampState) -> Finding {
    let rest = if down.rests_on == RestsOn::Stops { "stays off" } else { "reaches" };
    let remark = format!("in all, at {}; the plate {rest} the substrate", volts(down.on_curve.voltage));
    Finding::remarked(Cell::rough(down.stop_forces_newtons.iter().sum()), remark)
}

fn states_table(ramp: Option<&Ramp>, job: &JobFacts) -> Table {
    let rows = job.table(["ramp", "States of the ramp"], ramp.iter().flat_map(|ramp| ramp.states.iter().enumerate()));
    state_columns(rows.data("index", "", |(index, _)| *index), job)
}

/// For rows that each have a state after some label.
pub fn state_columns<T>(table: TableBuilder<(T, &RampState)>, job: &JobFacts) -> Table {
    let unit = job.length_unit();
    let area = match unit {
        "" => String::new(),
        _ if unit.contains(|letter: char| letter.is_ascii_digit()) => format!("({unit})^2"),
        _ => format!("{unit}^2"),
    };
    let table = table
        .column(["voltage", "Voltage", "V"], |(_, state)| Some(Cell::Given(state.on_curve.voltage)))
        .column(["deflection", "Deflection", unit], |(_, state)| {
            Some(Cell::Against(state.on_curve.deflection, job.air_gap()))
        })
        .column(["capacitance", "Capacitance", "F"], |(_, state)| Some(state.capacitance().into()))
        .column(["rests_on", "Rests on", ""], |(_, state)| Some(Cell::name(state.rests_on)))
        .data("contact_area", &area, |(_, state)| state.contact_area)
        .column(["contact_force", "Force", "N"], |(_, state)| {
            Some(Reading::with_relative_error(state.contact_force_newtons, state.relative_error).into())
        })
        .point(unit, |(_, state)| Some(state.point))
        .data("relative_error", "", |(_, state)| state.relative_error);
    job.electrode_names()
        .fold(table, |table, name| {
            table.column([&format!("capacitance_{name}"), &format!("Capacitance of {name}"), "F"], |(_, state)| {
                let farads = *state.capacitances_farads.as_ref()?.get(name)?;
                Some(Reading::with_relative_error(farads, state.relative_error).into())
            })
        })
        .column(["rise", "Rise", unit], |(_, state)| Some(Cell::Against(state.rise?, job.air_gap())))
        .column(["tilt", "Tilt", "deg"], |(_, state)| Some(Cell::Against(state.tilt_degrees?, 1.0)))
        .into()
}

fn events_table(ramp: Option<&Ramp>, job: &JobFacts) -> Table {
    job.table(["ramp_events", "Events on the ramp"], ramp.iter().flat_map(|ramp| &ramp.events))
        .column(["kind", "Event", ""], |event| Some(Cell::name(event.kind)))
        .column(["voltage", "Voltage", "V"], |event| Some(Reading::new(event.voltage, event.voltage_error).into()))
        .data("voltage_error", "V", |event| event.voltage_error)
        .point(job.length_unit(), |event| Some(event.point))
        .words("Deepest at", |event| Some(job.places(&[event.point])))
        .column(["rests_on", "Then rests on", ""], |event| Some(Cell::name(event.rests_on)))
        .into()
}

fn curve_table(ramp: Option<&Ramp>, job: &JobFacts) -> Table {
    job.data_table(["ramp_curve", "Ramp curve"], ramp.iter().flat_map(|ramp| &ramp.curve))
        .data("voltage", "V", |point| point.voltage)
        .data("deflection", job.length_unit(), |point| point.deflection)
        .data("capacitance", "F", |point| point.capacitance_farads)
        .into()
}

fn capacitance_chart(ramp: &Ramp) -> Chart {
    let y = Axis::suiting("Capacitance", "F", ramp.curve.iter().map(|point| point.capacitance_farads));
    let size = y.size;
    let chart = Chart::new("capacitance", "Capacitance against voltage", Axis::new("Voltage", "V"), y);
    Chart { remark: "along the ramp".into(), ..along(ramp, chart, |point| point.capacitance_farads / size) }
}

/// Adds the curve, with a dot at each listed state and a mark at each event.
fn along(ramp: &Ramp, chart: Chart, height: impl Fn(&RampPoint) -> f64) -> Chart {
    let at = |point: &RampPoint| [point.voltage, height(point)];
    let dot = |(index, state): (usize, &RampState)| {
        let text = format!("State {index}, at {}", volts(state.on_curve.voltage));
        Dot { at: at(&state.on_curve), text, line: 0, index: None }
    };
    let marks =
        ramp.events.iter().map(|event| Mark::at_x(event.voltage, words(&name_of(event.kind).unwrap_or_default())));
    Chart {
        dots: ramp.states.iter().enumerate().map(dot).collect(),
        marks: marks.collect(),
        ..chart.through(ramp.curve.iter().map(at))
    }
}
