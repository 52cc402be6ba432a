//! Point lists: a corner a row, as typed or as saved from a spreadsheet.

mod columns;
mod rows;

use std::collections::BTreeMap;

use super::notes::Remark;
use super::shape::{Shape, polygon};
use super::sheet::{Sheet, too_many_curves};
use super::{Format, LayoutFile};
use columns::Header;
use numerics::geometry::Point;
use rows::{Decimal, Row, number};
use study::refusal::{CURL_ADVICE, Refusal, quoted};

/// Rows allowed beside the points, for titles and footers.
const MOST_TEXT_ROWS: usize = 1000;
const MOST_COLUMNS: usize = 64;
/// Each line of text is compared with the first point, so that must be short.
const LONGEST_ROW: usize = 2000;

pub fn read(text: &str, mut sheet: Sheet) -> Result<LayoutFile, Refusal> {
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
    let above = rows::lines(text).take(body[0].line - 1).skip(body[0].line.saturating_sub(MOST_TEXT_ROWS));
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
    Ok(sheet.finish(Format::Points, units[0].or(units[1]), None))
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
        let numeric = || rows.iter().filter(|row| row.fields(decimal).all(|field| number(field).is_some()));
        if let Some(row) = numeric().find(|row| row.numbers(decimal).count() == 1).filter(|_| numeric().count() >= 3) {
            return Err(refusal(row, "has only one number, so a column is missing", "Give x and y on each line"));
        }
        return Err(Refusal::new(format!(
            "The file is not GDSII, OASIS, CIF, DXF or SVG, nor a list of three or more points. Give x and y of one point on each \
             line. {CURL_ADVICE} send the file by `--data-binary @FILE`, which keeps the line ends.",
        )));
    };
    let first = patterns.iter().position(|&pattern| pattern == usual).unwrap_or_default();
    let last = patterns.iter().rposition(|&pattern| pattern == usual).unwrap_or_default();
    if rows[first].text.len() > LONGEST_ROW || rows.len() - (last + 1 - first) > MOST_TEXT_ROWS {
        return Err(refusal(&rows[first], "stands among too much text", "Keep the points and their header alone"));
    }
    let is_point = |index: usize| {
        (first..=last).contains(&index) || rows[index].fields(decimal).all(|field| number(field).is_some())
    };
    if let Some(row) = (0..rows.len())
        .filter(|&index| is_point(index))
        .map(|index| &rows[index])
        .find(|row| row.has_bracketed_number(decimal))
    {
        return Err(refusal(row, "has a number in brackets", "Write a negative number with a minus"));
    }
    let mut is_below_header = false;
    for (index, row) in rows.iter().enumerate().filter(|&(index, _)| patterns[index] != usual) {
        let is_count =
            index < first && row.fields(decimal).count() == 1 && row.numbers(decimal).eq([(last + 1 - first) as f64]);
        let is_in_table = index > last || is_below_header;
        if (first..last).contains(&index) || !is_count && is_damaged_point(row, &rows[first], decimal, is_in_table) {
            if row.numbers(decimal).count() < usual.0 && row.fields(decimal).all(|field| number(field).is_some()) {
                let cause = format!("lacks a column: line {} has {} numbers", rows[first].line, usual.0);
                return Err(refusal(row, &cause, "Fill it in, or start the line with `#`"));
            }
            let cause = format!("is not a point with {} numbers like line {}", usual.0, rows[first].line);
            return Err(refusal(row, &cause, "Mend it, without thousands separators, or start it with `#`"));
        }
        if Header::read(row.text, &rows[first], decimal).is_some() {
            is_below_header = true;
        } else {
            let message = format!("Line {}, {}, is no point and was skipped", row.line, quoted(row.text.trim()));
            sheet.note(None, Remark::skipped(message));
        }
    }
    Ok(&rows[first..=last])
}

/// Tells `n/a,0` from a title such as `NACA 0012`, by its likeness to a sound `point`.
fn is_damaged_point(row: &Row, point: &Row, decimal: Decimal, is_in_table: bool) -> bool {
    let (text, (numbers, starts_with_number)) = (row.text.to_lowercase(), row.pattern(decimal));
    let is_numeric = |field: &str| {
        let is_missing = ["nan", "na", "n/a", "null", "none", "inf", "-inf", "infinity", "-", "?"];
        field.contains(char::is_numeric) || is_missing.iter().any(|word| field.eq_ignore_ascii_case(word))
    };
    let separators = |row: &Row| row.text.matches([',', ';', '\t', '|']).count();
    let is_as_wide = row.fields(decimal).count() == point.fields(decimal).count();
    let has_same_cells = is_as_wide && separators(row) > 0 && separators(row) == separators(point);
    let is_total = text.contains("total") || text.contains("sum");
    let is_nearly_whole = numbers + 1 >= point.pattern(decimal).0 && !is_total;
    let is_placed_alike =
        is_in_table && (is_as_wide || numbers > 1) || has_same_cells || is_as_wide && starts_with_number;
    numbers > 0 && row.fields(decimal).all(is_numeric) || is_nearly_whole && is_placed_alike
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
            sheet.draw(layer, Shape::Stroke(sides))?;
            start = end;
        } else if rows[end].follows_blank && rows[end].line != rows[end - 1].line {
            let message = "An empty row was read past; to end a ring there, repeat its first point before it";
            sheet.note(Some(layer), Remark::assumed(message).at(points[end]));
        }
    }
    Ok(())
}
