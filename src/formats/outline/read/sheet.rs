//! Gathers the shapes and notes of a drawing, and holds them to the limits.

use std::collections::HashMap;

use super::affine::Affine;
use super::shape::{Shape, is_dot};
use super::{Drawing, Format, Layer, Note};
use crate::numerics::geometry::{Curve, Point};
use crate::study::refusal::{Refusal, quoted};

/// Beyond any drawing in any unit, and small enough that products of coordinates stay finite.
const LARGEST_COORDINATE: f64 = 1e18;
const MOST_NOTES: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct LayerId(usize);

/// A note without its layer. Those with the same message on one layer are counted as one.
pub struct Remark {
    code: &'static str,
    message: String,
    pub place: Option<Point>,
}

impl Remark {
    pub fn skipped(message: impl Into<String>) -> Self {
        Self { code: "skipped", message: message.into(), place: None }
    }

    pub fn assumed(message: impl Into<String>) -> Self {
        Self { code: "assumed", ..Self::skipped(message) }
    }

    pub fn repaired(message: impl Into<String>) -> Self {
        Self { code: "repaired", ..Self::skipped(message) }
    }

    pub fn at(self, place: impl Into<Option<Point>>) -> Self {
        Self { place: place.into(), ..self }
    }
}

pub struct Sheet {
    pub max_curves: usize,
    /// Applied last, so that whole numbers stay exact through any depth of references.
    pub to_file_units: Affine,
    curve_count: usize,
    layers: Vec<Layer>,
    layer_ids: HashMap<String, LayerId>,
    remarks: Vec<(Option<LayerId>, Remark, usize)>,
    remarks_left_out: usize,
}

impl Sheet {
    pub fn new(max_curves: usize) -> Self {
        Self {
            max_curves,
            to_file_units: Affine::identity(),
            curve_count: 0,
            layers: Vec::new(),
            layer_ids: HashMap::new(),
            remarks: Vec::new(),
            remarks_left_out: 0,
        }
    }

    pub fn layer(&mut self, name: &str) -> LayerId {
        *self.layer_ids.entry(name.to_owned()).or_insert_with(|| {
            self.layers.push(Layer { name: name.to_owned(), strokes: Vec::new(), solids: Vec::new() });
            LayerId(self.layers.len() - 1)
        })
    }

    pub fn draw(&mut self, layer: LayerId, shape: &Shape, map: &Affine) -> Result<(), Refusal> {
        self.curve_count += shape.curve_count();
        if self.curve_count > self.max_curves {
            return Err(too_many_curves("The drawing", self.max_curves));
        }
        let mut shape = shape.mapped(map).mapped(&self.to_file_units);
        let target = &mut self.layers[layer.0];
        if !shape.chains().iter().flatten().all(is_in_range) {
            return Err(Refusal::new(format!(
                "A shape on layer {} has a coordinate beyond {LARGEST_COORDINATE:e}. Check its size and its scale.",
                quoted(&target.name)
            )));
        }
        let place = shape.chains().iter().flatten().next().map(|curve| curve.point(0.0));
        let keeps_length = |chain: &mut Vec<Curve>| {
            chain.retain(|curve| !is_dot(curve));
            !chain.is_empty()
        };
        let is_visible = match &mut shape {
            Shape::Stroke(chain) => keeps_length(chain),
            Shape::Solid(rings) => {
                rings.retain_mut(keeps_length);
                !rings.is_empty()
            }
        };
        match shape {
            _ if !is_visible => self.record(Some(layer), Remark::skipped(NO_SIZE).at(place)),
            Shape::Stroke(chain) => target.strokes.push(chain),
            Shape::Solid(rings) => target.solids.push(rings),
        }
        Ok(())
    }

    pub fn note(&mut self, layer: Option<LayerId>, remark: Remark) {
        let place = remark.place.map(|place| self.to_file_units.point(place));
        self.record(layer, remark.at(place));
    }

    fn record(&mut self, layer: Option<LayerId>, remark: Remark) {
        let known = self.remarks.iter().position(|(id, known, _)| *id == layer && known.message == remark.message);
        match known {
            Some(index) => self.remarks[index].2 += 1,
            None if self.remarks.len() < MOST_NOTES => self.remarks.push((layer, remark, 1)),
            None => self.remarks_left_out += 1,
        }
    }

    pub fn finish(mut self, format: Format, unit: Option<f64>) -> Drawing {
        if self.remarks_left_out > 0 {
            let remark = Remark::skipped("More was skipped or assumed than is listed");
            self.remarks.push((None, remark, self.remarks_left_out));
        }
        let note = |(layer, remark, count): (Option<LayerId>, Remark, usize)| Note {
            code: remark.code,
            message: if count == 1 { remark.message + "." } else { format!("{} ({count} times).", remark.message) },
            layer: layer.map(|layer| self.layers[layer.0].name.clone()),
            place: remark.place.filter(|place| all_in_range(place.as_slice())).map(Into::into),
        };
        let notes = self.remarks.into_iter().map(note).collect();
        self.layers.retain(|layer| !layer.strokes.is_empty() || !layer.solids.is_empty());
        Drawing { format, unit, cell: None, cells: Vec::new(), layers: self.layers, notes }
    }
}

pub const NO_SIZE: &str = "A shape of no size was skipped";

pub fn too_many_curves(subject: &str, max_curves: usize) -> Refusal {
    Refusal::new(format!(
        "{subject} expands to more than {max_curves} lines and curves. Save the plate in a file or cell of its own."
    ))
}

fn all_in_range(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.abs() <= LARGEST_COORDINATE)
}

fn is_in_range(curve: &Curve) -> bool {
    match curve {
        Curve::Line(points) => points.iter().all(|point| all_in_range(point.as_slice())),
        Curve::Cubic(points) => points.iter().all(|point| all_in_range(point.as_slice())),
        Curve::Arc { center, axes, start, sweep } => {
            [center.as_slice(), axes.as_slice(), &[*start, *sweep]].into_iter().all(all_in_range)
        }
        Curve::Polar { .. } => false,
    }
}
