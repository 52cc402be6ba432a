//! From a layout file to plates in the request's form: read, select, chain, nest, combine, fit arcs, write.

mod arcs;
mod chain;
mod job;
mod nest;
mod read;
mod select;
mod shapes;
#[cfg(test)]
mod tests;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use crate::numerics::geometry::outline::enclosed_area;
use crate::numerics::geometry::{Curve, Point, boolean};
use crate::study::request::geometry::Geometry;
use crate::study::result::OutlineNote;
use crate::study::{Limits, Refusal, contain_panic, json, length_unit_name};
pub use job::{Choice, study};
use read::{Drawing, Format};

/// Which part of a file makes the plates: `layer` less `minus`. Each is a name, or several parted by commas.
#[derive(Debug)]
pub struct Selection {
    pub cell: Option<String>,
    pub layer: Option<String>,
    pub minus: Option<String>,
    pub keep_polygons: bool,
}

/// What a file holds. Numbers stay in its own units.
#[derive(Debug, Serialize, ToSchema)]
pub struct Outlines {
    /// `gdsii`, `dxf`, `svg` or `points`. More may be added.
    format: &'static str,
    /// How long one of the file's units is, in the form of a device's `length_unit`; null if the file does not say.
    unit: Option<String>,
    /// Largest first.
    plates: Vec<OutlinePlate>,
    /// The GDSII cell that was read.
    cell: Option<String>,
    cells: Vec<String>,
    layers: Vec<String>,
    /// Whatever was skipped, dropped, closed or repaired.
    notes: Vec<OutlineNote>,
}

#[derive(Debug, Serialize, ToSchema)]
struct OutlinePlate {
    #[schema(value_type = Geometry)]
    geometry: Value,
    area: f64,
    hole_count: usize,
}

/// A file that has been read, and the notes so far on what was made of it.
struct Layout {
    drawing: Drawing,
    notes: Vec<OutlineNote>,
    keep_polygons: bool,
}

pub fn outlines(bytes: &[u8], selection: &Selection, limits: &Limits) -> Result<Outlines, Refusal> {
    let mut layout = Layout::read(bytes, selection, limits)?;
    let plates = layout.plates(selection)?;
    for plate in &plates {
        if let Err(refusal) = json::read_value::<Geometry>(&plate.geometry).and_then(|shapes| shapes.check(limits)) {
            let message = format!("the plate of area {:.6e} cannot be solved as it is. {refusal}", plate.area);
            layout.notes.push(OutlineNote { code: "not_a_plate".into(), message, layer: None, place: refusal.place });
        }
    }
    let Layout { drawing: Drawing { format, unit, cell, cells, layers, .. }, notes, .. } = layout;
    let format = match format {
        Format::Gdsii => "gdsii",
        Format::Dxf => "dxf",
        Format::Svg => "svg",
        Format::Points => "points",
    };
    let layers = layers.into_iter().map(|layer| layer.name).collect();
    Ok(Outlines { format, unit: unit.map(length_unit_name), plates, cell, cells, layers, notes })
}

impl Layout {
    fn read(bytes: &[u8], selection: &Selection, limits: &Limits) -> Result<Self, Refusal> {
        let mut drawing = read::read(bytes, selection.cell.as_deref(), limits.curves)?;
        select::require_cell(&drawing, selection.cell.is_some())?;
        let notes = std::mem::take(&mut drawing.notes).into_iter().map(|note| OutlineNote {
            code: note.code.into(),
            message: note.message,
            layer: note.layer,
            place: note.place,
        });
        Ok(Self { drawing, notes: notes.collect(), keep_polygons: selection.keep_polygons })
    }

    fn plates(&mut self, selection: &Selection) -> Result<Vec<OutlinePlate>, Refusal> {
        let removed = select::layers(&self.drawing, selection.minus.as_deref(), "minus")?;
        let kept = match selection.layer.as_deref() {
            None => select::default_layers(&self.drawing, &removed)?,
            names => select::layers(&self.drawing, names, "layer")?,
        };
        self.combine(&kept, &removed)
    }

    fn combine(&mut self, kept: &[usize], removed: &[usize]) -> Result<Vec<OutlinePlate>, Refusal> {
        let [kept, removed] = [kept, removed].map(|indices| {
            let layers: Vec<_> = indices.iter().map(|&index| &self.drawing.layers[index]).collect();
            nest::region(&layers, &mut self.notes)
        });
        let pieces = contain_panic(|| boolean::difference(&kept, &removed)).map_err(Refusal::new)?;
        let (mut plates, mut fitted) = (Vec::new(), Vec::new());
        for piece in pieces {
            let tidy = |ring: Vec<boolean::Part>| {
                let ring = arcs::merge_lines(ring.into_iter().map(|part| part.curve).collect());
                if self.keep_polygons { ring } else { arcs::fit(ring, &mut fitted) }
            };
            let rings: Vec<Vec<Curve>> = piece.into_iter().map(tidy).collect();
            let area = rings.iter().map(enclosed_area).sum();
            plates.push(OutlinePlate { geometry: shapes::geometry(&rings), area, hole_count: rings.len() - 1 });
        }
        self.notes.extend(counted_note("fitted_arcs", &fitted, |count| {
            format!("{count} runs of short sides were read as the arcs that they trace; `keep_polygons` keeps them")
        }));
        plates.sort_by(|a, b| b.area.total_cmp(&a.area));
        Ok(plates)
    }
}

/// One note for all the `places` where a thing happened, if there are any. It points at the first.
fn counted_note(code: &str, places: &[Point], message: impl FnOnce(usize) -> String) -> Option<OutlineNote> {
    let place = Some((*places.first()?).into());
    Some(OutlineNote { code: code.into(), message: message(places.len()), layer: None, place })
}
