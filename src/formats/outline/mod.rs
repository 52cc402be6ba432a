//! From a layout file to plates in the request's form: read, select, expand, chain, fill, combine, fit arcs, write.

mod arcs;
mod chain;
mod combine;
mod job;
mod layout;
mod nest;
mod notes;
mod piece;
mod precision;
mod read;
mod region;
mod repair;
mod select;
mod selection;
mod sketch;
mod snap;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

pub use job::study;
use layout::{Layout, Role};
use piece::Piece;
pub use selection::{Choice, Fill};
pub use sketch::{Sketch, sketch};
use study::result::OutlineNote;
use study::shapes::geometry::Geometry;
use study::shapes::written;
use study::{Limits, Refusal, json, length_unit_name};

/// What a file holds. Numbers stay in its own units.
#[derive(Debug, Serialize, ToSchema)]
pub struct Outlines {
    /// `gdsii`, `oasis`, `cif`, `dxf`, `svg` or `points`. More may be added.
    format: &'static str,
    /// How long one of the file's units is, in the form of a device's `length_unit`; null if the file does not say.
    unit: Option<String>,
    /// Largest first.
    plates: Vec<OutlinePlate>,
    /// Those of the first plate, if their layers were named.
    #[schema(value_type = Option<Vec<Geometry>>)]
    anchors: Option<Value>,
    /// That of the first plate, if its layers were named.
    #[schema(value_type = Option<Vec<Geometry>>)]
    electrode: Option<Value>,
    /// The `region` of each stop under the first plate, if their layers were named.
    #[schema(value_type = Option<Vec<Geometry>>)]
    stops: Option<Value>,
    /// The cell that was read.
    cell: Option<String>,
    cells: Vec<String>,
    layers: Vec<String>,
    /// The names that an OASIS file gives to those `layers`. They can be used in their place.
    layer_names: BTreeMap<String, Vec<String>>,
    /// Whatever was skipped, dropped, closed or repaired.
    notes: Vec<OutlineNote>,
}

#[derive(Debug, Serialize, ToSchema)]
struct OutlinePlate {
    #[schema(value_type = Geometry)]
    geometry: Value,
    area: f64,
    hole_count: usize,
    /// Left, bottom, right and top.
    #[schema(min_items = 4, max_items = 4)]
    bounds: [f64; 4],
    /// A point on it, which picks it as `at`.
    #[schema(min_items = 2, max_items = 2)]
    point: [f64; 2],
}

impl OutlinePlate {
    fn of(piece: &Piece) -> Self {
        let (geometry, hole_count) = (written::geometry(&piece.rings), piece.rings.len() - 1);
        Self {
            geometry,
            area: piece.area,
            hole_count,
            bounds: piece.bounds.to_array(),
            point: piece.inner_point().into(),
        }
    }
}

pub fn outlines(bytes: &[u8], choice: &Choice, limits: &Limits) -> Result<Outlines, Refusal> {
    let mut layout = Layout::read(bytes, choice, limits)?;
    let pieces = layout.plates()?;
    let mut regions = |role| {
        pieces.first().map_or(Ok(None), |plate| layout.regions(role, plate)).map(|found| found.map(piece::regions))
    };
    let (anchors, electrode, stops) = (regions(Role::Anchors)?, regions(Role::Electrode)?, regions(Role::Stops)?);
    let plates: Vec<OutlinePlate> = pieces.iter().map(OutlinePlate::of).collect();
    for plate in &plates {
        if let Err(refusal) = json::read_value::<Geometry>(&plate.geometry).and_then(|shapes| shapes.check(limits)) {
            let message = format!(
                "the plate of area {:.6e} cannot be solved unless an anchor covers this. {refusal}",
                plate.area
            );
            layout.notes.push(notes::note("not_a_plate", message, refusal.place.map(Into::into)));
        }
    }
    let Layout { file, notes, .. } = layout;
    let named = file.layers.iter().filter(|layer| !layer.aliases.is_empty());
    Ok(Outlines {
        layer_names: named.map(|layer| (layer.name.clone(), layer.aliases.clone())).collect(),
        format: file.format.name(),
        unit: file.unit.map(length_unit_name),
        plates,
        anchors,
        electrode,
        stops,
        cell: file.cell.filter(|name| !name.is_empty()),
        cells: file.cells,
        layers: file.layers.into_iter().map(|layer| layer.name).collect(),
        notes,
    })
}
