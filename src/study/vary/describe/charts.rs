//! One metric over a job's variants: as curves, a heat map, or a distribution.

use std::collections::HashMap;

use super::fields::VariedField;
use crate::analyses::review::variant::Variant;
use crate::description::notation::digits;
use crate::description::{Axis, Cell, Chart, Dot, Line, Mark, RowKind, Tile, extent};
use crate::request::figure::FigureName;

/// The variants that have a metric.
pub struct Readings<'a> {
    variants: &'a [Variant],
    fields: &'a [VariedField<'a>],
    metric: FigureName,
    unit: &'a str,
    axis: Axis,
    /// Each one's place among the variants, and its value in the axis's unit.
    values: Vec<(usize, f64)>,
}

impl<'a> Readings<'a> {
    /// `None` if no variant has it.
    pub fn of(
        metric: &FigureName,
        unit: &'a str,
        variants: &'a [Variant],
        fields: &'a [VariedField<'a>],
    ) -> Option<Self> {
        let axis = Axis::suiting(metric.label(), unit, variants.iter().filter_map(|each| each.figure(metric)));
        let scaled = |(place, variant): (usize, &Variant)| Some((place, variant.figure(metric)? / axis.size));
        let values: Vec<(usize, f64)> = variants.iter().enumerate().filter_map(scaled).collect();
        (!values.is_empty()).then_some(Self { variants, fields, metric: metric.clone(), unit, axis, values })
    }

    fn text(&self, variant: &Variant) -> String {
        let changes: Vec<String> = self.fields.iter().map(|field| field.text(variant)).collect();
        let figure = variant.reading(&self.metric).map(|reading| Cell::from(reading).shown(self.unit));
        format!("{}: {}", changes.join(", "), figure.unwrap_or_default())
    }

    fn axes(&self) -> Option<Vec<(Axis, Vec<f64>)>> {
        self.fields.iter().map(|field| field.axis(self.variants)).collect()
    }

    /// Along the field with the most values, with a line for each combination of the others. Patches that form no
    /// grid are only counted.
    pub fn curves(&self, is_grid: bool, target: Option<f64>) -> Chart {
        let axes = self.axes().filter(|axes| is_grid || axes.len() == 1).unwrap_or_default();
        let along = (0..axes.len()).rev().max_by_key(|&field| distinct(&axes[field].1).len());
        let (x, places) = match along {
            Some(field) => axes[field].clone(),
            None => (Axis::new("Variant", ""), self.variants.iter().map(|variant| variant.index as f64).collect()),
        };
        // A line between categories would show values that do not exist.
        let is_joined = along.is_some() && x.categories.is_empty();
        let mut chart = Chart::new("variants", self.metric.label(), x, self.axis.clone());
        let mut lines: HashMap<String, usize> = HashMap::new();
        for &(place, value) in &self.values {
            let variant = &self.variants[place];
            let others = self.fields.iter().enumerate().filter(|(field, _)| along.is_some_and(|along| along != *field));
            let label: Vec<String> =
                others.map(|(_, own)| format!("{} = {}", own.pointer, own.text(variant))).collect();
            let line = *lines.entry(label.join(", ")).or_insert_with_key(|label| {
                chart.lines.push(Line { label: label.clone(), points: Vec::new() });
                chart.lines.len() - 1
            });
            let at = [places[place], value];
            chart.lines[line].points.extend(is_joined.then_some(at));
            chart.dots.push(Dot { at, text: self.text(variant), line, index: Some(variant.index) });
        }
        chart.lines.iter_mut().for_each(|line| line.points.sort_by(|a, b| a[0].total_cmp(&b[0])));
        chart.marks.extend(target.map(|y| Mark { x: None, y: Some(y / self.axis.size), label: "target".into() }));
        Chart { index_kind: Some(RowKind::Variant), ..chart }
    }

    /// `None` unless two fields are varied.
    pub fn heat_map(&self) -> Option<Chart> {
        let [(x, across), (y, up)] = self.axes()?.try_into().ok()?;
        let (columns, rows) = (distinct(&across), distinct(&up));
        let tile = |&(place, value): &(usize, f64)| {
            let ([left, right], [bottom, top]) = (reach(&columns, across[place]), reach(&rows, up[place]));
            let variant = &self.variants[place];
            let (text, index) = (self.text(variant), Some(variant.index));
            Tile { from: [left, bottom], to: [right, top], text, value: Some(value), index }
        };
        let [x, y] = [x, y].map(|axis| Axis { is_log: false, ..axis });
        Some(Chart {
            tiles: self.values.iter().map(tile).collect(),
            colour: Some(self.axis.clone()),
            index_kind: Some(RowKind::Variant),
            is_detail: true,
            ..Chart::new("heat_map", "Heat map", x, y)
        })
    }

    pub fn histogram(&self, limits: &[f64]) -> Chart {
        let (low, high) = extent(self.values.iter().map(|(_, value)| *value));
        let mut counts = vec![0usize; (self.values.len() as f64).sqrt().ceil() as usize];
        let span = [high - low, low.abs(), 1.0].into_iter().find(|span| *span > 0.0).unwrap_or(1.0);
        let (width, last) = (span / counts.len() as f64, counts.len() - 1);
        for (_, value) in &self.values {
            counts[(((value - low) / width) as usize).min(last)] += 1;
        }
        let bar = |(bin, count): (usize, usize)| {
            let [from, to] = [bin, bin + 1].map(|edge| low + edge as f64 * width);
            let text = format!("{count} from {} to {}", digits(from, 4), digits(to, 4));
            Tile { from: [from, 0.0], to: [to, count as f64], text, value: None, index: None }
        };
        Chart {
            tiles: counts.into_iter().enumerate().map(bar).collect(),
            marks: self.limit_marks(limits),
            is_detail: true,
            ..Chart::new("histogram", "Histogram", self.axis.clone(), Axis::new("Samples", ""))
        }
    }

    pub fn cumulative(&self, limits: &[f64]) -> Chart {
        let mut values: Vec<f64> = self.values.iter().map(|(_, value)| *value).collect();
        values.sort_by(f64::total_cmp);
        let percent = |rank: usize| 100.0 * (rank as f64 + 0.5) / values.len() as f64;
        let points = values.iter().enumerate().map(|(rank, &value)| [value, percent(rank)]);
        let chart =
            Chart::new("cumulative", "Cumulative distribution", self.axis.clone(), Axis::new("Share below", "%"));
        Chart { marks: self.limit_marks(limits), ..chart.through(points) }
    }

    fn limit_marks(&self, limits: &[f64]) -> Vec<Mark> {
        limits.iter().map(|limit| Mark::at_x(limit / self.axis.size, "limit")).collect()
    }
}

/// Rising.
fn distinct(places: &[f64]) -> Vec<f64> {
    let mut distinct = places.to_vec();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    distinct
}

/// A cell of a heat map reaches halfway to its neighbours, and as far outward at the ends.
fn reach(places: &[f64], own: f64) -> [f64; 2] {
    let index = places.partition_point(|place| *place < own);
    let below = index.checked_sub(1).map(|index| own - places[index]);
    let above = places.get(index + 1).map(|next| next - own);
    [own - below.or(above).unwrap_or(1.0) / 2.0, own + above.or(below).unwrap_or(1.0) / 2.0]
}
