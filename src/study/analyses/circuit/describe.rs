//! The figure and the table of a circuit model's checks.

use super::result::{Circuit, CircuitCheck};
use crate::Task;
use crate::description::notation::{measured, percent, volts};
use crate::description::{Cell, Finding, JobFacts, Section};

impl CircuitCheck {
    /// It may hold an electrode's name.
    pub fn label(&self) -> String {
        let bias = self.voltage.map(|voltage| format!(" at {}", volts(voltage)));
        let alone = self.electrode.as_ref().map(|name| format!(" of {name} alone"));
        format!("{}{}", self.figure.label(), bias.or(alone).unwrap_or_default())
    }
}

pub fn describe(circuit: Option<&Circuit>, job: &JobFacts) -> Section {
    let mut section = job.section(["circuit", "Circuit model"], Task::Circuit, circuit);
    section.figure(["circuit_error", "Circuit model's worst error", ""], |circuit| {
        let worst =
            circuit.checks.iter().max_by(|a, b| (a.error / a.limit).abs().total_cmp(&(b.error / b.limit).abs()))?;
        let remark = format!("{}; the model holds up to {}", worst.label(), volts(circuit.up_to));
        Some(Finding::remarked(Cell::Worded(worst.error.into(), percent(worst.error)), remark))
    });
    let shown = |value: Option<f64>, check: &CircuitCheck| {
        let text = value.map_or("none".into(), |value| measured(value, None, check.figure.unit()));
        Some(Cell::Worded(value.into(), text))
    };
    let table = job
        .table(["circuit", "Checks of the circuit model"], circuit.iter().flat_map(|circuit| &circuit.checks))
        .data("figure", "", |check| check.figure)
        .words("Figure", |check| Some(check.label()))
        .data("voltage", "V", |check| check.voltage)
        .data("electrode", "", |check| check.electrode.clone())
        .column(["full", "Full model", ""], |check| shown(check.full, check))
        .column(["model", "Circuit", ""], |check| shown(check.model, check))
        .data("unit", "", |check| check.figure.unit())
        .column(["error", "Error", ""], |check| Some(Cell::Worded(check.error.into(), percent(check.error))))
        .column(["limit", "Passes within", ""], |check| Some(Cell::Worded(check.limit.into(), percent(check.limit))));
    section.table(table);
    section.finish()
}
