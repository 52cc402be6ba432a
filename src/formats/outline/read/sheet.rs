//! Gathers the layers, shapes and notes of a file.

use std::collections::HashMap;

use super::affine::Affine;
use super::group::Group;
use super::hierarchy::Hierarchy;
use super::notes::{LayerId, Remark};
use super::shape::Shape;
use super::{Format, LayoutFile, Note};
use study::Refusal;

const MOST_NOTES: usize = 200;

pub struct Sheet {
    pub max_curves: usize,
    /// Applied last, so that whole numbers stay exact through any depth of references.
    pub to_file_units: Affine,
    /// What a format without groups draws.
    flat: Group,
    layer_names: Vec<String>,
    layer_ids: HashMap<String, LayerId>,
    remarks: Vec<(Option<LayerId>, Remark)>,
    remarks_left_out: usize,
}

impl Sheet {
    pub fn new(max_curves: usize) -> Self {
        Self {
            max_curves,
            to_file_units: Affine::identity(),
            flat: Group::first(max_curves),
            layer_names: Vec::new(),
            layer_ids: HashMap::new(),
            remarks: Vec::new(),
            remarks_left_out: 0,
        }
    }

    pub fn layer(&mut self, name: &str) -> LayerId {
        if let Some(&known) = self.layer_ids.get(name) {
            return known;
        }
        self.layer_names.push(name.to_owned());
        *self.layer_ids.entry(name.to_owned()).or_insert(LayerId(self.layer_names.len() - 1))
    }

    pub fn draw(&mut self, layer: LayerId, shape: Shape) -> Result<(), Refusal> {
        self.flat.draw(Some(layer), shape)?;
        std::mem::take(&mut self.flat.remarks).into_iter().for_each(|(layer, remark)| self.note(layer, remark));
        Ok(())
    }

    pub fn note(&mut self, layer: Option<LayerId>, remark: Remark) {
        let place = remark.place.map(|place| self.to_file_units.point(place));
        match self.remarks.iter().position(|(id, known)| *id == layer && known.message == remark.message) {
            Some(index) => self.remarks[index].1.count += remark.count,
            None if self.remarks.len() < MOST_NOTES => self.remarks.push((layer, remark.at(place))),
            None => self.remarks_left_out += remark.count,
        }
    }

    /// Without a `hierarchy`, the file is what was drawn on the sheet itself.
    pub fn finish(mut self, format: Format, unit: Option<f64>, hierarchy: Option<Hierarchy>) -> LayoutFile {
        if self.remarks_left_out > 0 {
            let remark = Remark {
                count: self.remarks_left_out,
                ..Remark::skipped("More was skipped or assumed than is listed")
            };
            self.remarks.push((None, remark));
        }
        let note = |(layer, Remark { code, message, count, place }): (Option<LayerId>, Remark)| Note {
            code,
            message: if count == 1 { message + "." } else { format!("{message} ({count} times).") },
            layer: layer.map(|layer| self.layer_names[layer.0].clone()),
            place: place.filter(|place| place.norm().is_finite()).map(Into::into),
        };
        let notes = self.remarks.into_iter().map(note).collect();
        let hierarchy = hierarchy.unwrap_or_else(|| Hierarchy::flat(self.flat));
        LayoutFile {
            format,
            unit,
            grid: None,
            cell: None,
            cells: Vec::new(),
            layers: hierarchy.layers(&self.layer_names, &self.to_file_units),
            notes,
            hierarchy,
            to_file_units: self.to_file_units,
            max_curves: self.max_curves,
        }
    }
}

pub fn too_many_curves(subject: &str, max_curves: usize) -> Refusal {
    Refusal::new(format!(
        "{subject} expands to more than {max_curves} lines and curves. Save the plate in a file or cell of its own."
    ))
}
