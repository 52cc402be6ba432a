//! The figures, table and charts of the small signals.

use super::result::{Response, ResponsePoint};
use crate::Task;
use crate::analyses::ramp::result::RestsOn;
use crate::description::notation::{given_in, volts};
use crate::description::{Axis, Cell, Chart, Finding, JobFacts, Mark, Reading, Section, Table, extent};
use crate::request::metric::Metric;

/// A longer table is summed up by the charts.
const MOST_ROWS_SHOWN: usize = 20;

type Read = fn(&ResponsePoint) -> f64;

pub fn describe(response: Option<&Response>, job: &JobFacts) -> Section {
    let mut section = job.section(["response", "Small signals"], Task::Response, response);
    section.figure(Metric::ResonanceHertz, |found| {
        let state = if found.rests_on == RestsOn::Nothing { "" } else { ", landed" };
        Some(Finding::remarked(found.resonance(), format!("at {}{state}, with no damping", volts(found.voltage))))
    });
    section.figure(Metric::AntiresonanceHertz, |found| Some(Finding::of(found.antiresonance())));
    section.figure(Metric::CouplingFactor, |found| Some(Finding::of(found.coupling())));
    let at_lowest = |found: &Response, read: Read| {
        let point = *in_order(found).first()?;
        Some(Finding::remarked(reading(point, read(point)), format!("at {}", given_in(point.hertz, "Hz"))))
    };
    section.figure(["farads_per_pascal", "Sensitivity to pressure", "F/Pa"], |found| {
        at_lowest(found, |point| point.sensitivity.farads_per_pascal)
    });
    section.figure(["farads_per_g", "Sensitivity to acceleration", "F/g"], |found| {
        at_lowest(found, |point| point.sensitivity.farads_per_g)
    });
    section.table(table(response, job));

    let per_volt = format!("{}/V", job.length_unit());
    let curves: [(_, _, Read); 6] = [
        (["admittance", "Admittance", "S"], false, |point| point.admittance()[0].hypot(point.admittance()[1])),
        (["admittance_phase", "Phase of the admittance", "°"], false, |point| {
            point.admittance()[1].atan2(point.admittance()[0]).to_degrees()
        }),
        (["deflection_per_volt", "Deflection for a volt", &per_volt], true, |point| point.deflection_per_volt),
        (["deflection_phase", "Phase of the deflection", "°"], true, |point| point.deflection_per_volt_phase_degrees),
        (["farads_per_pascal", "Sensitivity to pressure", "F/Pa"], true, |point| point.sensitivity.farads_per_pascal),
        (["pressure_phase", "Phase of that sensitivity", "°"], true, |point| {
            point.sensitivity.farads_per_pascal_phase_degrees
        }),
    ];
    for (heading, is_detail, read) in curves {
        section.chart(|found| Some(Chart { is_detail, ..chart(found, heading, read)? }));
    }
    section.finish()
}

fn reading(point: &ResponsePoint, value: f64) -> Reading {
    Reading::with_relative_error(value, point.relative_error)
}

fn in_order(response: &Response) -> Vec<&ResponsePoint> {
    let mut points: Vec<&ResponsePoint> = response.points.iter().collect();
    points.sort_by(|a, b| a.hertz.total_cmp(&b.hertz));
    points
}

fn table(response: Option<&Response>, job: &JobFacts) -> Table {
    let per_volt = format!("{}/V", job.length_unit());
    let table = job
        .table(["response", "Small signals"], response.iter().flat_map(|found| &found.points))
        .column(["frequency", "Frequency", "Hz"], |point| Some(Cell::Given(point.hertz)))
        .column(["conductance", "Conductance", "S"], |point| Some(Cell::rough(point.conductance_siemens)))
        .column(["capacitance", "Capacitance", "F"], |point| Some(reading(point, point.capacitance_farads).into()))
        .column(["deflection_per_volt", "Deflection", &per_volt], |point| {
            Some(reading(point, point.deflection_per_volt).into())
        })
        .data("deflection_per_volt_phase", "deg", |point| point.deflection_per_volt_phase_degrees)
        .column(["farads_per_pascal", "To pressure", "F/Pa"], |point| {
            Some(reading(point, point.sensitivity.farads_per_pascal).into())
        })
        .data("farads_per_pascal_phase", "deg", |point| point.sensitivity.farads_per_pascal_phase_degrees)
        .data("farads_per_g", "F/g", |point| point.sensitivity.farads_per_g)
        .data("farads_per_g_phase", "deg", |point| point.sensitivity.farads_per_g_phase_degrees)
        .data("relative_error", "", |point| point.relative_error)
        .detail_if(response.is_some_and(|found| found.points.len() > MOST_ROWS_SHOWN));
    let with_own = job.electrode_names().fold(table, |table, name| {
        let own = |point: &&ResponsePoint| point.electrodes.as_ref()?.get(name).cloned();
        table.data(&format!("farads_per_pascal_{name}"), "F/Pa", |point| Some(own(point)?.farads_per_pascal)).data(
            &format!("farads_per_g_{name}"),
            "F/g",
            |point| Some(own(point)?.farads_per_g),
        )
    });
    with_own.into()
}

fn chart(response: &Response, [name, title, unit]: [&str; 3], read: Read) -> Option<Chart> {
    let points = Some(in_order(response)).filter(|points| points.len() > 1)?;
    let (hertz, values) = (|| points.iter().map(|point| point.hertz), || points.iter().map(|point| read(point)));
    let (x, y) =
        (Axis::suiting("Frequency", "Hz", hertz()).logarithmic_if_wide(hertz()), Axis::suiting(title, unit, values()));
    let (sizes, (low, high)) = ([x.size, y.size], extent(hertz()));
    let y = if unit == "°" { y } else { y.logarithmic_if_wide(values()) };
    let marks = (low..=high)
        .contains(&response.resonance_hertz)
        .then(|| Mark::at_x(response.resonance_hertz / sizes[0], "resonance"));
    let chart = Chart::new(name, title, x, y).through(hertz().zip(values()).map(|(x, y)| [x / sizes[0], y / sizes[1]]));
    Some(Chart { marks: marks.into_iter().collect(), remark: format!("at {}", volts(response.voltage)), ..chart })
}
