//! The figures, tables and charts of pull-in.

use super::result::{Instability, PullIn};
use crate::Task;
use crate::description::notation::{load, percent};
use crate::description::{Axis, Cell, Chart, Dot, Finding, JobFacts, Mark, Reading, Section, SectionBuilder, Table};
use crate::device::Driven;
use crate::request::metric::Metric;
use crate::warning::codes;

/// Between two states u is nearly linear in λ, and so curved in volts. These shares of each step in λ draw that.
const BETWEEN_STATES: [f64; 4] = [1.0 / 16.0, 1.0 / 4.0, 9.0 / 16.0, 1.0];

pub fn describe(found: Option<&PullIn>, job: &JobFacts) -> Section {
    let mut section = job.section(["pull_in", "Pull-in"], Task::PullIn, found);
    if job.units.is_some() {
        device_figures(&mut section, job);
    } else {
        section.figure(Metric::PullInEpsilon, |found| {
            Some(Finding::remarked(found.epsilon_reading(), manner(found, job)))
        });
        section.figure(["u", "Deepest u then", ""], |found| Some(Finding::of(Cell::rough(found.u))));
    }
    section.table(table(found, job));
    section.table(curve_table(found, job));
    section.chart(|found| Some(deflection_chart(found, job)));
    if !ramps_voltage(job) {
        section.chart(capacitance_chart);
    }
    section.finish()
}

fn ramps_voltage(job: &JobFacts) -> bool {
    job.asks("/ramp") && Driven::of(&job.request["ramp"]) == Driven::Voltage
}

fn device_figures(section: &mut SectionBuilder<PullIn>, job: &JobFacts) {
    section
        .figure(Metric::PullInVoltage, |found| Some(Finding::remarked(found.voltage_reading()?, manner(found, job))));
    if job.units.as_ref().is_some_and(|units| units.has_mass) {
        section.figure(["dynamic_voltage", "Pull-in by a step", "V"], |found| {
            let reading = Reading { value: found.dynamic_voltage?, error: found.dynamic_voltage_error };
            Some(Finding::remarked(reading, "with no damping"))
        });
    }
    section.figure(["deflection", "Deflection at pull-in", job.length_unit()], |found| {
        Some(match found.is_bowed_up() {
            true => Finding::remarked(Cell::rough(-found.rise?), "at its highest"),
            false => Finding::of(Cell::rough(found.deflection?)),
        })
    });
    section.figure(["peak_stress", "Surface stress then", "Pa"], |found| {
        Some(found.peak_stress.as_ref()?.finding("", job))
    });
    // A ramp gives it too, with an error.
    if !ramps_voltage(job) {
        section.figure(Metric::CapacitanceUpFarads, |found| Some(Finding::remarked(found.capacitance_up()?, "at 0 V")));
    }
}

fn manner(found: &PullIn, job: &JobFacts) -> String {
    let way = match found.instability {
        Some(Instability::Tip) => "by tipping, ",
        Some(Instability::Contact) => "by contact with no snap, ",
        _ => "",
    };
    let fringe = found.fringing_error.map(|error| format!("; the fringing model adds ± {}", percent(error)));
    let place = match found.rises {
        true => format!("upwards, highest at {}", job.places(&[found.point])),
        false if found.is_bowed_up() => "while it still bows upwards".into(),
        false => format!("deepest at {}", job.places(&[found.point])),
    };
    format!("{way}{place}{}", fringe.unwrap_or_default())
}

fn table(found: Option<&PullIn>, job: &JobFacts) -> Table {
    job.data_table(["pull_in", "Pull-in"], found.into_iter())
        .data("voltage", "V", |found| found.voltage)
        .data("voltage_error", "V", |found| found.voltage_reading()?.error)
        .data("dynamic_voltage", "V", |found| found.dynamic_voltage)
        .data("epsilon", "", |found| found.epsilon)
        .data("epsilon_error", "", |found| found.epsilon_error)
        .data("instability", "", |found| found.instability)
        .point(job.length_unit(), |found| Some(found.point))
        .data("u", "", |found| found.u)
        .data("deflection", job.length_unit(), |found| found.deflection)
        .data("capacitance", "F", |found| found.curve.last()?.capacitance_farads)
        .data("peak_stress", "Pa", |found| Some(found.peak_stress.as_ref()?.pascals_clear_of_corners))
        .data("warnings", "", |found| codes(&found.warnings))
        .data("dynamic_voltage_error", "V", |found| found.dynamic_voltage_error)
        .data("peak_stress_error", "Pa", |found| found.peak_stress.as_ref()?.pascals_error)
        .data("rise", job.length_unit(), |found| found.rise)
        .into()
}

fn curve_table(found: Option<&PullIn>, job: &JobFacts) -> Table {
    let gap = job.units.as_ref().map(|units| units.air_gap);
    job.data_table(["pull_in_curve", "Pull-in curve"], found.iter().flat_map(|found| &found.curve))
        .data("voltage", "V", |state| state.voltage)
        .data("lambda", "", |state| state.lambda)
        .data("u", "", |state| state.u)
        .data("deflection", job.length_unit(), |state| Some(0.0 - state.u * gap?))
        .data("capacitance_ratio", "", |state| state.capacitance)
        .data("capacitance", "F", |state| state.capacitance_farads)
        .into()
}

fn deflection_chart(found: &PullIn, job: &JobFacts) -> Chart {
    let (x, y) = match found.voltage {
        Some(_) => (job.load_axis(), job.length_axis("Deflection")),
        None => (Axis::new("λ = 1/ε²", ""), Axis::new("Deepest u", "gaps")),
    };
    let at = |lambda: f64, u: f64| match found.voltage {
        Some(voltage) => [voltage * (lambda / found.lambda).sqrt(), 0.0 - u * job.air_gap()],
        None => [lambda, u],
    };
    let steps = found.curve.windows(2).flat_map(|pair| {
        let (from, to) = (&pair[0], &pair[1]);
        BETWEEN_STATES
            .map(|share| at(from.lambda + share * (to.lambda - from.lambda), from.u + share * (to.u - from.u)))
    });
    let start = found.curve.first().map(|first| at(first.lambda, first.u));
    let end = at(found.lambda, found.u);
    let text = format!("Pull-in at {}", load(found.epsilon, found.voltage));
    Chart {
        dots: vec![Dot { at: end, text, line: 0, index: None }],
        marks: vec![Mark::at_x(end[0], "pull-in")],
        is_detail: true,
        ..Chart::new("pull_in_curve", "Pull-in curve", x, y).through(start.into_iter().chain(steps))
    }
}

fn capacitance_chart(found: &PullIn) -> Option<Chart> {
    let states = found.curve.iter().map(|state| Some([state.voltage?, state.capacitance_farads?]));
    let states: Vec<[f64; 2]> = states.collect::<Option<_>>()?;
    let y = Axis::suiting("Capacitance", "F", states.iter().map(|[_, farads]| *farads));
    let points: Vec<[f64; 2]> = states.iter().map(|[volts, farads]| [*volts, farads / y.size]).collect();
    let chart = Chart::new("capacitance", "Capacitance against voltage", Axis::new("Voltage", "V"), y);
    Some(Chart { remark: "up to pull-in".into(), ..chart.through(points) })
}
