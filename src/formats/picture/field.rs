//! One run at one time: its deflection, or its mesh.

use super::figure::Figure;
use super::marks::{self, Marker};
use super::scale::{Scale, colour};
use super::surface::Surface;
use super::thinning::{grid_point, on_a_grid};
use super::{Subject, Xy, contours, counted, load, touchdown_points};
use study::Field;
use study::description::notation::{digits, scaled_unit};
use study::result::{EdgeRun, Outcome, Run};

const MOST_BANDS: usize = 24;
/// The share of a band by which the field may pass the end of the scale: u = 0 on an edge holds only to rounding.
const OVERSHOOT: f64 = 0.01;
pub(super) const MOST_SIDES: usize = 40_000;

pub struct RunPicture {
    pub subject: Subject,
    pub edges: Vec<EdgeRun>,
    pub run: Run,
    pub field: Field,
    pub is_snapshot: bool,
}

impl RunPicture {
    pub fn draw_field(&self) -> Vec<u8> {
        let figure = match &self.subject.units {
            Some(units) => {
                let w = self.field.u.iter().map(|u| u * units.air_gap).collect();
                filled_contours(&Field { u: w, ..self.field.clone() }, &self.subject.axis("w"))
            }
            None => filled_contours(&self.field, "u (gaps)"),
        };
        self.finish(figure, "Deflection", None)
    }

    pub fn draw_mesh(&self) -> Vec<u8> {
        let (mut figure, surface) = (Figure::around(self.field.points.iter()), Surface::of(&self.field));
        let mut sides: Vec<Vec<Xy>> =
            surface.mesh_sides().map(|side| side.map(|point| figure.pixel(point)).collect()).collect();
        let (degree, is_coarsened) = (self.field.degree, sides.len() > MOST_SIDES);
        if is_coarsened {
            sides = coarsened(&sides);
        }
        figure.add(&marks::path(sides, marks::MESH));
        let triangles = counted(self.field.cells.len() / self.field.nodes_per_cell(), "triangle");
        let caveat = if is_coarsened { ", the finest merged" } else { "" };
        self.finish(figure, "Mesh", Some(format!("{triangles} of degree {degree}{caveat}")))
    }

    fn finish(&self, mut figure: Figure, topic: &str, detail: Option<String>) -> Vec<u8> {
        let run = &self.run;
        let time = match run.time_unit_seconds.map(|unit| self.field.time * unit) {
            Some(seconds) => {
                let (size, unit) = scaled_unit(seconds, "s");
                format!("{} {unit}", digits(seconds / size, 4))
            }
            None => digits(self.field.time, 6),
        };
        figure.edges(&self.edges);
        let when = if self.is_snapshot { " at the stop" } else { "" };
        let lagging = run.troughs.iter().map(|trough| trough.point).filter(|at| !touchdown_points(run).contains(at));
        figure.markers(&format!("Trough{when}"), Marker::Pin, lagging.map(|point| (point, "white")));
        let landed = touchdown_points(run).iter().map(|&point| (point, "#e8412f"));
        figure.markers(&format!("Touchdown{when}"), Marker::Pin, landed);
        let moment = match run.outcome {
            _ if self.is_snapshot => format!("t = {time}"),
            Outcome::Touchdown => format!("touchdown at t = {time}"),
            Outcome::Ringing | Outcome::Moving => format!("deepest, at t = {time}"),
            _ => "at rest".into(),
        };
        let warnings = (!run.warnings.is_empty()).then(|| counted(run.warnings.len(), "warning"));
        let facts: Vec<String> =
            [load(run.epsilon, run.voltage), moment].into_iter().chain(detail).chain(warnings).collect();
        figure.finish(&self.subject, topic, &facts)
    }
}

pub(super) fn filled_contours(field: &Field, label: &str) -> Figure {
    let (mut figure, surface) = (Figure::around(field.points.iter()), Surface::of(field));
    let (scale, bands) = levels(&field.u);
    // From the top down, each band over the last.
    for band in (0..bands).rev() {
        let top = scale.low + (scale.high - scale.low) * (band + 1) as f64 / bands as f64;
        let rings = contours::below(&surface, if band + 1 == bands { f64::INFINITY } else { top });
        figure.lines(&rings, &format!("fill=\"{}\"", colour((band as f64 + 0.5) / bands as f64)));
    }
    figure.colour_bar(label, scale, bands, ("", &[]));
    figure
}

/// A scale with round ends that holds `u` and 0, and how many bands of a round width fill it.
fn levels(u: &[f64]) -> (Scale, usize) {
    let [low, high] = [f64::min, f64::max].map(|further| u.iter().copied().fold(0.0, further));
    let low = if high - low > f64::MIN_POSITIVE { low } else { -1.0 };
    let step = Scale::linear(low, high).step(MOST_BANDS);
    let (first, last) = ((low / step + OVERSHOOT).floor(), (high / step - OVERSHOOT).ceil());
    (Scale::linear(first * step, last * step), (last - first) as usize)
}

/// Moves the ends of the sides to a grid, on which many fall together.
fn coarsened(sides: &[Vec<Xy>]) -> Vec<Vec<Xy>> {
    let ends = |side: &Vec<Xy>, spacing: f64| {
        let [from, to] = [side[0], side[side.len() - 1]].map(|end| grid_point(end, spacing));
        [from.min(to), from.max(to)]
    };
    let (kept, spacing) = on_a_grid(sides, MOST_SIDES, ends);
    kept.into_iter().map(|side| ends(side, spacing).map(|end| end.map(|index| index as f64 * spacing)).into()).collect()
}
