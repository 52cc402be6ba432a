//! A chart of a description: its curves, dots and marks on labelled axes.

use super::figure::Figure;
use super::marks::{self, Marker};
use super::{Subject, Xy};
use study::description::Chart;

/// Okabe and Ito's, which stay apart for colour-blind readers, after the pictures' own.
const COLOURS: [&str; 7] = ["#0b7285", "#d55e00", "#56b4e9", "#cc79a7", "#009e73", "#e69f00", "#1c2330"];

/// `None` if it has no point to show.
pub fn chart(chart: &Chart) -> Option<Vec<u8>> {
    let axes = [chart.x.clone(), chart.y.clone()];
    let is_log = [chart.x.is_log, chart.y.is_log];
    let along = |axis: usize, value: f64| if is_log[axis] { value.log10() } else { value };
    let place = |&[x, y]: &Xy| [along(0, x), along(1, y)];
    let curves: Vec<Vec<Xy>> = chart.lines.iter().map(|line| line.points.iter().map(place).collect()).collect();
    let dots = chart.dots.iter().map(|dot| place(&dot.at));
    let mut points: Vec<Xy> = curves.iter().flatten().copied().chain(dots).collect();
    let [x, y] = *points.first()?;
    let marked = chart.marks.iter().map(|mark| [mark.x.map_or(x, |x| along(0, x)), mark.y.map_or(y, |y| along(1, y))]);
    let marked: Vec<Xy> = marked.collect();
    points.extend(&marked);

    let mut figure = Figure::chart(&points, axes);
    for (index, (line, curve)) in chart.lines.iter().zip(&curves).enumerate() {
        let colour = COLOURS[index % COLOURS.len()];
        let style = format!(r#"stroke="{colour}" stroke-width="2.4""#);
        figure.lines([curve], &style);
        for dot in chart.dots.iter().filter(|dot| dot.line == index) {
            figure.add(&Marker::Pin.at(figure.pixel(place(&dot.at)), colour));
        }
        // Beyond that, colours repeat and a legend would mislead.
        if !line.label.is_empty() && curves.len() <= COLOURS.len() {
            figure.explain(&line.label, marks::path([vec![[-10.0, 0.0], [10.0, 0.0]]], &style));
        }
    }
    for (rank, (mark, point)) in chart.marks.iter().zip(marked).enumerate() {
        figure.rule_through(point, mark.x.is_some(), &mark.label, rank);
    }
    Some(figure.finish(&Subject::default(), &chart.title, std::slice::from_ref(&chart.remark)))
}
