//! The figures and tables of transitions, limiter sites and placed stops.

use super::result::{Hold, Limiter, Transition};
use crate::Task;
use crate::description::notation::{load, volts};
use crate::description::{Cell, Finding, JobFacts, Mark, Reading, Section};

pub fn transition_marks(transitions: &[Transition]) -> Vec<Mark> {
    let mark =
        |change: &Transition| Mark::at_x(change.voltage.unwrap_or(change.epsilon), Cell::name(change.kind).shown(""));
    transitions.iter().map(mark).collect()
}

pub fn describe_transitions(transitions: Option<&[Transition]>, job: &JobFacts) -> Section {
    let mut section = job.section(["transitions", "Changes of the landing place"], Task::Review, transitions);
    section.figure(["transitions", "Transitions", ""], |transitions| match transitions.len() {
        0 => Some(Finding::NoneExists("the landing place does not jump, merge or split in this range".into())),
        count => Some(Finding::of(Cell::count(count))),
    });
    let at = |change: &&Transition| match change.voltage {
        Some(voltage) => {
            Cell::from(Reading::with_relative_error(voltage, change.epsilon_error / change.epsilon)).shown("V")
        }
        None => format!("ε = {}", Cell::from(Reading::new(change.epsilon, change.epsilon_error)).shown("")),
    };
    // A higher voltage is a smaller ε.
    let [before, after] = if job.units.is_some() { ["Just above", "Just below"] } else { ["Just below", "Just above"] };
    let table = job
        .table(["transitions", "Transitions"], transitions.unwrap_or_default())
        .data("voltage", "V", |change| change.voltage)
        .data("epsilon", "", |change| change.epsilon)
        .data("epsilon_error", "", |change| change.epsilon_error)
        .words("Load", |change| Some(at(change)))
        .column(["kind", "Kind", ""], |change| Some(Cell::name(change.kind)))
        .data("points_before", "", |change| change.before.len())
        .data("points_after", "", |change| change.after.len())
        .words(before, |change| Some(job.places(&change.before)))
        .words(after, |change| Some(job.places(&change.after)));
    section.table(table);
    section.finish()
}

pub fn describe_limiters(sites: Option<&[Limiter]>, job: &JobFacts) -> Section {
    let mut section = job.section(["limiters", "Limiters"], Task::Review, sites);
    section.figure(["sites", "Limiter sites", ""], |sites| {
        let covering = sites.iter().filter(|site| site.covers_touchdown).count();
        Some(match sites.len() {
            0 => Finding::NoneExists("no run that was solved touches down".into()),
            count => Finding::remarked(Cell::count(count), format!("{covering} under a touchdown")),
        })
    });
    let loads = |site: &&Limiter| {
        let [from, to] = [0, 1].map(|end| load(site.epsilon_range[end], site.voltage_range.map(|range| range[end])));
        Some(if from == to { from } else { format!("{from} to {}", to.trim_start_matches("ε = ")) })
    };
    let table = job
        .table(["limiters", "Limiter sites"], sites.unwrap_or_default())
        .point(job.length_unit(), |site| Some(site.point))
        .words("Site", |site| Some(job.places(&[site.point])))
        .data("voltage_from", "V", |site| Some(site.voltage_range?[0]))
        .data("voltage_to", "V", |site| Some(site.voltage_range?[1]))
        .data("epsilon_from", "", |site| site.epsilon_range[0])
        .data("epsilon_to", "", |site| site.epsilon_range[1])
        .words("Loads", loads)
        .column(["covers_touchdown", "Covers", ""], |site| {
            let words = if site.covers_touchdown { "a touchdown" } else { "a trough that runs close" };
            Some(Cell::Worded(site.covers_touchdown.into(), words.into()))
        });
    section.table(table);
    section.finish()
}

pub fn describe_hold(hold: Option<&Hold>, job: &JobFacts) -> Section {
    let mut section = job.section(["hold", "Stops that hold"], Task::Review, hold);
    let asked = volts(job.request["limiters"]["hold_to"].as_f64().unwrap_or_default());
    let reading = |hold: &Hold, value: f64| Reading::with_relative_error(value, hold.relative_error);
    section.figure(["stops", "Stops placed", ""], |hold| {
        let verdict = if hold.holds { "the plate stays off the substrate up to" } else { "they fall short of" };
        Some(Finding::remarked(Cell::count(hold.centers.len()), format!("{verdict} {asked}")))
    });
    section.figure(["collapse_voltage", "Collapse onto the substrate", "V"], |hold| {
        let reason = match hold.holds {
            true => format!("not up to four times {asked}"),
            false => "the plate lies there before any voltage".into(),
        };
        Some(Finding::or_none(hold.collapse_voltage.map(|voltage| reading(hold, voltage)), &reason))
    });
    section.figure(["release_voltage", "Release from the stops", "V"], |hold| {
        let reason =
            if hold.holds { "the plate does not land on them, or does not leave them" } else { "they do not hold" };
        Some(Finding::or_none(hold.release_voltage.map(|voltage| reading(hold, voltage)), reason))
    });
    // Their forces come after those of the request's own stops.
    let placed = hold.into_iter().flat_map(|hold| {
        let first = hold.stop_forces_newtons.len().saturating_sub(hold.centers.len());
        let force = move |index| hold.stop_forces_newtons.get(index).map(|&force| reading(hold, force));
        (first..).zip(&hold.centers).map(move |(index, &centre)| (centre, force(index)))
    });
    let table = job
        .table(["stops", "Placed stops"], placed)
        .point(job.length_unit(), |(centre, _)| Some(*centre))
        .words("Centre", |(centre, _)| Some(job.places(&[*centre])))
        .column(["force", &format!("Force at {asked}"), "N"], |(_, force)| force.map(Cell::from));
    section.table(table);
    section.finish()
}
