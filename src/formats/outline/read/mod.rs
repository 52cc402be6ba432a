//! The bytes of a layout file or a drawing to groups of curves on layers, in the file's own units.

mod affine;
mod band;
mod cells;
mod cif;
mod copies;
mod detect;
mod dxf;
mod expansion;
mod gdsii;
mod group;
mod hierarchy;
mod notes;
mod oasis;
mod path;
mod points;
mod shape;
mod sheet;
mod survey;
mod svg;
#[cfg(test)]
pub(super) mod tests;

use affine::Affine;
use detect::Content;
pub use expansion::Layer;
use hierarchy::Hierarchy;
pub use hierarchy::LayerSummary;
pub use shape::Painted;
use sheet::Sheet;
use study::Refusal;

pub struct LayoutFile {
    pub format: Format,
    /// Metres in one of the file's units, if known.
    pub unit: Option<f64>,
    /// The database unit, in the file's units, if it has one.
    pub grid: Option<f64>,
    /// The cell that was read. With several top cells and none chosen, there is none, and no layers.
    pub cell: Option<String>,
    /// All cells, top cells first.
    pub cells: Vec<String>,
    pub layers: Vec<LayerSummary>,
    pub notes: Vec<Note>,
    hierarchy: Hierarchy,
    to_file_units: Affine,
    max_curves: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Gdsii,
    Oasis,
    Cif,
    Dxf,
    Svg,
    Points,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gdsii => "gdsii",
            Self::Oasis => "oasis",
            Self::Cif => "cif",
            Self::Dxf => "dxf",
            Self::Svg => "svg",
            Self::Points => "points",
        }
    }
}

/// Something that was skipped or assumed, with the place of its first instance.
#[derive(Debug, Clone, PartialEq)]
pub struct Note {
    pub code: &'static str,
    pub message: String,
    pub layer: Option<String>,
    pub place: Option<[f64; 2]>,
}

/// `max_curves` bounds each layer as it is expanded, and in proportion the memory that the file may take.
pub fn read(bytes: &[u8], cell: Option<&str>, max_curves: usize) -> Result<LayoutFile, Refusal> {
    let (sheet, cell) = (Sheet::new(max_curves), cell.filter(|name| !name.is_empty()));
    let bytes = detect::unzipped(bytes, max_curves)?;
    match detect::content(&bytes)? {
        Content::Gdsii => gdsii::read(&bytes, cell, sheet),
        Content::Oasis => oasis::read(&bytes, cell, sheet, detect::most_unpacked_bytes(max_curves)),
        Content::Cif(text) => cif::read(&text, cell, sheet),
        _ if cell.is_some() => {
            Err(Refusal::new("Only GDSII, OASIS and CIF files have cells, and this is none. Leave `cell` out.")
                .within("cell"))
        }
        Content::Dxf(bytes) => dxf::read(&bytes, sheet),
        Content::Xml(text) => svg::read(&text, sheet),
        Content::Text(text) => points::read(&text, sheet),
    }
}
