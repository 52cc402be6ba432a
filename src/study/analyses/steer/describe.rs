//! The figures and tables of a steered landing.

use super::result::Steering;
use crate::Task;
use crate::description::notation::load;
use crate::description::{Cell, Finding, JobFacts, Section};

pub fn describe(steering: Option<&Steering>, job: &JobFacts) -> Section {
    let mut section = job.section(["steer", "Steered landing"], Task::Review, steering);
    if steering.is_some_and(|best| !best.is_final) {
        section.stands_as(job.why_missing(Task::Review));
    }
    let unit = job.length_unit();
    section.figure(["miss", "Miss", unit], |best| {
        let verdict = match (best.is_final, best.hits) {
            (false, _) => "of the best layout so far",
            (_, true) => "it lands on the targets, and nowhere else",
            (_, false) => "no layout was found that hits",
        };
        Some(best.miss.map_or(Finding::NoneExists("a load does not land the plate".into()), |miss| {
            Finding::remarked(Cell::Against(miss, job.size), verdict)
        }))
    });
    section.figure(["lead", "Lead over the next trough", ""], |best| {
        Some(best.lead.map_or(Finding::NoneExists("there is no other trough".into()), |lead| {
            Finding::remarked(Cell::rough(lead), "in scaled time")
        }))
    });
    let holes = steering
        .iter()
        .flat_map(|best| best.centers.iter().enumerate().map(|(hole, center)| (*center, best.drifts.get(hole))));
    let holes = job
        .table(["steer_holes", "Placed holes"], holes)
        .point(unit, |(center, _)| Some(*center))
        .words("Centre", |(center, _)| Some(job.places(&[*center])))
        .column(["drift", "Landing moves if it is 1% off", unit], |(_, drift)| {
            Some((*drift)?.map_or(Cell::Worded(serde_json::Value::Null, "it may not land".into()), |drift| {
                Cell::Against(drift, job.size)
            }))
        });
    section.table(holes);
    let runs = job
        .table(["steer", "Landings of the steered plate"], steering.iter().flat_map(|best| &best.runs))
        .data("epsilon", "", |run| run.epsilon)
        .data("voltage", "V", |run| run.voltage)
        .words("Load", |run| Some(load(run.epsilon, run.voltage)))
        .point(unit, |run| run.points.first().copied())
        .words("Lands at", |run| Some(job.places(&run.points)))
        .column(["miss", "Miss", unit], |run| Some(Cell::Against(run.miss?, job.size)))
        .column(["lead", "Lead", ""], |run| run.lead.map(Cell::rough))
        .column(["lead_seconds", "Lead in time", "s"], |run| run.lead_seconds.map(Cell::rough));
    section.table(runs);
    section.finish()
}
