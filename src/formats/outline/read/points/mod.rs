//! Point lists: a corner a row, as typed or as saved from a spreadsheet.

mod columns;
mod rows;

use std::collections::BTreeMap;

use super::affine::Affine;
use super::shape::{Shape, polygon};
use super::sheet::{Remark, Sheet, too_many_curves};
use super::{Drawing, Format};
use crate::numerics::geometry::Point;
use crate::study::refusal::{Refusal, quoted};
use columns::Header;
use rows::{Decimal, Row, number};

/// Rows allowed beside the points, for titles and footers.
const MOST_TEXT_ROWS: usize = 1000;
const MOST_COLUMNS: usize = 64;

pub fn read(text: &str, mut sheet: Sheet) -> Result<Drawing, Refusal> {
    let most_rows = sheet.max_curves.saturating_add(MOST_TEXT_ROWS);
    let rows: Vec<Row> = rows::rows(text).take(most_rows).collect();
    if rows.len() == most_rows {
        return Err(too_many_curves("The point list", sheet.max_curves));
    }
    let decimal = decimal_mark(&rows);
    let body = body(&rows, decimal, &mut sheet)?;
    if decimal == Decimal::Comma {
        sheet.note(None, Remark::assumed("Commas within numbers were read as decimal marks"));
    }
    let above = rows::lines(text).take(body[0].line - 1);
    let header = above.filter_map(|line| Header::read(line, &body[0], decimal)).last();
    let table: Vec<Vec<f64>> = body.iter().map(|row| row.numbers(decimal).collect()).collect();
    let named = header.as_ref().and_then(|header| header.columns);
    let [x, y] = named.or_else(|| columns::by_content(&table)).ok_or_else(|| {
        let cause = format!("has {} numbers, and it is not clear which are x and y", table[0].len());
        refusal(&body[0], &cause, "Keep two columns, or name them `x` and `y` in a header")
    })?;
    if table[0].len() > 2 {
        let message = format!("Numbers {} and {} of each row were read as x and y, and the rest skipped", x + 1, y + 1);
        sheet.note(None, Remark::assumed(message));
    }
    let units = header.map(|header| header.units).unwrap_or_default();
    if matches!(units, [Some(x), Some(y)] if x != y) {
        return Err(Refusal::new("The header gives x and y different units. Give both in one unit."));
    }
    let points: Vec<Point> = table.iter().map(|numbers| Point::new(numbers[x], numbers[y])).collect();
    draw_rings(body, &points, &mut sheet)?;
    Ok(sheet.finish(Format::Points, units[0].or(units[1])))
}

fn refusal(row: &Row, cause: &str, advice: &str) -> Refusal {
    Refusal::new(format!("Line {} of the point list, {}, {cause}. {advice}.", row.line, quoted(row.text.trim())))
}

/// Commas are decimal if most rows that have one between digits still hold two numbers when it is read so.
fn decimal_mark(rows: &[Row]) -> Decimal {
    let has_comma = |row: &&Row| row.fields(Decimal::Comma).any(|field| field.contains(',') && number(field).is_some());
    let (pairs, singles): (Vec<&Row>, Vec<&Row>) =
        rows.iter().filter(has_comma).partition(|row| row.numbers(Decimal::Comma).nth(1).is_some());
    if pairs.len() > singles.len() { Decimal::Comma } else { Decimal::Point }
}

/// The run of rows that hold points. Text may stand above and below it, but a damaged point is never skipped.
fn body<'a>(rows: &'a [Row<'a>], decimal: Decimal, sheet: &mut Sheet) -> Result<&'a [Row<'a>], Refusal> {
    let patterns: Vec<_> = rows.iter().map(|row| row.pattern(decimal)).collect();
    let mut counts = BTreeMap::new();
    for &pattern in patterns.iter().filter(|(numbers, _)| (2..=MOST_COLUMNS).contains(numbers)) {
        *counts.entry(pattern).or_insert(0) += 1;
    }
    let Some((usual, 3..)) = counts.into_iter().max_by_key(|&(_, count)| count) else {
        return Err(Refusal::new(
            "The file is not GDSII, DXF or SVG, nor a list of three or more points. Give x and y of one point on each \
             line; with curl, send the file by `--data-binary @FILE`, which keeps the line ends.",
        ));
    };
    let first = patterns.iter().position(|&pattern| pattern == usual).unwrap_or_default();
    let last = patterns.iter().rposition(|&pattern| pattern == usual).unwrap_or_default();
    for (index, row) in rows.iter().enumerate().filter(|&(index, _)| patterns[index] != usual) {
        let fields = row.fields(decimal).count();
        let (numbers, starts_with_number) = patterns[index];
        let is_count = index < first && fields == 1 && row.numbers(decimal).eq([(last + 1 - first) as f64]);
        let is_as_wide = fields == rows[first].fields(decimal).count() && numbers + 1 >= usual.0;
        let is_total = ["total", "sum"].iter().any(|word| row.text.to_lowercase().contains(word));
        let is_numeric = row.fields(decimal).all(|field| field.contains(|c: char| c.is_ascii_digit()));
        let is_like_point =
            numbers > 0 && is_numeric || is_as_wide && (starts_with_number || index > last && !is_total);
        if (first..last).contains(&index) || is_like_point && !is_count {
            let cause = format!("is not a point with {} numbers like line {}", usual.0, rows[first].line);
            return Err(refusal(row, &cause, "Mend it, without thousands separators, or start it with `#`"));
        }
        if Header::read(row.text, &rows[first], decimal).is_none() {
            let message = format!("Line {}, {}, is no point and was skipped", row.line, quoted(row.text.trim()));
            sheet.note(None, Remark::skipped(message));
        }
    }
    Ok(&rows[first..=last])
}

/// An empty row starts a new ring only after a ring that has returned to its first point.
fn draw_rings(rows: &[Row], points: &[Point], sheet: &mut Sheet) -> Result<(), Refusal> {
    let (layer, mut start) = (sheet.layer(""), 0);
    for end in 1..=points.len() {
        let is_closed = end - start > 3 && points[start] == points[end - 1];
        if end == points.len() || rows[end].follows_blank && is_closed {
            let sides = polygon(&points[start..end]);
            if sides.len() < 3 {
                return Err(refusal(&rows[start], "starts a ring of fewer than three corners", "Add the others"));
            }
            sheet.draw(layer, &Shape::Stroke(sides), &Affine::identity())?;
            start = end;
        } else if rows[end].follows_blank && rows[end].line != rows[end - 1].line {
            let message = "An empty row was read past; to end a ring there, repeat its first point before it";
            sheet.note(Some(layer), Remark::assumed(message).at(points[end]));
        }
    }
    Ok(())
}
