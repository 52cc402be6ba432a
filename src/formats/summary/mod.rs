//! One printable page of a job: its inputs, figures, pictures and doubts. It needs no other file.

mod charts;
mod inputs;
mod notation;
mod results;

use super::Report;
use super::picture::{Map, StatePicture, Subject, escaped};
use study::result::Warning;

const STYLE: &str = include_str!("style.css");
const MOST_PICTURES: usize = 4;
const OTHERS_DIFFER: &str = "That is the first case; the others have figures of their own, in the JSON result";

type Row = Vec<String>;

struct Table {
    title: String,
    headings: Row,
    rows: Vec<Row>,
}

pub struct Summary {
    pub report: Report,
    pub shapes: Vec<StatePicture>,
    /// Why figures may be missing.
    pub shortfall: Option<String>,
    /// Which job it is.
    pub origin: String,
}

impl Summary {
    pub fn page(self) -> String {
        let Self { report, shapes, shortfall, origin } = self;
        let name = escaped(super::job_name(&report.request).unwrap_or("Summary"));
        let shortfall =
            shortfall.map(|text| format!("<p class=\"shortfall\">{}</p>\n", escaped(&text))).unwrap_or_default();
        let results: String = results::tables(&report).iter().map(Table::html).collect();
        let inputs = Table { title: "Inputs".into(), headings: Vec::new(), rows: inputs::rows(&report) }.html();
        let figure = |svg: &Vec<u8>| format!("<figure>{}</figure>\n", String::from_utf8_lossy(svg));
        let pictures: String = pictures(&report, shapes).iter().map(figure).collect();
        let doubts: String = doubts(&report).iter().map(|doubt| format!("<li>{}</li>\n", escaped(doubt))).collect();
        let (origin, version) = (escaped(&origin), env!("CARGO_PKG_VERSION"));
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{name}</title>\n<style>\n{STYLE}</style>\n<h1>{name}</h1>\n{shortfall}\
             <main>\n<div class=\"results\">\n{results}</div>\n<div>\n{inputs}</div>\n{pictures}</main>\n\
             <h2>How far to trust it</h2>\n<ul>\n{doubts}</ul>\n<footer>{origin} Written by touchdown {version}.</footer>\n</html>\n"
        )
    }
}

impl Table {
    fn html(&self) -> String {
        let line = |tag: &str, cells: &Row| {
            let cells: String = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))).collect();
            format!("<tr>{cells}</tr>\n")
        };
        let headings = if self.headings.is_empty() { String::new() } else { line("th", &self.headings) };
        let rows: String = self.rows.iter().map(|row| line("td", row)).collect();
        format!("<h2>{}</h2>\n<table>\n{headings}{rows}</table>\n", escaped(&self.title))
    }
}

fn pictures(report: &Report, shapes: Vec<StatePicture>) -> Vec<Vec<u8>> {
    let Report { request, runs, answers, .. } = report;
    let subject = || Subject::of(request).unnamed();
    let map = answers.skeleton.as_ref().map(|skeleton| Map { subject: &subject(), skeleton, runs, answers }.draw());
    let shapes = shapes.into_iter().map(|shape| StatePicture { subject: subject(), ..shape }.draw_deflection());
    let mut pictures: Vec<_> = map.into_iter().chain(charts::capacitance(report)).chain(shapes).collect();
    pictures.extend(charts::gap(report).into_iter().chain(charts::variants(report)));
    pictures.truncate(MOST_PICTURES);
    pictures
}

/// One for each code. A message may hold a size, so it says when that is not the same for all.
fn warnings(Report { runs, variants, answers, .. }: &Report) -> Vec<Warning> {
    let shown = answers.findings.found.as_ref().map_or(&variants[..], std::slice::from_ref);
    let of_runs = runs.iter().flat_map(|run| &run.warnings);
    let of_variants = shown.iter().flat_map(|variant| &variant.warnings);
    let all: Vec<&Warning> = answers.warnings().chain(of_runs).chain(of_variants).collect();
    let mut firsts = Warning::worst_of_each_code(all.iter().copied());
    for first in &mut firsts {
        if all.iter().any(|other| other.code == first.code && other.message != first.message) {
            first.message = format!("{}. {OTHERS_DIFFER}", first.message.trim_end_matches('.'));
        }
    }
    firsts
}

fn doubts(report: &Report) -> Vec<String> {
    let Report { request, answers, .. } = report;
    let warnings = warnings(report);
    let notes = answers.skeleton.iter().flat_map(|skeleton| &skeleton.outline_notes);
    let notes = notes.filter(|note| warnings.iter().all(|warning| warning.code != note.code)).map(|note| &note.message);
    let messages = warnings.iter().map(|warning| &warning.message).chain(notes);
    let meaning = match answers.findings.statistics {
        Some(_) => {
            "± is the error of the sampling and the solver only. It leaves out errors of the model, and of the \
                    spreads that were given, which are usually far larger."
        }
        None => {
            "± is an estimate of the numerical error only. It leaves out errors of the model and of the inputs, which \
                 are usually far larger. A figure without one has no estimate."
        }
    };
    let sentences = messages.map(|message| format!("{}.", capitalised(message.trim_end_matches('.')).replace('`', "")));
    [meaning.into(), inputs::left_out(request)].into_iter().chain(sentences).collect()
}

/// Only ASCII changes, since a symbol such as ε must stay as it is.
fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}
