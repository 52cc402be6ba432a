use std::f64::consts::PI;

use super::super::gdsii::records::*;
use super::*;

fn record(kind: u8, data: &[u8]) -> Vec<u8> {
    [&(data.len() as u16 + 4).to_be_bytes()[..], &[kind, 2], data].concat()
}

fn shorts(kind: u8, values: &[u16]) -> Vec<u8> {
    record(kind, &values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<_>>())
}

fn longs(kind: u8, values: &[i32]) -> Vec<u8> {
    record(kind, &values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<_>>())
}

fn reals(kind: u8, values: &[f64]) -> Vec<u8> {
    let encoded = |value: &f64| {
        let exponent = (value.log2() / 4.0).floor() as i32 + 1;
        (((exponent + 64) as u64) << 56 | (value * 2f64.powi(56 - 4 * exponent)) as u64).to_be_bytes()
    };
    record(kind, &values.iter().flat_map(encoded).collect::<Vec<_>>())
}

fn element(kind: u8, records: &[Vec<u8>], points: &[i32]) -> Vec<u8> {
    [record(kind, &[]), records.concat(), longs(XY, points), record(ENDEL, &[])].concat()
}

/// 2 by 1 user units, on layer 4/0.
fn brick() -> Vec<u8> {
    boundary(4, &[[0, 0], [2000, 0], [2000, 1000], [0, 1000]])
}

/// In steps of the grid, on the layer `layer`/0.
pub fn boundary(layer: u16, corners: &[[i32; 2]]) -> Vec<u8> {
    let closed: Vec<i32> = corners.iter().chain(&corners[..1]).flatten().copied().collect();
    element(BOUNDARY, &[shorts(LAYER, &[layer]), shorts(DATATYPE, &[0])], &closed)
}

pub fn instance(name: &str, is_mirrored: bool, degrees: f64, origin: [i32; 2]) -> Vec<u8> {
    let flags = shorts(STRANS, &[u16::from(is_mirrored) << 15]);
    element(SREF, &[record(SNAME, name.as_bytes()), flags, reals(ANGLE, &[degrees])], &origin)
}

pub fn square_array(name: &str, count: u16, pitch: i32) -> Vec<u8> {
    let side = pitch * i32::from(count);
    element(AREF, &[record(SNAME, name.as_bytes()), shorts(COLROW, &[count; 2])], &[0, 0, side, 0, 0, side])
}

fn path(end_type: u16, points: &[i32]) -> Vec<u8> {
    let extensions = [longs(BGNEXTN, &[3000]), longs(ENDEXTN, &[-1000])].concat();
    element(PATH, &[shorts(LAYER, &[1]), shorts(PATHTYPE, &[end_type]), longs(WIDTH, &[2000]), extensions], points)
}

fn reference(name: &str) -> Vec<u8> {
    element(SREF, &[record(SNAME, name.as_bytes())], &[0, 0])
}

fn array(name: &str, counts: [u16; 2]) -> Vec<u8> {
    element(AREF, &[record(SNAME, name.as_bytes()), shorts(COLROW, &counts)], &[0, 0, 10_000, 2000, 3000, 9000])
}

/// With dates of zero and padding after the end, as many programs write.
pub fn library(cells: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let cell = |(name, elements): &(&str, Vec<u8>)| {
        [shorts(BGNSTR, &[0; 12]), record(STRNAME, name.as_bytes()), elements.clone(), record(ENDSTR, &[])].concat()
    };
    let start = [shorts(0, &[600]), shorts(1, &[0; 12]), record(2, &[]), reals(UNITS, &[1e-3, 1e-9])];
    [start.concat(), cells.iter().flat_map(cell).collect(), record(ENDLIB, &[]), vec![0; 8]].concat()
}

fn turned_brick() -> Vec<u8> {
    let records = [record(SNAME, b"A\0"), shorts(STRANS, &[0x8000]), reals(MAG, &[2.0]), reals(ANGLE, &[90.0])];
    element(SREF, &records, &[10_000, 0])
}

pub fn sample() -> Vec<u8> {
    let paths = [0, 1, 2, 4].map(|end_type| path(end_type, &[0, 0, 5000, 0, 5000, 400, -3000, 2000])).concat();
    library(&[("TOP", [array("B", [2, 3]), paths].concat()), ("B", turned_brick()), ("A", brick())])
}

#[test]
fn a_reference_is_mirrored_then_scaled_and_turned() {
    let drawing = drawing(library(&[("A", brick()), ("TOP", turned_brick())]));
    assert_eq!((drawing.unit, drawing.cell.as_deref()), (Some(1e-6), Some("TOP")));
    assert_eq!((drawing.cells.join(" ").as_str(), drawing.layers[0].name.as_str()), ("TOP A", "4/0"));
    assert_near(bounds(&drawing.layers[0].solids[0][0]), [10.0, 0.0, 12.0, 4.0]);
}

#[test]
fn an_array_follows_its_skew_grid() {
    let drawing = drawing(library(&[("A", brick()), ("TOP", array("A", [2, 3]))]));
    assert_eq!(drawing.layers[0].solids.len(), 6);
    assert_near(bounds(&drawing.layers[0].solids[5][0]), [7.0, 7.0, 9.0, 8.0]);
}

#[test]
fn paths_get_their_ends_and_mitres() {
    for (end_type, ends) in [(0, 0.0), (1, PI), (2, 4.0), (4, 4.0)] {
        let drawing = drawing(library(&[("TOP", path(end_type, &[0, 0, 10_000, 0, 10_000, 0, 10_000, 10_000]))]));
        assert_near([solid_area(&drawing)], [40.0 + ends]);
    }
    let extended = drawing(library(&[("TOP", path(4, &[0, 0, 10_000, 0]))]));
    assert_near(bounds(&extended.layers[0].solids[0][0]), [-3.0, -1.0, 9.0, 1.0]);
    let hairpin = drawing(library(&[("TOP", path(0, &[0, 0, 10_000, 0, 0, 0]))]));
    assert_near(bounds(&hairpin.layers[0].solids.concat().concat()), [0.0, -1.0, 11.0, 1.0]);
}

#[test]
fn boxes_are_read_and_labels_and_missing_cells_are_noted() {
    let label = element(TEXT, &[shorts(LAYER, &[7])], &[1000, 2000]);
    let frame = element(BOX, &[shorts(LAYER, &[40_000]), shorts(BOXTYPE, &[2])], &[0, 0, 1000, 0, 1000, 1000, 0, 1000]);
    let drawing = drawing(library(&[("TOP", [label.clone(), label, frame, reference("GONE")].concat())]));
    assert_eq!((drawing.layers.len(), drawing.layers[0].name.as_str()), (1, "40000/2"));
    assert_noted(&drawing, "label was skipped (2 times)", Some([1.0, 2.0]));
    assert_noted(&drawing, "`GONE`", Some([0.0, 0.0]));
}

#[test]
fn several_top_cells_need_a_choice() {
    let file = library(&[("$$$CONTEXT_INFO$$$", reference("A")), ("A", brick()), ("B", brick())]);
    let listing = drawing(&file);
    assert_eq!((listing.cell, listing.cells.join(" "), listing.layers.len()), (None, "A B".to_owned(), 0));
    assert_eq!(read(&file, Some("B"), MAX_CURVES).unwrap().layers.len(), 1);
    assert!(read(&file, Some("C"), MAX_CURVES).unwrap_err().message.contains("`A`, `B`"));
}

#[test]
fn cycles_depth_and_vast_arrays_are_refused() {
    assert_refused(
        library(&[("TOP", reference("A")), ("A", reference("B")), ("B", reference("A"))]),
        "`A` → `B` → `A`",
    );
    assert_refused(library(&[("A", reference("A"))]), "contains itself");
    let nested = |inner| library(&[("TOP", array("A", [65535; 2])), ("A", array("B", [65535; 2])), ("B", inner)]);
    assert_refused(nested(brick()), "The layer `4/0` expands");
    assert!(drawing(nested(Vec::new())).layers.is_empty());
    let names: Vec<String> = (0..1000).map(|index| index.to_string()).collect();
    let chain: Vec<_> = names.windows(2).map(|pair| (pair[0].as_str(), reference(&pair[1]))).collect();
    assert_refused(library(&chain), "deep");
}

#[test]
fn every_truncation_is_refused() {
    let file = sample();
    (4..file.len() - 8).for_each(|length| assert_refused(&file[..length], &format!("ends at byte {length}")));
}
