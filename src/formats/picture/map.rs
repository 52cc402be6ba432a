//! The plate, its skeleton, and where it touches down at each load.

use super::figure::Figure;
use super::marks::{self, Marker};
use super::scale::{Scale, colour};
use super::{Subject, Xy, counted, load, touchdown_points};
use study::result::{Answers, Outcome, Run, Skeleton};

/// So many that the bar looks smooth.
const BAR_BANDS: usize = 96;

pub struct Map<'a> {
    pub subject: &'a Subject,
    pub skeleton: &'a Skeleton,
    pub runs: &'a [Run],
    pub answers: &'a Answers,
}

impl Map<'_> {
    pub fn draw(&self) -> Vec<u8> {
        let mut figure = Figure::around(self.skeleton.outline.iter().flatten());
        figure.clipped(|figure| self.draw_plate(figure));
        let deepest = self.answers.pull_in.iter().map(|pull_in| (pull_in.point, "#e8590c"));
        figure.markers("Deepest at pull-in", Marker::Diamond, deepest);
        self.draw_runs(&mut figure);
        figure.clipped(|figure| self.draw_limiters(figure));
        let topic = if self.runs.is_empty() { "Plate and skeleton" } else { "Touchdown map" };
        figure.finish(self.subject, topic, &self.facts())
    }

    fn draw_plate(&self, figure: &mut Figure) {
        let Skeleton { outline, edges, electrode, stops, borders, branches, .. } = self.skeleton;
        // The stretches of a ring follow each other, and its last ends on its first point.
        let mut moving: Vec<Vec<Xy>> = Vec::new();
        for edge in edges {
            match moving.last_mut().filter(|ring| ring.first() != ring.last()) {
                Some(ring) => ring.extend(&edge.points),
                None => moving.push(edge.points.clone()),
            }
        }
        if (area(outline) - area(&moving)) * figure.pixels_per_unit.powi(2) > 1.0 {
            figure.lines(outline, marks::ANCHOR);
            figure.explain_area("Anchor", marks::ANCHOR);
        }
        figure.lines(&moving, marks::PLATE);
        if !electrode.is_empty() {
            figure.lines(electrode, marks::ELECTRODE);
            figure.explain_area("Electrode", marks::ELECTRODE);
        }
        if !stops.is_empty() {
            figure.lines(stops, marks::STOP);
            figure.explain_area("Stop", marks::STOP);
        }
        if !borders.is_empty() {
            figure.lines(borders, marks::BORDER);
            figure.explain_line("Step in the section", marks::BORDER);
        }
        figure.lines(branches.iter().map(|branch| &branch.points), marks::SKELETON);
        figure.explain_line("Skeleton", marks::SKELETON);
        figure.edges(edges);
    }

    fn draw_runs(&self, figure: &mut Figure) {
        let load_of = |run: &Run| run.voltage.unwrap_or(run.epsilon);
        let landed: Vec<&Run> = self.runs.iter().filter(|run| run.outcome == Outcome::Touchdown).collect();
        let Some(first) = landed.first() else { return };
        let scale = Scale::of_loads(landed.iter().map(|run| load_of(run)));
        let colours: Vec<String> =
            landed.iter().map(|run| colour(scale.map_or(0.5, |scale| scale.fraction(load_of(run))))).collect();
        let coloured = |points_of: fn(&Run) -> &[Xy]| {
            let runs = landed.iter().zip(&colours);
            runs.flat_map(move |(run, colour)| points_of(run).iter().map(move |&point| (point, colour.as_str())))
        };
        let label = match scale {
            Some(_) => "Touchdown".into(),
            None => format!("Touchdown at {}", load(first.epsilon, first.voltage)),
        };
        let predicted = coloured(|run| run.prediction.as_ref().map_or(&[], |prediction| &prediction.points));
        figure.markers("Predicted", Marker::Cross, predicted);
        figure.markers(&label, Marker::Dot, coloured(touchdown_points));
        if let Some(scale) = scale {
            let transitions = self.answers.findings.transitions.iter().flatten();
            let loads: Vec<f64> = transitions.map(|change| change.voltage.unwrap_or(change.epsilon)).collect();
            let name = if first.voltage.is_some() { "Voltage (V)" } else { "ε" };
            figure.colour_bar(name, scale, BAR_BANDS, ("Transition", &loads));
        }
    }

    fn draw_limiters(&self, figure: &mut Figure) {
        let radius = self.subject.limiter_radius.unwrap_or_default() * figure.pixels_per_unit;
        for limiter in self.answers.findings.limiters.iter().flatten() {
            let (label, style) = match limiter.covers_touchdown {
                true => ("Limiter site", marks::LIMITER),
                false => ("Limiter site for a close trough", marks::SPARE_LIMITER),
            };
            figure.add(&marks::circle(figure.pixel(limiter.point), radius.max(1.0), style));
            figure.explain(label, marks::circle([0.0, 0.0], 7.0, style));
        }
        for centre in self.answers.findings.hold.iter().flat_map(|hold| &hold.centers) {
            figure.add(&marks::circle(figure.pixel(*centre), radius.max(1.0), marks::STOP));
            figure.explain("Placed stop", marks::circle([0.0, 0.0], 7.0, marks::STOP));
        }
    }

    fn facts(&self) -> Vec<String> {
        let with = |outcome| self.runs.iter().filter(|run| run.outcome == outcome).count();
        let warnings = self.runs.iter().flat_map(|run| &run.warnings).chain(self.answers.warnings());
        let warnings = study::result::Warning::worst_of_each_code(warnings).len();
        let counts = [
            (self.runs.len(), counted(self.runs.len(), "run")),
            (with(Outcome::Equilibrium), format!("{} at rest", with(Outcome::Equilibrium))),
            (with(Outcome::Ringing), format!("{} ringing", with(Outcome::Ringing))),
            (with(Outcome::Failed), format!("{} failed", with(Outcome::Failed))),
            (warnings, format!("{} in the result", counted(warnings, "warning"))),
        ];
        let pull_in =
            self.answers.pull_in.iter().map(|fold| format!("pull-in at {}", load(fold.epsilon, fold.voltage)));
        counts.into_iter().filter(|(count, _)| *count > 0).map(|(_, words)| words).chain(pull_in).collect()
    }
}

/// Of closed rings, whose holes run the other way round.
fn area(rings: &[Vec<Xy>]) -> f64 {
    let twice =
        |ring: &Vec<Xy>| ring.windows(2).map(|side| (side[0][0] - side[1][0]) * (side[0][1] + side[1][1])).sum::<f64>();
    rings.iter().map(twice).sum::<f64>().abs() / 2.0
}
