//! A job's description as text for a terminal.

use serde_json::Value;

use study::description::{Description, Notice, Section, Severity, Table};

const MOST_ROWS: usize = 40;

/// Warnings come last, where a reader of a long output is looking when it ends.
pub fn render(description: &Description) -> String {
    let mut blocks: Vec<Vec<String>> = Vec::new();
    for section in &description.sections {
        blocks.push(figures(section));
        blocks.extend(section.tables.iter().filter(|table| table.is_for_readers()).map(table));
    }
    // The notes on a layout file were told when it was sent.
    let warnings = description.notices.iter().filter(|notice| notice.severity == Severity::Warning);
    blocks.push(warnings.map(warning).collect());
    let block = |lines: &Vec<String>| lines.iter().map(|line| harmless(line)).collect::<Vec<_>>().join("\n");
    blocks.iter().filter(|lines| !lines.is_empty()).map(block).collect::<Vec<_>>().join("\n\n")
}

fn figures(section: &Section) -> Vec<String> {
    let rows = section.figures.iter().map(|figure| vec![&*figure.heading.label, &figure.text, &figure.remark]);
    let reason = section.standing.reason.iter().map(|reason| format!("  {reason}"));
    [section.title.clone()].into_iter().chain(reason).chain(aligned(rows.collect())).collect()
}

fn table(table: &Table) -> Vec<String> {
    let (columns, shown) = (table.shown(), table.thinned_rows(MOST_ROWS));
    let header = columns.iter().map(|(label, _)| *label).collect();
    let row = |&index: &usize| columns.iter().map(|(_, texts)| texts.get(index).map_or("", String::as_str)).collect();
    let title = match shown.len() < table.row_count {
        true => format!("{}: {} of {} rows. --json and --out give all.", table.title, shown.len(), table.row_count),
        false => table.title.clone(),
    };
    [title].into_iter().chain(aligned([header].into_iter().chain(shown.iter().map(row)).collect())).collect()
}

fn warning(notice: &Notice) -> String {
    format!("Warning ({}): {}", notice.code, notice.message)
}

fn aligned(rows: Vec<Vec<&str>>) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<&str>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("  {cell:width$}")).collect();
        cells.trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// Without the control characters that could drive a terminal.
fn harmless(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A text from a reply, fit to be printed. Empty for anything else.
pub fn words(value: &Value) -> String {
    harmless(value.as_str().unwrap_or_default())
}
