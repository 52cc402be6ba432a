mod cif;
mod dxf;
pub mod gdsii;
mod mutation;
mod oasis;
mod points;
mod svg;

use super::{Layer, Note};
use numerics::geometry::{Bounds, Curve, Point};
use study::Refusal;

const MAX_CURVES: usize = 10_000;

/// A file with all of its layers expanded.
#[derive(Debug, PartialEq)]
struct Drawing {
    unit: Option<f64>,
    cell: Option<String>,
    cells: Vec<String>,
    layers: Vec<Layer>,
    notes: Vec<Note>,
}

fn read(bytes: &[u8], cell: Option<&str>, max_curves: usize) -> Result<Drawing, Refusal> {
    let file = super::read(bytes, cell, max_curves)?;
    let layers = file.layers.iter().map(|layer| file.expand(layer, Bounds::ALL)).collect::<Result<_, _>>()?;
    Ok(Drawing { unit: file.unit, cell: file.cell, cells: file.cells, layers, notes: file.notes })
}

fn drawing(bytes: impl AsRef<[u8]>) -> Drawing {
    read(bytes.as_ref(), None, MAX_CURVES).unwrap()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let message = read(bytes.as_ref(), None, MAX_CURVES).unwrap_err().message;
    assert!(message.contains(cause), "{message}");
}

#[track_caller]
fn assert_noted(drawing: &Drawing, words: &str, place: Option<[f64; 2]>) {
    let is_it = |note: &Note| note.message.contains(words) && note.place == place;
    assert!(drawing.notes.iter().any(is_it), "{:?}", drawing.notes);
}

/// Of a chain that must be connected and closed.
#[track_caller]
fn area(ring: &[Curve]) -> f64 {
    for (curve, next) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        assert!((curve.point(1.0) - next.point(0.0)).norm() < 1e-9, "{curve:?} does not meet {next:?}");
    }
    ring.iter().map(|curve| curve.swept_area(Point::zeros())).sum::<f64>().abs()
}

fn solid_area(drawing: &Drawing) -> f64 {
    drawing.layers.iter().flat_map(|layer| &layer.solids).flatten().map(|ring| area(ring)).sum()
}

/// Left, bottom, right and top.
fn bounds(chain: &[Curve]) -> [f64; 4] {
    let points = || chain.iter().flat_map(|curve| curve.samples(360));
    let (low, high) = (points().reduce(|a, b| a.inf(&b)).unwrap(), points().reduce(|a, b| a.sup(&b)).unwrap());
    [low.x, low.y, high.x, high.y]
}

#[track_caller]
fn assert_near<const COUNT: usize>(found: [f64; COUNT], expected: [f64; COUNT]) {
    let is_near = |(found, expected): (&f64, f64)| (found - expected).abs() < 1e-6 * expected.abs().max(1.0);
    assert!(found.iter().zip(expected).all(is_near), "{found:?} is not {expected:?}");
}

fn utf16(text: &str) -> Vec<u8> {
    "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn gzip_is_unpacked_within_a_bound() {
    let packed = gzipped(&gdsii::sample());
    assert_eq!(drawing(&packed), drawing(gdsii::sample()));
    assert_refused(&packed[..packed.len() - 9], "cut short");
    assert_refused(gzipped(&packed), "twice");
    assert_refused(gzipped(&vec![0; 13_000_000]), "expands to more than 12 MB");
}

#[test]
fn other_formats_are_named() {
    assert_refused(b"AC1027\0\0", "DWG");
    assert_refused(b"\x01\x02\x03\xFF", "binary");
    assert_refused(" \n", "empty");
    assert_refused("<html></html>", "`html`");
    assert_eq!(read(b"0 0\n1 0\n0 1", Some("TOP"), MAX_CURVES).unwrap_err().pointer, "/cell");
}
