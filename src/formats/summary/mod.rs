//! A printable page of a job: its doubts, figures, inputs and pictures. It needs no other file.

mod inputs;

use super::picture::{Map, StatePicture, Subject, chart, escaped};
use study::Report;
use study::description::{Description, Notice, Section, Table};
use study::json::name_of;
use study::result::Slab;

const STYLE: &str = include_str!("style.css");
/// Some ten pages. A longer table is for a program to read.
const MOST_ROWS: usize = 500;

pub struct Summary {
    pub report: Report,
    pub shapes: Vec<StatePicture>,
    /// Which job it is.
    pub origin: String,
}

impl Summary {
    pub fn page(self) -> String {
        let Self { report, shapes, origin } = self;
        let description = report.describe(None);
        let name = escaped(super::job_name(&report.request).unwrap_or("Summary"));
        let doubts = doubts(&description);
        let figures: String = description.sections.iter().map(|section| figures(section, &description)).collect();
        let inputs: String = inputs::rows(&report).iter().map(|input| row("td", input)).collect();
        let tables: String = description.tables().filter(|table| table.is_for_readers()).map(table).collect();
        let pictures = pictures(&report, &description, shapes);
        let (meaning, left_out) = (meaning_of_errors(&report), inputs::left_out(&report.request));
        let (origin, version) = (escaped(&origin), env!("CARGO_PKG_VERSION"));
        format!(
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{name}</title>
<style>
{STYLE}</style>
<h1>{name}</h1>
{doubts}<main>
<table class="figures">
{figures}</table>
<table class="inputs">
<tr><th colspan="2"><h2>Inputs</h2></th></tr>
{inputs}</table>
</main>
<div class="tables">
{tables}</div>
<div class="pictures">
{pictures}</div>
<footer><p>{meaning} {left_out}</p>{origin} Written by touchdown {version}.</footer>
</html>
"#
        )
    }
}

/// Why figures are missing, and why those given may be wrong.
fn doubts(description: &Description) -> String {
    let item = |notice: &Notice| format!("<li><b>{}.</b> {}</li>\n", escaped(&notice.title), prose(&notice.message));
    let notices: String = description.notices.iter().map(item).collect();
    let list = if notices.is_empty() { notices } else { format!("<ul class=\"notices\">\n{notices}</ul>\n") };
    let reason =
        description.standing.reason.as_deref().map(|text| format!("<p class=\"reason\">{}</p>\n", prose(text)));
    reason.unwrap_or_default() + &list
}

fn figures(section: &Section, description: &Description) -> String {
    let mut html = format!("<tr><th colspan=\"3\"><h2>{}</h2></th></tr>\n", escaped(&section.title));
    if let Some(reason) = description.reason_of(section) {
        html += &format!("<tr><td colspan=\"3\">{}</td></tr>\n", prose(reason));
    }
    for figure in &section.figures {
        html += &row("td", [&figure.heading.label, &figure.text, &figure.remark]);
    }
    html
}

fn table(table: &Table) -> String {
    let (columns, rows) = (table.shown(), table.thinned_rows(MOST_ROWS));
    let head = row("th", columns.iter().map(|(label, _)| label));
    let body: String = rows.iter().map(|&index| row("td", columns.iter().map(|(_, texts)| &texts[index]))).collect();
    let thinned = match rows.len() < table.row_count {
        true => format!("<p>{} of {} rows are shown. The CSV file has all.</p>\n", rows.len(), table.row_count),
        false => String::new(),
    };
    format!("<section><h2>{}</h2>\n{thinned}<table>\n{head}{body}</table></section>\n", escaped(&table.title))
}

fn row(tag: &str, cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let cells: String = cells.into_iter().map(|cell| format!("<{tag}>{}</{tag}>", prose(cell.as_ref()))).collect();
    format!("<tr>{cells}</tr>\n")
}

/// What stands between backticks is the name of a field.
fn prose(text: &str) -> String {
    let parts: Vec<String> = text.split('`').map(escaped).collect();
    let is_code = |index: usize| index % 2 == 1 && index + 1 < parts.len();
    let marked =
        |(index, part): (usize, &String)| if is_code(index) { format!("<code>{part}</code>") } else { part.clone() };
    parts.iter().enumerate().map(marked).collect()
}

fn pictures(report: &Report, description: &Description, shapes: Vec<StatePicture>) -> String {
    let Report { request, runs, answers, .. } = report;
    let subject = || Subject::of(request).unnamed();
    let map = answers.skeleton.as_ref().map(|skeleton| Map { subject: &subject(), skeleton, runs, answers }.draw());
    let shapes = shapes.into_iter().map(|shape| StatePicture { subject: subject(), ..shape }.draw_deflection());
    let charts = description.sections.iter().flat_map(|section| &section.charts);
    let charts = charts.filter(|chart| !chart.is_detail).filter_map(chart);
    let section = answers.skeleton.as_ref().and_then(|skeleton| cross_section(&skeleton.section));
    let all = map.into_iter().chain(shapes).chain(charts);
    all.map(|svg| format!("<figure>{}</figure>\n", String::from_utf8_lossy(&svg))).chain(section).collect()
}

fn cross_section(slabs: &[Slab]) -> Option<String> {
    /// In the font's size.
    const LINE: f64 = 1.6;
    let height = slabs.iter().map(|slab| slab.to[1]).reduce(f64::max)?;
    let block = |Slab { kind, label, from: [left, bottom], to: [right, top] }: &Slab| {
        let [left, width, bottom, height] =
            [100.0 * left, 100.0 * (right - left), LINE * bottom, LINE * (top - bottom)];
        let place = format!("left:{left:.2}%;width:{width:.2}%;bottom:{bottom:.2}em;height:{height:.2}em");
        format!("<div class=\"{}\" style=\"{place}\">{}</div>", name_of(kind).unwrap_or_default(), escaped(label))
    };
    let (blocks, height): (String, _) = (slabs.iter().map(block).collect(), LINE * height);
    Some(format!(
        "<figure><h2>Cross-section, not to scale</h2><div class=\"slabs\" style=\"height:{height:.2}em\">{blocks}</div></figure>\n"
    ))
}

fn meaning_of_errors(report: &Report) -> &'static str {
    match report.answers.findings.statistics {
        Some(_) => {
            "± is the error of the sampling and the solver only. It leaves out errors of the model, and of the \
             spreads that were given, which are usually far larger."
        }
        None => {
            "± is an estimate of the numerical error only. It leaves out errors of the model and of the inputs, which \
             are usually far larger. A figure without one has no estimate."
        }
    }
}
