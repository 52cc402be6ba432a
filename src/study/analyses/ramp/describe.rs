//! The figures, tables and charts of a ramp.

use super::result::{EventKind, Ramp, RampPoint, RampState, RestsOn};
use crate::Task;
use crate::description::notation::{given_in, words};
use crate::description::{
    Axis, Cell, Chart, Dot, Finding, JobFacts, Mark, Reading, Section, SectionBuilder, Table, TableBuilder,
};
use crate::device::Driven;
use crate::json::name_of;
use crate::request::metric::Metric;
use numerics::analyses::ramp::WIDEST_MARGIN;

const NO_LANDING: &str = "the plate does not land on this ramp";

pub fn describe(ramp: Option<&Ramp>, job: &JobFacts) -> Section {
    let (mut section, of) = (job.section(["ramp", "Ramp"], Task::Ramp, ramp), Driven::of(&job.request["ramp"]));
    let (_, unit, size) = of.shown();
    let shown = |load: Option<Reading>| load.map(|load| in_shown_unit(load, size));
    if of == Driven::Voltage {
        switching_figures(&mut section, job);
    } else {
        section.figure(["landing_load", "Lands at", unit], |ramp| {
            Some(Finding::or_none(shown(ramp.pull_in()), why_no_pull_in(ramp)))
        });
        section.figure(["release_load", "Lifts off at", unit], |ramp| {
            Some(Finding::or_none(shown(ramp.release()), why_no_release(ramp)))
        });
    }
    if job.asks("/stops") {
        let name = if of == Driven::Voltage { "collapse_voltage" } else { "collapse_load" };
        section.figure([name, "Collapse past the stops", unit], |ramp| {
            Some(Finding::of(shown(ramp.first_event(&[EventKind::Collapse]))?))
        });
        section.figure(["stop_force", "Force on the stops", "N"], |ramp| {
            Some(when_down(ramp, |down| stop_force(down, of)))
        });
    }
    section.figure_if_found(["restoring_force", "Restoring force", "N"], |ramp| {
        let (_, down) = ramp.down_state()?;
        Some(Finding::remarked(Cell::rough(down.restoring_force_newtons?), at(&down.on_curve, of)))
    });
    section.figure_if_found(["ramp_stress", "Greatest surface stress", "Pa"], |ramp| {
        let state = greatest(ramp, |state| state.peak_stress_pascals)?;
        Some(state.peak_stress.as_ref()?.finding(&format!("{}, ", at(&state.on_curve, of)), job))
    });
    section.figure_if_found(["dielectric_field", "Field in the dielectric", "V/m"], |ramp| {
        let state = greatest(ramp, |state| state.dielectric_field_volts_per_metre)?;
        Some(Finding::remarked(Cell::rough(state.dielectric_field_volts_per_metre?), at(&state.on_curve, of)))
    });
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
    section.table(events_table(ramp, of, job));
    section.table(states_table(ramp, of, job));
    section.table(curve_table(ramp, of, job));
    section.chart(|ramp| Some(capacitance_chart(ramp)));
    section.chart(|ramp| {
        let chart = Chart::new("deflection_loop", "Deflection loop", load_axis(of), job.length_axis("Deflection"));
        Some(Chart { is_detail: true, ..along(ramp, chart, |point| point.deflection) })
    });
    section.chart(|ramp| {
        let chart = Chart::new("rise_loop", "Rise loop", load_axis(of), job.length_axis("Rise"));
        let chart = Chart { is_detail: true, ..along(ramp, chart, |point| point.rise.unwrap_or(0.0)) };
        RampPoint::rises_on(ramp.curve.iter()).then_some(chart)
    });
    section.finish()
}

fn switching_figures(section: &mut SectionBuilder<Ramp>, job: &JobFacts) {
    // Its own question gives it more closely.
    if !job.asks("/pull_in") {
        section.figure(Metric::PullInVoltage, |ramp| Some(Finding::or_none(ramp.pull_in(), why_no_pull_in(ramp))));
    }
    section.figure(Metric::ReleaseVoltage, |ramp| Some(Finding::or_none(ramp.release(), why_no_release(ramp))));
    section.figure(Metric::CapacitanceUpFarads, |ramp| Some(Finding::remarked(ramp.capacitance_up()?, "at 0 V")));
    section.figure(Metric::CapacitanceDownFarads, |ramp| {
        Some(when_down(ramp, |down| Finding::remarked(down.capacitance(), at(&down.on_curve, Driven::Voltage))))
    });
    section.figure_if_found(Metric::CapacitanceRatio, |ramp| Some(Finding::of(ramp.capacitance_ratio()?)));
}

fn in_shown_unit(load: Reading, size: f64) -> Reading {
    Reading { value: load.value / size, error: load.error.map(|error| error / size) }
}

fn at(point: &RampPoint, of: Driven) -> String {
    let (_, unit, size) = of.shown();
    format!("at {}", given_in(point.load() / size, unit))
}

/// Of the listed states, unless it is zero in all.
fn greatest(ramp: &Ramp, read: impl Fn(&RampState) -> Option<f64>) -> Option<&RampState> {
    let read = ramp.states.iter().filter_map(|state| Some((read(state).filter(|value| *value > 0.0)?, state)));
    read.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, state)| state)
}

pub fn load_axis(of: Driven) -> Axis {
    let (label, unit, size) = of.shown();
    Axis { size, ..Axis::new(label, unit) }
}

/// Adds the column `value`, unless it is the voltage that moves.
pub fn with_value<T>(table: TableBuilder<T>, of: Driven, value: impl Fn(&T) -> Option<Reading>) -> TableBuilder<T> {
    if of == Driven::Voltage {
        return table;
    }
    let (label, unit, size) = of.shown();
    table
        .data("value", of.unit(), |row| Some(value(row)?.value))
        .words(label, |row| Some(Cell::from(in_shown_unit(value(row)?, size)).shown(unit)))
}

fn why_no_pull_in(ramp: &Ramp) -> &'static str {
    if ramp.down_state().is_some() { "the plate has landed before the ramp starts" } else { NO_LANDING }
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

fn stop_force(down: &RampState, of: Driven) -> Finding {
    let rest = if down.rests_on == RestsOn::Substrate { "reaches" } else { "stays off" };
    let remark = format!("in all, {}; the plate {rest} the substrate", at(&down.on_curve, of));
    Finding::remarked(Cell::rough(down.stop_forces_newtons.iter().sum()), remark)
}

fn states_table(ramp: Option<&Ramp>, of: Driven, job: &JobFacts) -> Table {
    let rows = job.table(["ramp", "States of the ramp"], ramp.iter().flat_map(|ramp| ramp.states.iter().enumerate()));
    state_columns(rows.data("index", "", |(index, _)| *index), of, job)
}

/// For rows that each have a state after some label.
pub fn state_columns<T>(table: TableBuilder<(T, &RampState)>, of: Driven, job: &JobFacts) -> Table {
    let unit = job.length_unit();
    let area = match unit {
        "" => String::new(),
        _ if unit.contains(|letter: char| letter.is_ascii_digit()) => format!("({unit})^2"),
        _ => format!("{unit}^2"),
    };
    // A sensor's least motion is its whole answer, so it is not rounded away against the gap.
    let scale = |state: &RampState| match state.on_curve.deflection.max(state.on_curve.rise.unwrap_or(0.0)) {
        moved if of != Driven::Voltage && moved > 0.0 => moved,
        _ => job.air_gap(),
    };
    let table = with_value(table, of, |(_, state)| state.on_curve.value.map(Reading::without_error))
        .column(["voltage", "Voltage", "V"], |(_, state)| Some(Cell::Given(state.on_curve.voltage)))
        .column(["deflection", "Deflection", unit], |(_, state)| {
            Some(Cell::Against(state.on_curve.deflection, scale(state)))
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
        .column(["rise", "Rise", unit], |(_, state)| Some(Cell::Against(state.on_curve.rise?, scale(state))))
        .column(["tilt", "Tilt", "deg"], |(_, state)| Some(Cell::Against(state.tilt_degrees?, 1.0)))
        .column(["peak_stress", "Stress", "Pa"], |(_, state)| Some(state.peak_stress.as_ref()?.reading().into()))
        .data("peak_field", "V/m", |(_, state)| state.peak_field_volts_per_metre)
        .data("restoring_force", "N", |(_, state)| state.restoring_force_newtons)
        .into()
}

fn events_table(ramp: Option<&Ramp>, of: Driven, job: &JobFacts) -> Table {
    let table = job
        .table(["ramp_events", "Events on the ramp"], ramp.iter().flat_map(|ramp| &ramp.events))
        .column(["kind", "Event", ""], |event| Some(Cell::name(event.kind)));
    with_value(table, of, |event| Some(event.load()))
        .column(["voltage", "Voltage", "V"], |event| Some(Reading::new(event.voltage, event.voltage_error).into()))
        .data("voltage_error", "V", |event| event.voltage_error)
        .point(job.length_unit(), |event| Some(event.point))
        .words("At", |event| Some(job.places(&[event.point])))
        .column(["rests_on", "Then rests on", ""], |event| Some(Cell::name(event.rests_on)))
        .into()
}

fn curve_table(ramp: Option<&Ramp>, of: Driven, job: &JobFacts) -> Table {
    let table = job.data_table(["ramp_curve", "Ramp curve"], ramp.iter().flat_map(|ramp| &ramp.curve));
    with_value(table, of, |point| point.value.map(Reading::without_error))
        .data("voltage", "V", |point| point.voltage)
        .data("deflection", job.length_unit(), |point| point.deflection)
        .data("capacitance", "F", |point| point.capacitance_farads)
        .data("rise", job.length_unit(), |point| point.rise)
        .into()
}

fn capacitance_chart(ramp: &Ramp) -> Chart {
    let y = Axis::suiting("Capacitance", "F", ramp.curve.iter().map(|point| point.capacitance_farads));
    let size = y.size;
    let x = load_axis(ramp.of.unwrap_or_default());
    let chart = Chart::new("capacitance", &format!("Capacitance against {}", x.label.to_lowercase()), x, y);
    Chart { remark: "along the ramp".into(), ..along(ramp, chart, |point| point.capacitance_farads / size) }
}

/// Adds the curve, with a dot at each listed state and a mark at each event.
fn along(ramp: &Ramp, chart: Chart, height: impl Fn(&RampPoint) -> f64) -> Chart {
    let (of, size) = (ramp.of.unwrap_or_default(), chart.x.size);
    let place = |point: &RampPoint| [point.load() / size, height(point)];
    let dot = |(index, state): (usize, &RampState)| {
        let text = format!("State {index}, {}", at(&state.on_curve, of));
        Dot { at: place(&state.on_curve), text, line: 0, index: None }
    };
    let marks = ramp
        .events
        .iter()
        .map(|event| Mark::at_x(event.load().value / size, words(&name_of(event.kind).unwrap_or_default())));
    Chart {
        dots: ramp.states.iter().enumerate().map(dot).collect(),
        marks: marks.collect(),
        ..chart.through(ramp.curve.iter().map(place))
    }
}
