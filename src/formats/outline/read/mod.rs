//! The bytes of a GDSII, DXF, SVG or point-list file to curves on layers, in the file's own units.

mod affine;
mod band;
mod detect;
mod dxf;
mod gdsii;
mod hierarchy;
mod points;
mod shape;
mod sheet;
mod svg;
#[cfg(test)]
mod tests;

use crate::numerics::geometry::Curve;
use crate::study::Refusal;
use detect::Content;
use sheet::Sheet;

#[derive(Debug, Clone, PartialEq)]
pub struct Drawing {
    pub format: Format,
    /// Metres in one of the file's units, if known.
    pub unit: Option<f64>,
    /// The GDSII cell that was read. With several top cells and none chosen, there is none, and no layers.
    pub cell: Option<String>,
    /// All GDSII cells, top cells first.
    pub cells: Vec<String>,
    pub layers: Vec<Layer>,
    pub notes: Vec<Note>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Gdsii,
    Dxf,
    Svg,
    Points,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Layer {
    pub name: String,
    /// Connected chains. A closed one ends where it starts.
    pub strokes: Vec<Vec<Curve>>,
    /// Filled shapes, each of closed rings that nest by even-odd and run either way.
    pub solids: Vec<Vec<Vec<Curve>>>,
}

/// Something that was skipped or assumed, with the place of its first instance.
#[derive(Debug, Clone, PartialEq)]
pub struct Note {
    pub code: &'static str,
    pub message: String,
    pub layer: Option<String>,
    pub place: Option<[f64; 2]>,
}

/// `max_curves` bounds the curves of all layers together, with every reference expanded.
pub fn read(bytes: &[u8], cell: Option<&str>, max_curves: usize) -> Result<Drawing, Refusal> {
    let (sheet, cell) = (Sheet::new(max_curves), cell.filter(|name| !name.is_empty()));
    match detect::content(bytes)? {
        Content::Gdsii => gdsii::read(bytes, cell, sheet),
        _ if cell.is_some() => {
            Err(Refusal::new("Only GDSII files have cells, and this is not one. Leave `cell` out.").within("cell"))
        }
        Content::Dxf(bytes) => dxf::read(&bytes, sheet),
        Content::Xml(text) => svg::read(&text, sheet),
        Content::Text(text) => points::read(&text, sheet),
    }
}
